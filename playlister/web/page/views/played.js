// The tracks that were played lately, here or by the radio in MPD.

import { get } from "../common/api.js";
import { emptyState, h } from "../common/dom.js";
import { pageRange, pager } from "../common/pager.js";
import { trackRows } from "../common/rows.js";

const PER_PAGE = 50;

export async function playedView(parameters, signal) {
  const range = pageRange(parameters, PER_PAGE);
  const { tracks, total } = await get("plays", range, signal);
  if (!total) return emptyState("Nothing has been played yet", "What you play will appear here.");
  const about = "The latest come first. Tracks that you skipped are left out.";
  return h(
    "div",
    { className: "view results" },
    h("header", {}, h("h1", {}, "Played lately"), h("p", {}, about)),
    h("ol", { className: "tracks" }, trackRows(tracks, "Played lately")),
    pager(range, total),
  );
}
