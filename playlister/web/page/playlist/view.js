// A playlist to steer, edit, hear and save.

import { collage } from "../common/cover.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { feedbackButtons } from "../common/feedback.js";
import { capitalised, dotted, sentence, summary } from "../common/format.js";
import { button, iconButton } from "../common/icons.js";
import { complain, wasAborted } from "../common/notices.js";
import { go, link } from "../common/router.js";
import { refill, trackRow } from "../common/rows.js";
import { player } from "../player/player.js";
import { draft, move, openDraft, remove, replace } from "./draft.js";
import { recipeForm } from "./recipe.js";
import { grip } from "./reorder.js";
import { saveMenu } from "./saving.js";

export async function playlistView(parameters, signal) {
  const [top, list] = [h("div"), h("ol", { className: "tracks editable" })];
  const nextSignal = latestOnly(signal);

  function show() {
    const advice = "Start from a track or a word, or travel from one track to another.";
    const notes = draft.notes.map((note) => h("p", { className: "note" }, plainly(note)));
    fill(
      top,
      draft.tracks.length ? [header(steer), ...notes] : emptyState("Make a playlist", advice),
    );
    refill(
      list,
      draft.tracks.map((track, place) => row(track, place, show)),
    );
  }
  async function load(recipe) {
    try {
      await openDraft(recipe, nextSignal());
      show();
    } catch (error) {
      if (wasAborted(error)) return;
      fill(top, emptyState("No playlist fits", plainly(error.message)));
      fill(list);
    }
  }
  function steer(recipe) {
    go(link("playlist", recipe), { quietly: true });
    load(recipe);
  }

  const isMix = parameters.has("mix");
  const [form] = await Promise.all([
    !isMix && recipeForm(parameters, signal, steer),
    load(parameters),
  ]);
  const open = !draft.tracks.length || matchMedia("(min-width: 900px)").matches;
  const panel =
    form && h("details", { className: "steering", open }, h("summary", {}, "Steer"), form);
  return h("div", { className: `view playlist ${isMix ? "" : "steered"}` }, top, panel, list);
}

/** The library names a filter as the command line does, and here it is a field. */
function plainly(message) {
  return sentence(message.replace(/(^| )--(?=\w)/g, "$1"));
}

function title() {
  const recipe = new URLSearchParams(draft.recipe);
  const [seed, goal] = ["seed", "to"].map((name) =>
    draft.tracks.find(({ id }) => id === recipe.get(name)),
  );
  if (draft.name) return draft.name;
  if (seed) return `From ${seed.title}${goal ? ` to ${goal.title}` : ""}`;
  return capitalised(recipe.get("sounds") ?? recipe.get("genre") ?? "playlist");
}

function header(steer) {
  const recipe = new URLSearchParams(draft.recipe);
  const again = () => {
    recipe.set("random_seed", Math.floor(Math.random() * 1e6));
    steer(recipe);
  };
  return h(
    "header",
    { className: "hero" },
    collage(draft.tracks),
    h(
      "div",
      { className: "about" },
      h("h1", {}, title()),
      h("p", {}, dotted(draft.about, summary(draft.tracks))),
    ),
    h(
      "div",
      { className: "buttons" },
      button("play", "Play", () => player.playAll(draft.tracks), "primary"),
      saveMenu([...title()].slice(0, 80).join(""), draft.tracks),
      recipe.has("variety") && button("swap", "Another take", again, "quiet"),
      button("map", "On the map", link("map", { show: "playlist" }), "quiet"),
      button("plus", "New", link("playlist"), "quiet"),
    ),
  );
}

function row(track, place, show) {
  const swap = () => replace(track).then(show, complain);
  const drop = () => {
    remove(track);
    show();
  };
  const shift = (from, to) => {
    move(from, to);
    show();
  };
  const neighbour = draft.tracks[place ? place - 1 : 1];
  const actions = [
    ...(neighbour ? feedbackButtons(neighbour, track, swap) : []),
    iconButton("swap", `Replace ${track.title}`, swap),
    iconButton("close", `Remove ${track.title}`, drop),
  ];
  // A match is of the step from the track before, so an edit can outdate it. A mix shows none.
  const isTrue = place > 0 && track.after === neighbour.id;
  const shown = isTrue ? track : { ...track, match: null };
  return trackRow(draft.name ? track : shown, draft.tracks, {
    before: grip(`Move ${track.title}`, shift),
    actions,
  });
}
