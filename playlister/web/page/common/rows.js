// A track as a row of a list: a click plays it, and its title leads to its neighbours.

import { player } from "../player/player.js";
import { cover } from "./cover.js";
import { h } from "./dom.js";
import { byline, capitalised, clock, dotted } from "./format.js";
import { icon } from "./icons.js";
import { link } from "./router.js";

export const similarLink = (track) => link("similar", { seed: track.id });

export const soundOf = (track) => [track.key_name, track.tempo && `${Math.round(track.tempo)} bpm`];

/**
 * `queue` is the list that plays on after it. `before` and `actions` are elements to add, and
 * `detail` is text to show in place of its key and tempo.
 */
export function trackRow(track, queue, { before, actions, detail } = {}) {
  const words = track.words.slice(0, 3).join(", ");
  const row = h(
    "li",
    { className: "track" },
    before,
    h("button", { className: "play", type: "button" }, cover(track), icon("play"), icon("pause")),
    h(
      "div",
      { className: "names" },
      h("a", { href: similarLink(track), title: "Tracks like this" }, h("bdi", {}, track.title)),
      h("span", {}, byline(track)),
    ),
    h(
      "div",
      { className: "sound" },
      h("span", { className: "words" }, capitalised(words)),
      h("span", {}, detail ?? dotted(...soundOf(track))),
    ),
    "match" in track && meter(track),
    h("span", { className: "length" }, clock(track.duration)),
    actions && h("div", { className: "actions" }, actions),
  );
  row.track = track;
  row.onclick = ({ target }) => {
    if (!target.closest("a, .actions, .grip")) player.choose(track, queue);
  };
  mark(row);
  return row;
}

/** Swap a list's rows for new ones, and keep the keyboard's place. */
export function refill(list, rows) {
  const controls = () => [...list.querySelectorAll("a, button")];
  const place = controls().indexOf(document.activeElement);
  list.replaceChildren(...rows);
  controls()[place]?.focus({ preventScroll: true });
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

function mark(row) {
  const isCurrent = row.track.id === player.track?.id;
  const isPlaying = isCurrent && player.playing;
  row.classList.toggle("current", isCurrent);
  row.classList.toggle("playing", isPlaying);
  row.querySelector(".play").ariaLabel = `${isPlaying ? "Pause" : "Play"} ${row.track.title}`;
}

player.addEventListener("change", () => document.querySelectorAll(".track").forEach(mark));
