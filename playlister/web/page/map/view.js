// The library as a map, on which tracks that sound alike lie together.

import { emptyState, fill, h } from "../common/dom.js";
import { capitalised, counted } from "../common/format.js";
import { iconButton } from "../common/icons.js";
import { library } from "../common/library.js";
import { wasAborted } from "../common/notices.js";
import { loadAtlas } from "./atlas.js";
import { Camera } from "./camera.js";
import { Chart } from "./chart.js";

export async function mapView(parameters, signal) {
  const view = h("div", { className: "map" }, emptyState("Drawing the map", "This takes a few seconds, the first time."));
  let drawn = false;

  async function load() {
    const atlas = await loadAtlas(library.revision, signal).catch((error) => {
      if (!wasAborted(error)) fill(view, emptyState("There is no map yet", `${capitalised(error.message)}.`));
    });
    drawn = Boolean(atlas);
    if (atlas) show(view, atlas, parameters.get("track"), signal);
    // A new layout moves every point, so one in view waits until the listener asks.
    library.addEventListener("change", () => (drawn ? offerRedraw() : load()), { signal, once: true });
  }
  function offerRedraw() {
    const offer = h("button", { className: "button redraw", type: "button" }, "The library has changed. Draw it again");
    offer.onclick = () => {
      offer.disabled = true;
      load();
    };
    view.append(offer);
  }
  load();
  return view;
}

function show(view, atlas, trackId, signal) {
  const camera = new Camera(atlas.extent);
  const chart = new Chart(atlas, camera, signal);
  const point = atlas.find({ id: trackId });
  if (point >= 0) {
    camera.look(atlas.x[point], atlas.y[point], Math.max(1, Math.sqrt(atlas.ids.length) / 12));
    chart.pointAt(point);
  }
  const control = (name, label, change) =>
    iconButton(name, label, () => {
      change();
      chart.redraw();
    });
  fill(
    view,
    chart.canvas,
    h("header", {}, h("h1", {}, "Map"), h("p", {}, `${counted(atlas.ids.length, "track")}, placed by their sound`)),
    legend(chart),
    h(
      "div",
      { className: "zoom" },
      control("plus", "Zoom in", () => camera.zoomAt(1.6)),
      control("minus", "Zoom out", () => camera.zoomAt(1 / 1.6)),
      control("fit", "Show it all", () => camera.look(0.5, 0.5, 1)),
    ),
    chart.card,
  );
}

function legend(chart) {
  const keys = chart.atlas.names.map((name, group) => {
    const key = h("button", { type: "button", ariaPressed: false }, h("span", {}, name));
    key.style.setProperty("--colour", `var(--group-${group})`);
    key.onclick = () => {
      chart.only = chart.only === group ? null : group;
      keys.forEach((other, n) => (other.ariaPressed = n === chart.only));
      chart.redraw();
    };
    return key;
  });
  return h("div", { className: "legend" }, keys);
}
