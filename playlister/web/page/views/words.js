// Words for a sound, each of which starts a playlist.

import { h } from "../common/dom.js";
import { link } from "../common/router.js";

export function wordChips(words) {
  const chip = (sounds) =>
    h("a", { className: "chip", href: link("playlist", { sounds }) }, sounds);
  return h("div", { className: "chips" }, words.map(chip));
}
