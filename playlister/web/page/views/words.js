// Words for a sound. Each makes a playlist, and the button beside it starts a radio.

import { h } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { iconButton } from "../common/icons.js";
import { link } from "../common/router.js";
import { startRadio } from "../player/radio.js";

export function wordChips(words, { withRadio = false } = {}) {
  const chip = (sounds) => {
    const start = () => startRadio(capitalised(sounds), { sounds });
    return h(
      "span",
      { className: "chip" },
      h("a", { href: link("playlist", { sounds }), title: "Make a playlist" }, sounds),
      withRadio && iconButton("radio", `Start ${sounds} radio`, start),
    );
  };
  return h("div", { className: "chips" }, words.map(chip));
}
