// Search as you type.

import { groupTile } from "../browse/groups.js";
import { get } from "../common/api.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { playable } from "../common/feedback.js";
import { capitalised } from "../common/format.js";
import { library } from "../common/library.js";
import { complain } from "../common/notices.js";
import { pageRange, pager } from "../common/pager.js";
import { go, link, router } from "../common/router.js";
import { here, refill, trackRows } from "../common/rows.js";
import { headed, tileGrid } from "../common/tiles.js";
import { player } from "../player/player.js";

const COUNT = 60;
const GROUPS = 6;

export function mountSearch(input) {
  const search = () => {
    const address = input.value.trim() ? link("search", { q: input.value }) : link("");
    go(address, { replace: router.name === "search" });
  };
  input.oninput = search;
  input.onkeydown = ({ key }) => {
    if (key === "Enter" && input.value.trim()) playBest(input.value).catch(complain);
    if (key === "Escape" && !input.value) input.blur();
  };
  router.addEventListener("change", () => {
    const words = (router.name === "search" && router.parameters.get("q")) || "";
    if (words !== input.value && input.value.trim() + words) input.value = words;
  });
}

/** Asks again, since the list in view may be a letter behind. */
async function playBest(q) {
  const { tracks } = await get("tracks", { q, count: COUNT });
  player.playAll(playable(tracks), here(`“${q.trim()}”`));
}

export async function searchView(parameters, signal) {
  const q = parameters.get("q") ?? "";
  const [top, list, foot] = [h("div"), h("ol", { className: "tracks" }), h("div")];
  const [range, nextSignal] = [pageRange(parameters, COUNT), latestOnly(signal)];

  async function load() {
    const signal = nextSignal();
    const { tracks, more, corrected } = await get("tracks", { q, ...range }, signal);
    const words = corrected ?? q.trim();
    const kinds = tracks.length && !range.offset ? ["artist", "album"] : [];
    const groups = await Promise.all(kinds.map((kind) => matching(kind, words, signal)));
    const note = corrected && h("p", {}, `You typed “${q.trim()}”, which matches nothing.`);
    fill(
      top,
      tracks.length
        ? [h("header", {}, h("h1", {}, `“${words}”`), note), ...groups]
        : emptyState(`Nothing matches “${words}”`, "Try fewer words, or only their first letters."),
      groups.some(Boolean) && h("section", {}, headed("Tracks")),
    );
    refill(list, trackRows(tracks, `“${words}”`));
    fill(foot, pager(range, range.offset + tracks.length + more));
  }
  await load();
  library.addEventListener("change", () => load().catch(complain), { signal });
  return h("div", { className: "view results" }, top, list, foot);
}

async function matching(kind, q, signal) {
  const plural = `${kind}s`;
  const reply = await get(plural, { q, count: GROUPS, exact: true }, signal);
  const grid = tileGrid(reply[plural].map((group) => groupTile(kind, group)));
  const more = reply.total > GROUPS && [`Show all ${reply.total}`, link(plural, { q })];
  const content = headed(capitalised(plural), grid, more);
  return reply.total && h("section", { className: "compact" }, content);
}
