// The listener's choices, which this browser keeps.

import { recall, remember } from "./storage.js";

const DEFAULTS = { volume: 1, evenLoudness: true, carryOn: false, mode: "anchor" };

/** The ways to choose each next track, by their names in the API. */
export const MODES = {
  anchor: "Flow near the start",
  chain: "Wander freely",
  radius: "Nearest to the start",
};

/** Has a property for each of DEFAULTS, and fires "change". */
export const settings = Object.assign(new EventTarget(), {
  set(name, value) {
    remember(name, (this[name] = value));
    this.dispatchEvent(new Event("change"));
  },
});

for (const [name, value] of Object.entries(DEFAULTS)) {
  const kept = recall(name);
  settings[name] = typeof kept === typeof value ? kept : value;
}
