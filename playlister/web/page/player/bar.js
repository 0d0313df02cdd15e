// The player's controls, along the foot of the page.

import { captioned } from "../common/cover.js";
import { fill, h } from "../common/dom.js";
import { clock } from "../common/format.js";
import { icon, iconButton } from "../common/icons.js";
import { similarLink } from "../common/rows.js";
import { setSlider, slider } from "../common/slider.js";
import { recall, remember } from "../common/storage.js";
import { player } from "./player.js";

export function mountPlayer(bar) {
  const now = h("a", { className: "now", title: "Tracks like this" });
  const toggle = iconButton("play", "Play", () => player.toggle(), "toggle");
  const transport = h(
    "div",
    { className: "transport" },
    iconButton("previous", "Previous", () => player.previous()),
    toggle,
    iconButton("next", "Next", () => player.next()),
  );
  bar.append(now, transport, timeline(), volume());

  let shown;
  player.addEventListener("change", () => {
    const { track, playing } = player;
    bar.hidden = false;
    toggle.ariaLabel = toggle.title = playing ? "Pause" : "Play";
    fill(toggle, icon(playing ? "pause" : "play"));
    if (track === shown) return;
    shown = track;
    now.href = similarLink(track);
    fill(now, captioned(track));
  });
}

function timeline() {
  const [elapsed, length] = ["elapsed", "length"].map((className) => h("span", { className }));
  const position = slider({ ariaLabel: "Position", step: "any" });
  let dragging = false;

  function show(seconds) {
    position.max = player.track.duration;
    setSlider(position, seconds);
    position.ariaValueText = elapsed.textContent = clock(Math.floor(seconds));
    length.textContent = clock(player.track.duration);
  }
  position.oninput = () => {
    dragging = true;
    show(position.valueAsNumber);
  };
  position.onchange = () => player.seek(position.valueAsNumber);
  for (const name of ["change", "pointerup", "pointercancel"]) {
    position.addEventListener(name, () => (dragging = false));
  }
  for (const name of ["time", "change"]) {
    player.addEventListener(name, () => dragging || show(player.time));
  }
  return h("div", { className: "timeline" }, elapsed, position, length);
}

function volume() {
  const level = slider({ ariaLabel: "Volume", max: 1, step: 0.02 }, recall("volume") ?? 1);
  level.oninput = () => remember("volume", (player.volume = level.valueAsNumber));
  player.volume = level.valueAsNumber;
  return h("div", { className: "volume" }, icon("volume"), level);
}
