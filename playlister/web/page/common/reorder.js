// Moving a row by its grip: with a mouse, a finger or the arrow keys.

import { iconButton } from "./icons.js";

const EDGE = 48; // pixels from the edge of the view, within which a drag scrolls it

/** `onMove` gets the row's old place and its new one. */
export function grip(label, onMove) {
  const handle = iconButton("grip", label, null, "grip");
  handle.onpointerdown = (event) => event.button === 0 && drag(handle, event, onMove);
  handle.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const { list, rows, from } = placeOf(handle);
    if (!rows[from + step]) return;
    onMove(from, from + step);
    list.children[from + step].querySelector(".grip").focus();
  };
  return handle;
}

function placeOf(handle) {
  const row = handle.closest("li");
  const rows = [...row.parentNode.children];
  return { row, list: row.parentNode, rows, from: rows.indexOf(row) };
}

/** The rows only slide until the drop, since moving the dragged one would lose the pointer. */
function drag(handle, { pointerId, clientY }, onMove) {
  const { row, list, rows, from } = placeOf(handle);
  const main = row.closest("main");
  const [origin, height] = [clientY + main.scrollTop, row.offsetHeight];
  let [pointer, to, frame] = [clientY, from, 0];

  function follow() {
    const [least, most] = [-from * height, (rows.length - 1 - from) * height];
    const shift = Math.max(least, Math.min(most, pointer + main.scrollTop - origin));
    to = from + Math.round(shift / height);
    rows.forEach((other, n) => {
      const slide = n > from && n <= to ? -height : n < from && n >= to ? height : 0;
      other.style.translate = `0 ${other === row ? shift : slide}px`;
    });
  }
  function scroll() {
    const { top, bottom } = main.getBoundingClientRect();
    main.scrollTop +=
      (Math.min(0, pointer - top - EDGE) + Math.max(0, pointer - bottom + EDGE)) / 4;
    follow();
    frame = requestAnimationFrame(scroll);
  }

  handle.setPointerCapture(pointerId);
  list.classList.add("reordering");
  row.classList.add("dragged");
  handle.onpointermove = (event) => (pointer = event.clientY);
  handle.onpointerup = handle.onpointercancel = ({ type }) => {
    handle.onpointermove = handle.onpointerup = handle.onpointercancel = null;
    cancelAnimationFrame(frame);
    follow();
    list.classList.remove("reordering");
    row.classList.remove("dragged");
    for (const one of rows) one.style.translate = "";
    onMove(from, type === "pointerup" ? to : from);
  };
  scroll();
}
