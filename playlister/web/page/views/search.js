// Search as you type.

import { get } from "../common/api.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { counted } from "../common/format.js";
import { library } from "../common/library.js";
import { complain } from "../common/notices.js";
import { go, link, router } from "../common/router.js";
import { refill, trackRow } from "../common/rows.js";
import { player } from "../player/player.js";

const COUNT = 60;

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
  player.playAll((await get("tracks", { q, count: COUNT })).tracks);
}

export async function searchView(parameters, signal) {
  const q = parameters.get("q") ?? "";
  const [heading, list] = [h("div"), h("ol", { className: "tracks" })];
  const nextSignal = latestOnly(signal);

  async function load() {
    const { tracks } = await get("tracks", { q, count: COUNT }, nextSignal());
    const found = tracks.length < COUNT ? counted(tracks.length, "track") : "The best matches";
    fill(
      heading,
      tracks.length
        ? h("header", {}, h("h1", {}, `“${q.trim()}”`), h("p", {}, found))
        : emptyState(
            `Nothing matches “${q.trim()}”`,
            "Try fewer words, or only their first letters.",
          ),
    );
    refill(
      list,
      tracks.map((track) => trackRow(track, tracks)),
    );
  }
  await load();
  library.addEventListener("change", () => load().catch(complain), { signal });
  return h("div", { className: "view results" }, heading, list);
}
