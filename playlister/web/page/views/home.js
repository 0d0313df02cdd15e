// Where to begin: what was played lately, the day's mixes, a word, or the newest tracks.

import { get } from "../common/api.js";
import { collage, cover } from "../common/cover.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { playable } from "../common/feedback.js";
import { counted, sentence } from "../common/format.js";
import { library } from "../common/library.js";
import { artistsOf, bylineLinks, similarLink, withArtistLinks } from "../common/links.js";
import { complain, wasAborted } from "../common/notices.js";
import { link } from "../common/router.js";
import { playIn, refill, trackRows } from "../common/rows.js";
import { headed, tile, tileGrid } from "../common/tiles.js";
import { plays } from "../player/history.js";
import { player } from "../player/player.js";
import { wordChips } from "./words.js";

const LATELY = 6;

export async function homeView(_, signal) {
  const count = h("p");
  const lately = h("section", { className: "compact" });
  const [mixes, words] = [h("section"), h("section")];
  const [heading, list] = [h("div"), h("ol", { className: "tracks" })];
  const nextSignal = latestOnly(signal);

  async function load() {
    const signal = nextSignal();
    const { tracks } = await get("tracks", { count: 20 }, signal);
    count.textContent = counted(library.tracks, "track");
    fill(heading, tracks.length ? headed("Newly added") : nothingYet());
    // Rows that moved each second could not be clicked.
    const isInUse = library.indexing && list.matches(":hover, :focus-within");
    if (!isInUse) refill(list, trackRows(tracks, "Newly added"));
    if (tracks.length && !words.firstChild) {
      fill(words, headed("Start from a word", wordChips(library.words, { withRadio: true })));
    }
    // The day's mixes are kept once made, so they wait for the whole library.
    if (tracks.length && !library.indexing) showMixes(mixes, signal);
  }
  // Nothing may move under the pointer that has just started a track.
  const isStill = () => !lately.firstChild || lately.matches(":hover, :focus-within");
  const update = () => isStill() || showLately(lately, signal).catch(complain);

  await Promise.all([load(), showLately(lately, signal)]);
  library.addEventListener("change", () => load().catch(complain), { signal });
  plays.addEventListener("recorded", update, { signal });
  const header = h("header", {}, h("h1", {}, "Your library"), count);
  const newest = h("section", {}, heading, list);
  return h("div", { className: "view" }, header, lately, mixes, words, newest);
}

function nothingYet() {
  return library.indexing
    ? emptyState("Listening to your music", "Tracks appear here as they are heard, ready to play.")
    : emptyState("No music yet", "Run “playlister index FOLDER”, and it will appear here.");
}

async function showLately(section, signal) {
  const { tracks } = await get("plays", { count: LATELY }, signal);
  const trackTile = (track) =>
    tile({
      href: similarLink(track),
      picture: cover(track),
      name: track.title,
      about: bylineLinks(track, { withAlbum: false }),
      play: () => playIn(tracks, "Played lately")(track),
    });
  const more = ["Show all", link("played")];
  if (tracks.length) fill(section, headed("Played lately", tileGrid(tracks.map(trackTile)), more));
}

async function showMixes(section, signal) {
  const show = (content) => fill(section, headed("Today’s mixes", content));
  const note = (text) => h("p", { className: "note" }, sentence(text));
  const blank = () => h("li", { className: "tile mix" }, h("span", { className: "collage" }));
  if (!section.firstChild) show(tileGrid(Array.from({ length: 4 }, blank)));
  try {
    const { mixes, notes = [] } = await get("mixes", {}, signal);
    show(h("div", {}, notes.map(note), tileGrid(mixes.map(mixTile))));
  } catch (error) {
    if (!wasAborted(error)) show(note(error.message));
  }
}

function mixTile({ name, description, tracks }) {
  const href = link("playlist", { mix: name });
  const play = () => player.playAll(playable(tracks), { name, href });
  const about = withArtistLinks(description, artistsOf(tracks));
  return tile({ href, name, play, picture: collage(tracks), about, className: "mix" });
}
