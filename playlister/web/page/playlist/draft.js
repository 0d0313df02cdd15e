// The playlist in hand: the recipe that made it, and the listener's edits since.
//
// It is kept with the browser's history too, so that going back undoes a change of recipe.

import { get, post } from "../common/api.js";
import { playable } from "../common/feedback.js";
import { library } from "../common/library.js";
import { link } from "../common/router.js";
import { recall, remember } from "../common/storage.js";
import { queue } from "../player/queue.js";

const MAX_REMOVED = 200;
const MAX_LENGTH = 500;
export const DEFAULT_LENGTH = 25;

// The other parameters only shape a playlist that one of these has started.
const STARTS = ["seed", "artist_id", "album_id", "sounds"];
const STARTERS = [...STARTS, "mix", "genre", "artist", "year", "bpm", "duration", "key", "path"];

const blank = () => ({
  name: "",
  about: "",
  notes: [],
  tracks: [],
  removed: [],
  edited: false,
  setAside: null,
});

/**
 * `recipe` is a query for the API, or names one of the day's mixes.
 * `setAside` is an edited draft whose place this one took.
 */
export const draft = { ...blank(), ...recall("draft") };

/** Fires "change" after an edit. */
export const edits = new EventTarget();

export const draftLink = () => link("playlist", draft.recipe);

export async function openDraft(parameters, signal) {
  const recipe = String(parameters);
  // A mix lasts a day, and any other until tracks come or go, unless it has been edited.
  // The library's revision would not do, since a like changes it.
  const epoch = parameters.has("mix") ? new Date().toDateString() : library.tracks;
  const stands = (one) => one.epoch === epoch || (one.edited && !one.name);
  const known = [draft, draft.setAside, history.state?.draft];
  const kept = known.find((one) => one?.recipe === recipe && stands(one));
  if (kept !== draft) {
    const found = kept ?? { recipe, epoch, ...(await make(parameters, signal)) };
    const earlier = draft.edited ? { ...draft, setAside: null } : draft.setAside;
    Object.assign(draft, blank(), found, { setAside: earlier?.recipe === recipe ? null : earlier });
  }
  save();
}

async function make(parameters, signal) {
  if (!STARTERS.some((name) => parameters.has(name))) return {};
  if (!parameters.has("mix")) return makePlaylist(parameters, signal);
  const { mixes } = await get("mixes", {}, signal);
  const mix = mixes.find(({ name }) => name === parameters.get("mix"));
  if (!mix) throw new Error("there is no such mix today; choose one from the library");
  return { name: mix.name, about: mix.description, tracks: playable(mix.tracks) };
}

/** While a playlist is only steered, and keeps its start, the tracks that were removed stay out. */
async function makePlaylist(parameters, signal) {
  const [before, values] = [draft.recipe, parameters].map((one) => new URLSearchParams(one));
  const startOf = (recipe) => String([...STARTS, "to"].map((name) => recipe.getAll(name)));
  const removed = !draft.name && startOf(before) === startOf(values) ? draft.removed : [];
  const length = Number(values.get("length") ?? DEFAULT_LENGTH);
  // A journey must reach its end, so it cannot be made longer and then cut.
  if (removed.length && !values.has("to")) {
    values.set("length", Math.min(MAX_LENGTH, length + removed.length));
  }
  const reply = await get("playlist", values, signal);
  const tracks = reply.tracks
    .map((track, n) => ({ ...track, after: reply.tracks[n - 1]?.id }))
    .filter(({ id }) => !removed.includes(id));
  return { notes: reply.notes, removed, tracks: tracks.slice(0, length) };
}

export function move(from, to) {
  if (from === to) return;
  draft.tracks.splice(to, 0, ...draft.tracks.splice(from, 1));
  edited();
}

/** Gives a function that puts it back. */
export function remove(track, ...substitutes) {
  const [place, { recipe }] = [draft.tracks.indexOf(track), draft];
  if (place < 0) return () => {};
  draft.tracks.splice(place, 1, ...substitutes);
  draft.removed = [...draft.removed, track.id].slice(-MAX_REMOVED);
  edited();
  return () => {
    if (draft.recipe !== recipe) return;
    const gone = [track, ...substitutes].map(({ id }) => id);
    draft.tracks = draft.tracks.filter(({ id }) => !gone.includes(id)).toSpliced(place, 0, track);
    draft.removed = draft.removed.filter((id) => id !== track.id);
    edited();
  };
}

/** Like `remove`, with the best other track in its place. */
export async function replace(track) {
  const recipe = new URLSearchParams(draft.recipe);
  const substitute = await post("playlist/substitute", {
    ...Object.fromEntries([...recipe.keys()].map((name) => [name, recipe.getAll(name)])),
    track: draft.tracks.map(({ id }) => id),
    without: draft.removed,
    replace: track.id,
  });
  const isNew = !draft.tracks.some(({ id }) => id === substitute.id);
  return isNew ? remove(track, substitute) : () => {};
}

export function dropSetAside() {
  draft.setAside = null;
  save();
  edits.dispatchEvent(new Event("change"));
}

function edited() {
  draft.edited = true;
  save();
  queue.follow(draftLink(), playable(draft.tracks));
  edits.dispatchEvent(new Event("change"));
}

function save() {
  // An undo may come from another view, whose place in the history is not the draft's.
  if (location.hash.startsWith(link("playlist"))) {
    history.replaceState({ ...history.state, draft: { ...draft, setAside: null } }, "");
  }
  remember("draft", draft);
}
