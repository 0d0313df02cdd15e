// A menu that opens beside a button. An item has an `icon` or a `hint`, a `label` and an `action`.

import { h } from "./dom.js";
import { icon, iconButton } from "./icons.js";

const MARGIN = 8;

let open = null; // the one menu that is showing, and its button

/** `items` gives the items, or a promise of them. Any that is not an object is left out. */
export function withMenu(opener, items) {
  Object.assign(opener, { ariaHasPopup: "menu", ariaExpanded: false });
  opener.onclick = async () => (open?.opener === opener ? close() : show(opener, await items()));
  return opener;
}

export const menuButton = (label, items) => withMenu(iconButton("more", label), items);

function show(opener, items) {
  close();
  const buttons = items.filter(Boolean).map(itemButton);
  const menu = h("div", { className: "menu", role: "menu" }, buttons);
  menu.ariaLabel = opener.ariaLabel ?? opener.textContent;
  menu.onkeydown = (event) => {
    const place = buttons.indexOf(document.activeElement);
    const to = { ArrowDown: place + 1, ArrowUp: place - 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    buttons.at(to % buttons.length).focus();
    event.preventDefault();
  };
  document.body.append(menu);
  place(menu, opener.getBoundingClientRect());
  open = { menu, opener };
  opener.ariaExpanded = true;
  buttons[0].focus({ preventScroll: true });
}

function itemButton({ icon: name, label, hint, action }) {
  const onclick = () => {
    close();
    action();
  };
  const text = h("span", {}, label, hint && h("small", {}, hint));
  return h("button", { type: "button", role: "menuitem", onclick }, name && icon(name), text);
}

/** Below the button where there is room, and always within the window. */
function place(menu, { top, bottom, left, right }) {
  const { offsetWidth: width, offsetHeight: height } = menu;
  const within = (start, size, room) => Math.max(MARGIN, Math.min(start, room - size - MARGIN));
  const y = bottom + height + MARGIN < innerHeight ? bottom + 4 : top - height - 4;
  const x = left < innerWidth / 2 ? left : right - width;
  menu.style.translate = `${within(x, width, innerWidth)}px ${within(y, height, innerHeight)}px`;
}

function close() {
  if (!open) return;
  const { menu, opener } = open;
  open = null;
  if (menu.contains(document.activeElement)) opener.focus({ preventScroll: true });
  opener.ariaExpanded = false;
  menu.remove();
}

for (const name of ["pointerdown", "wheel"]) {
  addEventListener(name, ({ target }) => {
    if (!open?.menu.contains(target) && !open?.opener.contains(target)) close();
  });
}
addEventListener("keydown", ({ key }) => (key === "Escape" || key === "Tab") && close());
addEventListener("hashchange", close);
