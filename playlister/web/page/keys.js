// The keyboard: shortcuts for the player, and arrows through a list.

import { player } from "./player/player.js";

const SHORTCUTS = {
  "/": () => search().select(),
  " ": () => player.toggle(),
  k: () => player.toggle(),
  n: () => player.next(),
  p: () => player.previous(),
  j: () => player.seek(player.time - 10),
  l: () => player.seek(player.time + 10),
};

const search = () => document.querySelector("#search");

export function listenToKeys() {
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    if (key === "ArrowDown" || key === "ArrowUp") {
      if (moveFocus(target, key === "ArrowDown" ? 1 : -1)) event.preventDefault();
      return;
    }
    const typing = target.matches("select, input:not([type=range], [type=checkbox])");
    const pressing = key === " " && target.matches("button, summary, [type=checkbox]");
    if (!typing && !pressing && Object.hasOwn(SHORTCUTS, key)) {
      event.preventDefault();
      SHORTCUTS[key]();
    }
  });
}

/** To the same control of the next row, or between the search box and the first row. */
function moveFocus(from, step) {
  const row = from.closest(".track");
  let to;
  if (row) {
    const next = step > 0 ? row.nextElementSibling : row.previousElementSibling;
    const place = [...row.querySelectorAll("a, button")].indexOf(from);
    to = next ? next.querySelectorAll("a, button")[place] : step < 0 && search();
  } else if (step > 0 && from.matches("#search, main")) {
    to = document.querySelector(".track .play");
  }
  if (to) to.focus();
  return Boolean(to);
}
