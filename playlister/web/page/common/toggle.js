// A switch with its label. The label's `control` is the checkbox.

import { h } from "./dom.js";

export function toggle(label, properties, hint) {
  const text = h("span", {}, label, hint && h("small", {}, hint));
  return h("label", { className: "toggle" }, text, h("input", { type: "checkbox", ...properties }));
}
