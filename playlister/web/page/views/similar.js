// A track, and those that sound most like it.

import { get, trackRoute } from "../common/api.js";
import { cover } from "../common/cover.js";
import { emptyState, h } from "../common/dom.js";
import { feedbackButtons, feedbackItems, playable } from "../common/feedback.js";
import { capitalised, clock } from "../common/format.js";
import { hero } from "../common/hero.js";
import { button } from "../common/icons.js";
import { library } from "../common/library.js";
import { bylineLinks, joined, similarLink } from "../common/links.js";
import { menuButton } from "../common/menu.js";
import { go, link } from "../common/router.js";
import { here, playIn, soundOf, trackRow } from "../common/rows.js";
import { trackMenu } from "../common/track-menu.js";
import { player } from "../player/player.js";
import { startTrackRadio } from "../player/radio.js";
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
  const listName = `Like ${seed.title}`;

  const aspect = (name) => {
    const href = link("similar", { seed: seed.id, by: name });
    return h("a", { href, ariaCurrent: name === by || null }, capitalised(name || "overall"));
  };
  const aspects = ["", ...library.aspects].map(aspect);
  const row = (track) =>
    trackRow(track, {
      play: playIn(tracks, listName),
      detail: track.explanation,
      actions: feedbackButtons(seed, track),
      menu: () => feedbackItems(seed, track),
    });
  return h(
    "div",
    { className: "view reasons" },
    header(seed, () => player.playAll([seed, ...playable(tracks)], here(listName))),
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

function header(seed, play) {
  const year = seed.year && String(seed.year);
  return hero({
    picture: cover(seed, 512),
    label: "track",
    title: seed.title,
    about: [
      h("p", { className: "byline" }, bylineLinks(seed)),
      h("p", {}, joined(seed.genre, year, ...soundOf(seed), clock(seed.duration))),
      seed.words.length && wordChips(seed.words),
    ],
    buttons: [
      button("play", "Play", play, "primary"),
      button("radio", "Radio", () => startTrackRadio(seed)),
      button("list", "Make a playlist", link("playlist", { seed: seed.id }), "quiet"),
      button("map", "On the map", link("map", { show: seed.id }), "quiet"),
      menuButton(`More for ${seed.title}`, () => trackMenu(seed)),
    ],
  });
}
