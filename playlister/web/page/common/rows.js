// A track as a row of a list: a click plays it, and its title leads to its neighbours.

import { player } from "../player/player.js";
import { startTrackRadio } from "../player/radio.js";
import { cover } from "./cover.js";
import { h } from "./dom.js";
import { feedback, isNever, playable } from "./feedback.js";
import { capitalised, clock } from "./format.js";
import { icon, iconButton } from "./icons.js";
import { bylineLinks, joined, similarLink } from "./links.js";
import { menuButton } from "./menu.js";
import { trackMenu } from "./track-menu.js";

const DOUBT = "The key is doubtful: this track could well be in another.";

/** The key and the tempo, for `joined`. */
export function soundOf({ key_name: key, key_is_doubtful: isDoubtful, tempo }) {
  return [
    key && isDoubtful ? h("abbr", { title: DOUBT }, `${key}?`) : key,
    tempo && `${Math.round(tempo)} bpm`,
  ];
}

/** A `play` for a row, after which the rest of `tracks` plays. `name` is shown in the queue. */
export const playIn = (tracks, name) => (track) =>
  player.choose(
    track,
    playable(
      tracks,
      tracks.find(({ id }) => id === track.id),
    ),
    here(name),
  );

/** The view that is open, as the source of a queue. */
export const here = (name) => ({ name, href: location.hash });

export const trackRows = (tracks, name) =>
  tracks.map((track) => trackRow(track, { play: playIn(tracks, name) }));

/**
 * `play` is called with the track. `before` and `actions` are elements to add, and `menu` gives
 * more items for its menu. `detail` is shown in place of its key and tempo, and `number` in place
 * of its cover. `isCurrent` is for a list that may hold a track twice.
 */
export function trackRow(track, { play, before, actions = [], menu, detail, number, isCurrent }) {
  const { title } = track;
  const picture = number ? h("span", { className: "number" }, String(number)) : cover(track);
  const properties = { className: "title", href: similarLink(track), title: "Tracks like this" };
  const row = h(
    "li",
    { className: "track" },
    before,
    h("button", { className: "play", type: "button" }, picture, icon("play"), icon("pause")),
    h(
      "div",
      { className: "names" },
      h("a", properties, h("bdi", {}, title)),
      bylineLinks(track, { withAlbum: !number }),
    ),
    h(
      "div",
      { className: "sound" },
      h("span", { className: "words" }, capitalised(track.words.slice(0, 3).join(", "))),
      h("span", {}, detail ?? joined(...soundOf(track))),
    ),
    "match" in track && meter(track),
    h("span", { className: "length" }, clock(track.duration)),
    h(
      "div",
      { className: "actions" },
      actions,
      actions.length < 3 &&
        iconButton("radio", `Start radio from ${title}`, () => startTrackRadio(track), "roomy"),
      menuButton(`More for ${title}`, () => trackMenu(track, menu?.())),
    ),
  );
  row.onclick = ({ target }) => {
    if (!target.closest("a, .actions, .grip")) play(track);
  };
  row.update = () => {
    const isOn = isCurrent ? isCurrent() : track.id === player.track?.id;
    row.classList.toggle("current", isOn);
    row.classList.toggle("playing", isOn && player.playing);
    row.classList.toggle("never", isNever(track));
    row.querySelector(".play").ariaLabel = `${isOn && player.playing ? "Pause" : "Play"} ${title}`;
  };
  row.update();
  return row;
}

/** The control of a row that does what this one does in its own. */
export function counterpart(control, row) {
  const kind = (one) => `${one.className} ${one.querySelector("svg")?.classList}`;
  const others = [...row.querySelectorAll("a, button")].filter((one) => one.offsetParent);
  return others.find((other) => kind(other) === kind(control)) ?? row.querySelector(".play");
}

/** Swap a list's rows for new ones, and keep the keyboard's place. */
export function refill(list, rows) {
  const focused = document.activeElement;
  const place = [...list.children].findIndex((row) => row.contains(focused));
  list.replaceChildren(...rows);
  if (place < 0) return;
  const row = rows[place] ?? rows.at(-1);
  (row ? counterpart(focused, row) : document.querySelector("main")).focus({ preventScroll: true });
}

/** A match of null keeps the column's room. */
function meter({ match, explanation }) {
  if (match === null) return h("span", { className: "match" });
  const percent = `${Math.round(100 * match)}%`;
  const properties = {
    className: "match measured",
    title: `${percent} match. ${explanation ?? ""}`,
  };
  const element = h("span", properties, percent);
  element.style.setProperty("--share", percent);
  return element;
}

for (const source of [player, feedback]) {
  source.addEventListener("change", () => {
    for (const row of document.querySelectorAll(".track")) row.update();
  });
}
