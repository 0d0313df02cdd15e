// The playlist in hand: the recipe that made it, and the listener's edits since.
//
// It is kept with the browser's history too, so that going back undoes a change of recipe.

import { get } from "../common/api.js";
import { library } from "../common/library.js";
import { recall, remember } from "../common/storage.js";

const MAX_REMOVED = 200;

// The other parameters only shape a playlist that one of these has started.
const STARTERS = /^(mix|seed|sounds|genre|artist|year|bpm|duration|key|path)$/;

const blank = () => ({ name: "", about: "", notes: [], tracks: [], removed: [], edited: false });

/** `recipe` is a query for the API, or names one of the day's mixes. */
export const draft = { ...blank(), ...recall("draft") };

export async function openDraft(parameters, signal) {
  const recipe = String(parameters);
  // A mix lasts a day, and any other until the library changes, unless it has been edited.
  const epoch = parameters.has("mix") ? new Date().toDateString() : library.revision;
  const stands = (one) => one.epoch === epoch || (one.edited && !one.name);
  const kept = [draft, history.state?.draft].find((one) => one?.recipe === recipe && stands(one));
  const found = kept ?? { ...blank(), recipe, epoch, ...(await make(parameters, signal)) };
  Object.assign(draft, found);
  save();
}

async function make(parameters, signal) {
  if (![...parameters.keys()].some((name) => STARTERS.test(name))) return {};
  if (!parameters.has("mix")) {
    const { tracks, notes } = await get("playlist", parameters, signal);
    return { notes, tracks: tracks.map((track, n) => ({ ...track, after: tracks[n - 1]?.id })) };
  }
  const { mixes } = await get("mixes", {}, signal);
  const mix = mixes.find(({ name }) => name === parameters.get("mix"));
  if (!mix) throw new Error("there is no such mix today; choose one from the library");
  return { name: mix.name, about: mix.description, tracks: mix.tracks };
}

// Edits change the array in place, since the player may be playing through it.

export function move(from, to) {
  draft.tracks.splice(to, 0, ...draft.tracks.splice(from, 1));
  draft.edited = true;
  save();
}

export function remove(track, ...substitutes) {
  const place = draft.tracks.indexOf(track);
  if (place < 0) return;
  draft.tracks.splice(place, 1, ...substitutes);
  draft.removed = [...draft.removed, track.id].slice(-MAX_REMOVED);
  draft.edited = true;
  save();
}

export async function replace(track) {
  const values = new URLSearchParams(draft.recipe);
  for (const { id } of draft.tracks) values.append("track", id);
  for (const id of draft.removed) values.append("without", id);
  values.set("replace", track.id);
  const substitute = await get("playlist/substitute", values);
  if (!draft.tracks.some(({ id }) => id === substitute.id)) remove(track, substitute);
}

function save() {
  history.replaceState({ draft }, "");
  remember("draft", draft);
}
