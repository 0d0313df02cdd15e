// A track, and those that sound most like it.

import { get, trackRoute } from "../common/api.js";
import { cover } from "../common/cover.js";
import { emptyState, h } from "../common/dom.js";
import { feedbackButtons } from "../common/feedback.js";
import { byline, capitalised, clock, dotted } from "../common/format.js";
import { button } from "../common/icons.js";
import { library } from "../common/library.js";
import { go, link } from "../common/router.js";
import { similarLink, soundOf, trackRow } from "../common/rows.js";
import { player } from "../player/player.js";
import { wordChips } from "./words.js";

export async function similarView(parameters, signal) {
  if (!parameters.has("seed") && player.track) {
    parameters.set("seed", player.track.id);
    go(similarLink(player.track), { replace: true, quietly: true });
  }
  if (!parameters.has("seed")) {
    return emptyState("Choose a track", "Click any title, and see what sounds like it and why.");
  }
  const by = parameters.get("by") ?? "";
  const route = trackRoute(parameters.get("seed"), "similar");
  const { seed, tracks } = await get(route, { by }, signal);

  const aspect = (name) => {
    const href = link("similar", { seed: seed.id, by: name });
    return h("a", { href, ariaCurrent: name === by || null }, capitalised(name || "overall"));
  };
  const aspects = ["", ...library.aspects].map(aspect);
  const row = (track) =>
    trackRow(track, tracks, { detail: track.explanation, actions: feedbackButtons(seed, track) });
  return h(
    "div",
    { className: "view reasons" },
    hero(seed, tracks),
    h(
      "div",
      { className: "bar" },
      h("h2", {}, "Sounds like"),
      h("nav", { className: "segments", ariaLabel: "Compare by" }, aspects),
    ),
    tracks.length
      ? h("ol", { className: "tracks" }, tracks.map(row))
      : emptyState("Nothing to compare it with", "It is the only track with sound so far."),
  );
}

function hero(seed, neighbours) {
  const facts = dotted(seed.genre, seed.year, ...soundOf(seed), clock(seed.duration));
  return h(
    "header",
    { className: "hero" },
    cover(seed, 512),
    h(
      "div",
      { className: "about" },
      h("h1", {}, seed.title),
      h("p", { className: "byline" }, byline(seed)),
      h("p", {}, facts),
      seed.words.length && wordChips(seed.words),
    ),
    h(
      "div",
      { className: "buttons" },
      button("play", "Play", () => player.playAll([seed, ...neighbours]), "primary"),
      button("list", "Make a playlist", link("playlist", { seed: seed.id })),
      button("map", "On the map", link("map", { show: seed.id }), "quiet"),
    ),
  );
}
