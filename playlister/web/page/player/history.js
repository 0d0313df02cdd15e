// Tells the library what is played. The server says which plays were skips, as the radio does.

import { post } from "../common/api.js";
import { recall, remember } from "../common/storage.js";
import { player } from "./player.js";
import { queue } from "./queue.js";

/** Fires "play" and "skip", with the track as their detail, and "recorded" once one is kept. */
export const plays = new EventTarget();

const tell = (name, detail) => plays.dispatchEvent(new CustomEvent(name, { detail }));

export function recordPlays() {
  // The play that is going on, with a promise of its time. After a reload it is the same play.
  const kept = recall("play");
  let play = kept && kept.id === queue.current?.track.id ? kept : null;

  async function send(body) {
    const reply = await post("plays", body).catch(() => ({}));
    tell("recorded");
    return reply;
  }
  function end() {
    play = null;
    remember("play", null);
  }

  player.addEventListener("sound", async ({ detail: { track } }) => {
    if (play?.id === track.id) return;
    const time = send({ track: track.id }).then((reply) => reply.time);
    const own = (play = { id: track.id, time });
    tell("play", track);
    const record = { id: track.id, time: await time };
    if (play === own) remember("play", record);
  });
  player.addEventListener("leave", async ({ detail: { track } }) => {
    if (play?.id !== track.id) return;
    const [began, seconds] = [play.time, player.time];
    end();
    const { skipped } = await send({ track: track.id, time: await began, left_at: seconds });
    if (skipped) tell("skip", track);
  });
  player.addEventListener("finish", end);
}
