// The player's controls, along the foot of the page.

import { cover } from "../common/cover.js";
import { fill, h } from "../common/dom.js";
import { clock } from "../common/format.js";
import { icon, iconButton } from "../common/icons.js";
import { bylineLinks, similarLink } from "../common/links.js";
import { menuButton } from "../common/menu.js";
import { link, router } from "../common/router.js";
import { settings } from "../common/settings.js";
import { setSlider, slider } from "../common/slider.js";
import { trackMenu } from "../common/track-menu.js";
import { player } from "./player.js";
import { queue } from "./queue.js";
import { isEndless, setEndless } from "./radio.js";

export function mountPlayer(bar) {
  const now = h("div", { className: "now" });
  const toggle = iconButton("play", "Play", () => player.toggle(), "main-button");
  const transport = h(
    "div",
    { className: "transport" },
    iconButton("previous", "Previous", () => player.previous()),
    toggle,
    iconButton("next", "Next", () => player.next()),
  );
  const more = menuButton("More for this track", () => trackMenu(player.track));
  const extras = h("div", { className: "extras" }, more, endlessButton(), queueLink(), volume());
  bar.append(now, transport, timeline(), extras);

  let shown;
  player.addEventListener("change", () => {
    const { track, playing } = player;
    if (!track) return;
    bar.hidden = false;
    toggle.ariaLabel = toggle.title = playing ? "Pause" : "Play";
    fill(toggle, icon(playing ? "pause" : "play"));
    if (track === shown) return;
    shown = track;
    const properties = { href: similarLink(track), title: "Tracks like this" };
    const title = h("a", properties, h("strong", {}, track.title));
    fill(now, cover(track), h("div", { className: "names" }, title, bylineLinks(track)));
  });
}

function timeline() {
  const [elapsed, length] = ["elapsed", "length"].map((className) => h("span", { className }));
  const position = slider({ ariaLabel: "Position", step: "any" });
  let dragging = false;

  function show(seconds) {
    if (!player.track) return;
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

function endlessButton() {
  const label = "Keep playing when the queue ends";
  const button = iconButton("endless", label, () => setEndless(!isEndless()));
  const show = () => (button.ariaPressed = isEndless());
  for (const source of [queue, settings]) source.addEventListener("change", show);
  show();
  return button;
}

function queueLink() {
  const properties = {
    className: "round",
    href: link("queue"),
    ariaLabel: "Queue",
    title: "Queue",
  };
  const element = h("a", properties, icon("queue"));
  router.addEventListener("change", () => {
    element.ariaCurrent = router.name === "queue" ? "page" : null;
  });
  return element;
}

function volume() {
  const level = slider({ ariaLabel: "Volume", max: 1, step: 0.02 }, settings.volume);
  level.oninput = () => settings.set("volume", level.valueAsNumber);
  return h("div", { className: "volume" }, icon("volume"), level);
}
