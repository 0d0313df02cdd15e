// What the listener has said: whether one track suits another, and which never to play.

import { get, post } from "./api.js";
import { iconButton } from "./icons.js";
import { complain, notify } from "./notices.js";

/** Fires "change". */
export const feedback = new EventTarget();

const pairOf = (first, second) => [first, second].sort().join();

let verdicts = new Map();
let never = new Set();
let turn = Promise.resolve();

/** Also after each change, since the server may have applied it to copies of a track. */
export async function loadFeedback() {
  const reply = await get("feedback").catch(() => null);
  if (!reply) return;
  verdicts = new Map(reply.judgements.map((one) => [pairOf(one.seed, one.track), one.like]));
  never = new Set(reply.never);
  feedback.dispatchEvent(new Event("change"));
}

/** One at a time, so that a quick second click sees the first. Gives null on a failure. */
function inTurn(change) {
  turn = turn.then(async () => {
    const done = await change().catch(complain);
    await loadFeedback();
    return done ?? null;
  });
  return turn;
}

export const isNever = (track) => never.has(track.id);

/** Less the tracks that are never to play, except for one that the listener has chosen. */
export const playable = (tracks, chosen) => tracks.filter((one) => one === chosen || !isNever(one));

export async function setNever(track, isRuledOut) {
  if (!(await inTurn(() => post("never", { track: track.id, never: isRuledOut })))) return false;
  const text = `“${track.title}” ${isRuledOut ? "will never be picked" : "can be picked"} again.`;
  notify(text, { undo: () => setNever(track, !isRuledOut) });
  return true;
}

const verdictOf = (seed, track) => verdicts.get(pairOf(seed.id, track.id));

/**
 * Like or dislike, or take it back if that is the judgement already.
 * `onDislike` may change a list, and gives a function that undoes that.
 */
export async function judge(seed, track, like, onDislike) {
  const pair = { seed: seed.id, track: track.id };
  let isUndoing;
  const done = await inTurn(() => {
    isUndoing = verdictOf(seed, track) === like;
    return isUndoing ? post("feedback/undo", pair) : post("feedback", { ...pair, like });
  });
  if (!done) return;
  if (isUndoing) return notify(`Your ${like ? "like" : "dislike"} was taken back.`);
  const putBack = like ? null : await onDislike?.();
  const undo = () => {
    putBack?.();
    if (verdictOf(seed, track) === like) judge(seed, track, like);
  };
  notify(`“${track.title}” ${like ? "suits" : "will be kept apart from"} “${seed.title}”.`, {
    undo,
  });
}

const nameOf = (like) => (like ? "Like" : "Dislike");

export function feedbackButtons(seed, track, onDislike) {
  return [true, false].map((like) => {
    const name = nameOf(like);
    // The library learns from it, which may take seconds, and a second click would take it back.
    const action = async () => {
      button.ariaBusy = true;
      await judge(seed, track, like, onDislike);
      button.ariaBusy = null;
    };
    const button = iconButton(name.toLowerCase(), `${name} ${track.title}`, action, "judge roomy");
    button.update = () => (button.ariaPressed = verdictOf(seed, track) === like);
    button.update();
    return button;
  });
}

/** The same as menu items, since a narrow list has no room for the buttons. */
export function feedbackItems(seed, track, onDislike) {
  return [true, false].map((like) => ({
    icon: nameOf(like).toLowerCase(),
    label:
      verdictOf(seed, track) === like ? `Take back ${nameOf(like).toLowerCase()}` : nameOf(like),
    action: () => judge(seed, track, like, onDislike),
  }));
}

feedback.addEventListener("change", () => {
  for (const button of document.querySelectorAll(".judge")) button.update();
});
