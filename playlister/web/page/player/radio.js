// The endless radio. The server chooses; the page keeps a few of its choices queued.
//
// The server keeps nothing, so each request says where the radio began and what has been heard.

import { post } from "../common/api.js";
import { latestOnly } from "../common/dom.js";
import { complain, notify, warn } from "../common/notices.js";
import { link } from "../common/router.js";
import { settings } from "../common/settings.js";
import { plays } from "./history.js";
import { player } from "./player.js";
import { entriesOf, queue } from "./queue.js";

const AHEAD = 5;
const REMEMBERED = 300;

const nextSignal = latestOnly();
const nextStart = latestOnly();
const idsOf = (entries) => entries.map(({ track }) => track.id);
const latest = (ids, id) => [...ids, id].slice(-REMEMBERED);
const isPick = ({ origin }) => origin === "radio";
const newStation = (start) => ({ start, heard: [], skipped: [], without: [], replaced: [] });

/** A radio lives in the queue's source, so it is kept, replaced and put back with the queue. */
const station = () => queue.source?.station;

export const isEndless = () => Boolean(station()) || settings.carryOn;

/** `start` has a `seed`, an `artist_id`, an `album_id` or `sounds`, as the API takes them. */
export async function startRadio(name, start, first = null) {
  const kind = ["artist", "album"].find((one) => start[`${one}_id`]);
  const href = kind && link(kind, { id: start[`${kind}_id`] });
  const source = { name: `${name} radio`, href, station: newStation(start) };
  const signal = nextStart();
  if (first && first.id === player.track?.id) {
    source.station.heard.push(first.id);
    player.playOn(source);
  } else if (first) player.playAll([first], source);
  else {
    const { tracks } = (await choices(source.station, [], 1, signal).catch(complain)) ?? {};
    if (!tracks?.length) return tracks && warn("There is nothing for that radio to play.");
    if (start.sounds) start.seed = tracks[0].id; // what the radio stays close to
    player.playAll(tracks, source);
  }
}

export const startTrackRadio = (track) => startRadio(track.title, { seed: track.id }, track);

/** Let every list carry on as a radio, or have the music stop when the queue ends. */
export function setEndless(isOn) {
  if (!isOn && station()) {
    queue.source = { ...queue.source, station: null };
    queue.setComing(queue.coming.filter((entry) => !isPick(entry)));
  }
  settings.set("carryOn", isOn);
}

/** Otherwise a track that the listener took out would be the very next choice again. */
export function decline(track) {
  if (station()) station().without = latest(station().without, track.id);
}

export function runRadio() {
  queue.addEventListener("change", () => topUp());
  let { mode } = settings;
  settings.addEventListener("change", () => {
    topUp({ anew: mode !== settings.mode });
    mode = settings.mode;
  });
  plays.addEventListener("play", ({ detail: { id } }) => {
    if (!station()) return;
    station().heard = latest(station().heard, id);
    station().skipped = station().skipped.filter((other) => other !== id);
    station().replaced.shift(); // so that they may return after a few tracks
  });
  plays.addEventListener("skip", ({ detail: { id } }) => {
    // The track that was left in order to start this radio says nothing about it.
    if (!station() || !idsOf(queue.entries).includes(id)) return;
    if (!station().heard.includes(id)) station().heard.push(id);
    station().skipped = latest(station().skipped, id);
    station().replaced = idsOf(queue.coming.filter(isPick));
    topUp({ anew: true });
  });
  player.addEventListener("end", () => {
    if (isEndless()) return carryOn();
    notify("That was the last track in the queue.", { action: ["Keep playing", carryOn] });
  });
}

function carryOn() {
  if (!isEndless()) setEndless(true);
  player.awaitNext();
  topUp();
}

/** `anew` drops the waiting choices, as after a skip. Each call overtakes the one before. */
async function topUp({ anew = false } = {}) {
  if (anew && queue.coming.some(isPick)) {
    return queue.setComing(queue.coming.filter((entry) => !isPick(entry))); // which calls again
  }
  const signal = nextSignal();
  if (!station() && settings.carryOn && queue.current && !queue.coming.length) {
    const { id } = queue.current.track;
    queue.source = { ...queue.source, station: { ...newStation({ seed: id }), heard: [id] } };
  }
  const count = AHEAD - queue.coming.length;
  if (!station() || count <= 0) return;
  const coming = idsOf([queue.current, ...queue.coming]);
  const { tracks } = (await choices(station(), coming, count, signal).catch(complain)) ?? {};
  if (tracks?.length) queue.setComing([...queue.coming, ...entriesOf(tracks, "radio")]);
}

function choices({ start, ...memory }, coming, count, signal) {
  return post("radio", { ...start, ...memory, coming, count, mode: settings.mode }, signal);
}
