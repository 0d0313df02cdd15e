// A range input whose track is filled as far as its value.

import { h } from "./dom.js";

export function slider(properties, value = 0) {
  const input = h("input", { type: "range", min: 0, ...properties });
  input.addEventListener("input", () => setSlider(input, input.value));
  setSlider(input, value);
  return input;
}

export function setSlider(input, value) {
  input.value = value;
  const share = (input.value - input.min) / (input.max - input.min);
  input.style.setProperty("--share", `${100 * share || 0}%`);
}
