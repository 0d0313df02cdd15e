// The keyboard: shortcuts for the player, and arrows through a list.

import { go, link } from "./common/router.js";
import { counterpart } from "./common/rows.js";
import { player } from "./player/player.js";
import { startTrackRadio } from "./player/radio.js";

const search = () => document.querySelector("#search");
const noticeButton = () => document.querySelector("#notices button");

/** One that `repeats` goes on while its key is held down. */
export const SHORTCUTS = [
  { keys: [" ", "k"], does: "Play or pause", action: () => player.toggle() },
  { keys: ["n"], does: "Next track", action: () => player.next() },
  { keys: ["p"], does: "Previous track", action: () => player.previous() },
  { keys: ["j"], does: "Back ten seconds", action: () => skip(-10), repeats: true },
  { keys: ["l"], does: "Forward ten seconds", action: () => skip(10), repeats: true },
  { keys: ["r"], does: "Start a radio from this track", action: radioFromHere },
  { keys: ["q"], does: "Show the queue", action: () => go(link("queue")) },
  { keys: ["u"], does: "Undo, or press a message’s button", action: () => noticeButton()?.click() },
  { keys: ["/"], does: "Search", action: () => search().select() },
];

const skip = (seconds) => player.seek(player.time + seconds);

function radioFromHere() {
  if (player.track) startTrackRadio(player.track);
}

const PRESSABLE = "button, summary, [type=checkbox]";
const MOVING_KEYS = /^(Tab|Arrow\w+|Home|End|Escape)$/;

export function listenToKeys() {
  // A click leaves the focus on a control, but then the next key is not meant for it.
  let isFocusFromClick = false;
  const always = { capture: true };
  addEventListener("pointerdown", () => (isFocusFromClick = true), always);
  addEventListener("keydown", ({ key }) => (isFocusFromClick &&= !MOVING_KEYS.test(key)), always);
  addEventListener("change", ({ target }) => {
    if (isFocusFromClick && target.matches("select")) target.blur();
  });

  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "ArrowDown" || key === "ArrowUp") {
      if (moveFocus(target, key === "ArrowDown" ? 1 : -1)) event.preventDefault();
      return;
    }
    if (target.matches("select, input:not([type=range], [type=checkbox])")) return;
    if ((key === " " || key === "Enter") && target.matches(PRESSABLE)) {
      if (!isFocusFromClick && !event.repeat) return;
      event.preventDefault();
      // Some browsers press a button when Space is let go, whatever happened before.
      if (isFocusFromClick) target.blur();
    }
    const shortcut = SHORTCUTS.find(({ keys }) => keys.includes(key.toLowerCase()));
    if (!shortcut) return;
    event.preventDefault();
    if (shortcut.repeats || !event.repeat) shortcut.action();
  });
}

/** To the same control of the next row, or between the search box and the first row. */
function moveFocus(from, step) {
  const rows = [...document.querySelectorAll("main .track")].filter((row) => row.offsetParent);
  const place = rows.indexOf(from.closest(".track"));
  let to;
  if (place >= 0) {
    to = rows[place + step] ? counterpart(from, rows[place + step]) : step < 0 && search();
  } else if (step > 0 && from.matches("#search, main")) {
    to = rows[0]?.querySelector(".play");
  }
  if (to) to.focus();
  return Boolean(to);
}
