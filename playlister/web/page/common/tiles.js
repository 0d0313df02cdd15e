// Artists, albums, mixes and tracks as pictures in a grid.

import { h } from "./dom.js";
import { iconButton } from "./icons.js";

/** `picture` and `name` lead to `href`. `about` is a line of text or elements below them. */
export function tile({ href, picture, name, about, play, className = "" }) {
  return h(
    "li",
    { className: `tile ${className}` },
    h("a", { href }, picture, h("strong", {}, name)),
    h("small", {}, about),
    iconButton("play", `Play ${name}`, play, "primary"),
  );
}

export const tileGrid = (tiles) => h("ul", { className: "tiles" }, tiles);

/** What a section holds. `more` is a link's label and address. */
export function headed(heading, content, more) {
  const onward = more && h("a", { className: "onward", href: more[1] }, more[0]);
  return [h("div", { className: "bar" }, h("h2", {}, heading), onward), content];
}
