// The top of a page about one thing: its picture, its name and what can be done with it.

import { h } from "./dom.js";

/** `label` says what kind of thing it is. `about` and `buttons` are lists of elements. */
export function hero({ picture, label, title, about, buttons, className = "" }) {
  return h(
    "header",
    { className: `hero ${className}` },
    picture,
    h(
      "div",
      { className: "about" },
      label && h("p", { className: "label" }, label),
      h("h1", {}, title),
      about,
    ),
    h("div", { className: "buttons" }, buttons),
  );
}
