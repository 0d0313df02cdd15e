// The library as a map, on which tracks that sound alike lie together.

import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { counted, sentence } from "../common/format.js";
import { iconButton } from "../common/icons.js";
import { library } from "../common/library.js";
import { wasAborted } from "../common/notices.js";
import { player } from "../player/player.js";
import { draft } from "../playlist/draft.js";
import { loadAtlas } from "./atlas.js";
import { Camera } from "./camera.js";
import { Chart } from "./chart.js";

const FEWEST_IN_VIEW = 100; // tracks, when the view opens on one

export async function mapView(parameters, signal) {
  const view = h(
    "div",
    { className: "map" },
    emptyState("Drawing the map", "This takes a few seconds, the first time."),
  );
  const nextSignal = latestOnly(signal);

  async function load() {
    const [signal, { tracks }] = [nextSignal(), library];
    const atlas = await loadAtlas(library.revision, signal).catch((error) => {
      if (!wasAborted(error))
        fill(view, emptyState("There is no map yet", sentence(error.message)));
    });
    if (atlas) show(view, atlas, parameters.get("show"), signal);
    // A new layout moves every point, so one in view waits until the listener asks.
    const onChange = async () => {
      if (!atlas) load();
      else if (library.tracks !== tracks || (await hasOtherTracks(atlas, signal))) offerRedraw();
    };
    library.addEventListener("change", onChange, { signal });
  }
  function offerRedraw() {
    if (view.querySelector(".redraw")) return;
    const offer = h(
      "button",
      { className: "button redraw", type: "button" },
      "The library has changed. Draw it again",
    );
    offer.onclick = () => {
      offer.disabled = true;
      load();
    };
    view.append(offer);
  }
  load();
  return view;
}

/** Feedback changes the library too, but not its map. */
async function hasOtherTracks(atlas, signal) {
  const now = await loadAtlas(library.revision, signal).catch(() => atlas);
  return now.ids.join() !== atlas.ids.join();
}

/** `subject` is what to look at first: a track's id, "playlist", or null for everything. */
function show(view, atlas, subject, signal) {
  const camera = new Camera();
  const chart = new Chart(atlas, camera, signal);
  const points = atlas.pointsOf(subject === "playlist" ? draft.tracks : [{ id: subject }]);
  if (points.length) {
    const closest = Math.sqrt(atlas.ids.length / FEWEST_IN_VIEW);
    camera.frame(
      points.map((point) => atlas.x[point]),
      points.map((point) => atlas.y[point]),
      closest,
    );
  }
  if (points.length === 1) chart.pointAt(points[0]);
  const control = (name, label, change) =>
    iconButton(name, label, () => {
      change();
      chart.redraw();
    });
  fill(
    view,
    chart.canvas,
    h(
      "header",
      {},
      h("h1", {}, "Map"),
      h("p", {}, `${counted(atlas.ids.length, "track")}, placed by their sound`),
    ),
    legend(chart, signal),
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

/** A key for each colour of the dots, which picks out its tracks; and one for each mark. */
function legend(chart, signal) {
  const { atlas } = chart;
  const groups = [...atlas.names.keys(), ...(atlas.groups.includes(-1) ? [-1] : [])];
  const keys = groups.map((group) => {
    const name = atlas.names[group] ?? (atlas.names.length ? "anything else" : "tracks");
    const key = h("button", { type: "button", ariaPressed: false }, h("span", {}, name));
    key.style.setProperty("--colour", group < 0 ? "var(--ungrouped)" : `var(--group-${group})`);
    key.onclick = () => {
      chart.only = chart.only === group ? null : group;
      keys.forEach((other, n) => (other.ariaPressed = groups[n] === chart.only));
      chart.redraw();
    };
    return key;
  });
  const path =
    atlas.pointsOf(draft.tracks).length && h("p", { className: "path" }, "your playlist");
  const ring = h("p", { className: "ring", hidden: !player.track }, "now playing");
  player.addEventListener("change", () => (ring.hidden = false), { signal });
  return h("div", { className: "legend" }, keys, path, ring);
}
