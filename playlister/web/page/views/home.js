// Where to begin: the day's mixes, a word, or the newest tracks.

import { get } from "../common/api.js";
import { collage } from "../common/cover.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { counted, sentence } from "../common/format.js";
import { iconButton } from "../common/icons.js";
import { library } from "../common/library.js";
import { complain, wasAborted } from "../common/notices.js";
import { link } from "../common/router.js";
import { refill, trackRow } from "../common/rows.js";
import { player } from "../player/player.js";
import { wordChips } from "./words.js";

export async function homeView(_, signal) {
  const [count, mixes, words] = [h("p"), h("section"), h("section")];
  const [heading, list] = [h("div"), h("ol", { className: "tracks" })];
  const nextSignal = latestOnly(signal);

  async function load() {
    const signal = nextSignal();
    const { tracks } = await get("tracks", { count: 20 }, signal);
    count.textContent = counted(library.tracks, "track");
    fill(heading, tracks.length ? h("h2", {}, "Newly added") : nothingYet());
    // Rows that moved each second could not be clicked.
    const isInUse = library.indexing && list.matches(":hover, :focus-within");
    const rows = () => tracks.map((track) => trackRow(track, tracks));
    if (!isInUse) refill(list, rows());
    fill(words, tracks.length && [h("h2", {}, "Start from a word"), wordChips(library.words)]);
    // The day's mixes are kept once made, so they wait for the whole library.
    if (tracks.length && !library.indexing) showMixes(mixes, signal);
  }
  await load();
  library.addEventListener("change", () => load().catch(complain), { signal });
  const header = h("header", {}, h("h1", {}, "Your library"), count);
  return h("div", { className: "view" }, header, mixes, words, h("section", {}, heading, list));
}

function nothingYet() {
  return library.indexing
    ? emptyState("Listening to your music", "Tracks appear here as they are heard, ready to play.")
    : emptyState("No music yet", "Run “playlister index FOLDER”, and it will appear here.");
}

async function showMixes(section, signal) {
  const show = (content) => fill(section, h("h2", {}, "Today’s mixes"), content);
  const cards = (items) => h("ul", { className: "mixes" }, items);
  const blank = () => h("li", { className: "mix" }, h("span", { className: "collage" }));
  if (!section.firstChild) show(cards(Array.from({ length: 4 }, blank)));
  try {
    show(cards((await get("mixes", {}, signal)).mixes.map(mixCard)));
  } catch (error) {
    if (!wasAborted(error)) show(h("p", { className: "note" }, sentence(error.message)));
  }
}

function mixCard({ name, description, tracks }) {
  const href = link("playlist", { mix: name });
  return h(
    "li",
    { className: "mix" },
    h("a", { href }, collage(tracks), h("strong", {}, name), h("small", {}, description)),
    iconButton("play", `Play ${name}`, () => player.playAll(tracks), "primary"),
  );
}
