// The map's canvas: what is drawn on it, and the card for the track under the pointer.

import { get, trackRoute } from "../common/api.js";
import { cover } from "../common/cover.js";
import { fill, h, latestOnly } from "../common/dom.js";
import { playable } from "../common/feedback.js";
import { namesOf } from "../common/links.js";
import { complain } from "../common/notices.js";
import { player } from "../player/player.js";
import { draft, draftLink } from "../playlist/draft.js";
import { dotRadius, drawDots } from "./dots.js";
import { listenToGestures } from "./gestures.js";
import { drawLabels, drawPath, drawRing } from "./marks.js";

const HOVER_MS = 40;
const LINGER_MS = 200; // for the pointer to reach the card's links

export class Chart {
  canvas = h("canvas", {
    tabIndex: 0,
    role: "application",
    ariaLabel: "Map. Arrows move, plus and minus zoom, Enter plays.",
  });
  card = h("div", { className: "card", role: "status", hidden: true });
  /** The one group to show, which is -1 for the ungrouped; or null. */
  only = null;
  #pointed = -1;
  #frame = 0;
  #lingering = 0;

  constructor(atlas, camera, signal) {
    Object.assign(this, { atlas, camera, nextSignal: latestOnly(signal) });
    const redraw = () => this.redraw();
    const nearest = (where) => (where.length ? atlas.nearest(camera, ...where) : -1);
    listenToGestures(this.canvas, camera, {
      redraw,
      point: (...where) => this.pointAt(nearest(where)),
      hover: (...where) => this.#hover(nearest(where)),
      choose: () => this.#play().catch(complain),
    });
    this.card.onpointerenter = () => clearTimeout(this.#lingering);
    this.card.onpointerleave = ({ pointerType }) => pointerType === "mouse" && this.#hover(-1);
    const observer = new ResizeObserver(() => this.#draw());
    observer.observe(this.canvas);
    signal.addEventListener("abort", () => observer.disconnect());
    player.addEventListener("change", redraw, { signal });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", redraw, { signal });
  }

  redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => this.#draw());
  }

  pointAt(point) {
    clearTimeout(this.#lingering);
    if (point === this.#pointed) return;
    this.#pointed = point;
    this.card.hidden = true;
    this.canvas.classList.toggle("pointing", point >= 0);
    this.redraw();
    const signal = this.nextSignal();
    if (point >= 0) setTimeout(() => this.#describe(point, signal).catch(complain), HOVER_MS);
  }

  /** A card that is showing stays until the pointer comes to rest somewhere else. */
  #hover(point) {
    if (this.card.hidden) return this.pointAt(point);
    clearTimeout(this.#lingering);
    this.#lingering = setTimeout(() => this.pointAt(point), LINGER_MS);
  }

  async #describe(point, signal) {
    const track = await get(trackRoute(this.atlas.ids[point]), {}, signal);
    fill(this.card, cover(track), namesOf(track));
    this.card.hidden = false;
    this.redraw();
  }

  async #play() {
    if (this.#pointed < 0) return;
    const track = await get(trackRoute(this.atlas.ids[this.#pointed]));
    const listed = draft.tracks.find(({ id }) => id === track.id);
    const source = listed && { name: "Playlist", href: draftLink() };
    player.choose(track, listed ? playable(draft.tracks, listed) : [track], source);
  }

  #draw() {
    const { atlas, camera, canvas } = this;
    if (!canvas.clientHeight) return;
    [camera.width, camera.height] = [canvas.clientWidth, canvas.clientHeight];
    const [width, height] = [camera.width, camera.height].map((side) =>
      Math.round(side * Math.min(2, devicePixelRatio)),
    );
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });

    const style = getComputedStyle(canvas);
    const colour = (name) => style.getPropertyValue(`--${name}`).trim();
    const theme = { paper: colour("paper"), ink: colour("ink"), font: style.fontFamily };
    const colours = [
      colour("ungrouped"),
      ...atlas.names.map((_, group) => colour(`group-${group}`)),
    ];
    const context = canvas.getContext("2d");
    const placeOf = (point) => camera.toScreen(atlas.x[point], atlas.y[point]);

    drawDots(context, atlas, camera, colours, this.only);
    const labels = atlas.labels.filter(({ group }) => this.only === null || group === this.only);
    drawLabels(
      context,
      labels.map(({ name, place }) => ({ name, place: camera.toScreen(...place) })),
      theme,
    );
    const stops = atlas.pointsOf(draft.tracks);
    drawPath(context, stops.map(placeOf), theme);
    const [playing] = atlas.pointsOf([player.track]);
    for (const [point, ring] of [
      [this.#pointed, theme.ink],
      [playing, colour("accent")],
    ]) {
      const radius = stops.includes(point) ? 15 : dotRadius(atlas, camera) + 5;
      if (point >= 0) drawRing(context, placeOf(point), radius, ring, theme);
    }
    if (this.#pointed >= 0) this.#placeCard(...placeOf(this.#pointed));
  }

  /** Above the point, unless that would leave the map. */
  #placeCard(x, y) {
    const { offsetWidth: width, offsetHeight: height } = this.card;
    const left = Math.max(8, Math.min(this.camera.width - width - 8, x - width / 2));
    this.card.style.translate = `${left}px ${y > height + 32 ? y - height - 22 : y + 22}px`;
  }
}
