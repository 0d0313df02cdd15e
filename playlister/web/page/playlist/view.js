// A playlist to steer, edit, hear and save.

import { collage } from "../common/cover.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { feedbackButtons, feedbackItems, playable } from "../common/feedback.js";
import { capitalised, dotted, sentence, summary } from "../common/format.js";
import { hero } from "../common/hero.js";
import { button, iconButton } from "../common/icons.js";
import { artistsOf, withArtistLinks } from "../common/links.js";
import { menuButton } from "../common/menu.js";
import { complain, notify, wasAborted } from "../common/notices.js";
import { grip } from "../common/reorder.js";
import { go, link } from "../common/router.js";
import { refill, trackRow } from "../common/rows.js";
import { saveButton } from "../common/saving.js";
import { queueItems } from "../common/track-menu.js";
import { player } from "../player/player.js";
import {
  draft,
  draftLink,
  dropSetAside,
  edits,
  move,
  openDraft,
  remove,
  replace,
} from "./draft.js";
import { groupSeeds, recipeForm } from "./recipe.js";

export async function playlistView(parameters, signal) {
  const [top, list] = [h("div"), h("ol", { className: "tracks editable" })];
  const nextSignal = latestOnly(signal);
  const groups = await groupSeeds(parameters, signal);
  const name = () => title(groups);

  function show() {
    const advice = "Start from a track or a word, or travel from one track to another.";
    const notes = draft.notes.map((note) => h("p", { className: "note" }, plainly(note)));
    const content = [header(name(), steer), ...notes];
    fill(top, draft.tracks.length ? content : emptyState("Make a playlist", advice), setAside());
    refill(
      list,
      draft.tracks.map((track, place) => row(track, place, name())),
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
    !isMix && recipeForm(parameters, groups, signal, steer),
    load(parameters),
  ]);
  edits.addEventListener("change", show, { signal });
  const open = !draft.tracks.length || matchMedia("(min-width: 900px)").matches;
  const panel =
    form && h("details", { className: "steering", open }, h("summary", {}, "Steer"), form);
  return h("div", { className: `view playlist ${isMix ? "" : "steered"}` }, top, panel, list);
}

/** The library names a filter as the command line does, and here it is a field. */
function plainly(message) {
  return sentence(message.replace(/(^| )--(?=\w)/g, "$1"));
}

function title(groups) {
  const recipe = new URLSearchParams(draft.recipe);
  const [seed, goal] = ["seed", "to"].map((name) =>
    draft.tracks.find(({ id }) => id === recipe.get(name)),
  );
  const start = groups.find(({ field }) => recipe.has(field))?.name ?? seed?.title;
  if (draft.name) return draft.name;
  if (start) return `From ${start}${goal ? ` to ${goal.title}` : ""}`;
  return capitalised(recipe.get("sounds") ?? recipe.get("genre") ?? "playlist");
}

/** Says that a new playlist has taken the place of an edited one, until the listener answers. */
function setAside() {
  if (!draft.setAside) return null;
  const kept = draft.removed.length ? " The tracks that you removed stay out." : "";
  return h(
    "div",
    { className: "set-aside", role: "status" },
    h("p", {}, `This is a new playlist, and your edited one has been set aside.${kept}`),
    button("undo", "Restore my edits", link("playlist", draft.setAside.recipe), "small"),
    iconButton("close", "Discard the edited playlist", dropSetAside),
  );
}

function header(name, steer) {
  const recipe = new URLSearchParams(draft.recipe);
  const again = () => {
    recipe.set("random_seed", Math.floor(Math.random() * 1e6));
    steer(recipe);
  };
  const play = () => player.playAll(playable(draft.tracks), { name, href: draftLink() });
  const about = dotted(draft.about, summary(draft.tracks));
  return hero({
    picture: collage(draft.tracks),
    title: name,
    about: h("p", { className: "credits" }, withArtistLinks(about, artistsOf(draft.tracks))),
    buttons: [
      button("play", "Play", play, "primary"),
      saveButton(() => ({ name, tracks: draft.tracks })),
      recipe.has("variety") && button("swap", "Another take", again, "quiet"),
      button("map", "On the map", link("map", { show: "playlist" }), "quiet"),
      button("plus", "New", link("playlist"), "quiet"),
      menuButton("More for this playlist", () => queueItems(() => playable(draft.tracks))),
    ],
  });
}

function row(track, place, name) {
  const swap = () => replace(track).catch(complain);
  const announce = (verb) => (undo) => undo && notify(`${verb} “${track.title}”.`, { undo });
  const swapAndTell = () => swap().then(announce("Replaced"));
  const neighbour = draft.tracks[place ? place - 1 : 1];
  // A match is of the step from the track before, so an edit can outdate it. A mix shows none.
  const isTrue = place > 0 && track.after === neighbour.id;
  return trackRow(draft.name || isTrue ? track : { ...track, match: null }, {
    play: () => player.choose(track, playable(draft.tracks, track), { name, href: draftLink() }),
    before: grip(`Move ${track.title}`, move),
    actions: [
      ...(neighbour ? feedbackButtons(neighbour, track, swap) : []),
      iconButton("swap", `Replace ${track.title}`, swapAndTell, "roomy"),
      iconButton("close", `Remove ${track.title}`, () => announce("Removed")(remove(track))),
    ],
    menu: () => [
      { icon: "swap", label: "Replace", action: swapAndTell },
      ...(neighbour ? feedbackItems(neighbour, track, swap) : []),
    ],
  });
}
