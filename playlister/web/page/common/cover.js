// A track's cover, over a landscape that stands in where it has none.

import { trackRoute, url } from "./api.js";
import { h } from "./dom.js";
import { byline } from "./format.js";

export const coverUrl = (track, size) => url(trackRoute(track.id, "cover"), { size });

/** `size` is the picture's, in pixels; the style sheet says how large it is shown. */
export function cover(track, size = 128) {
  const picture = h("img", { alt: "", loading: "lazy", draggable: false });
  picture.onload = () => picture.classList.add("loaded");
  picture.onerror = () => picture.remove();
  picture.src = coverUrl(track, size);

  // An album keeps one colour, and each of its tracks has its own hills and sun.
  const [album, own] = [track.album ?? `${track.folder} ${track.words[0]}`, track.title].map(hash);
  const element = h("span", { className: "cover" }, picture);
  element.style.setProperty("--hue", (album >>> 16) % 360);
  element.style.setProperty("--near-at", `${own % 101}%`);
  element.style.setProperty("--sun-at", `${22 + ((own >>> 8) % 57)}% ${24 + ((own >>> 16) % 30)}%`);
  return element;
}

/** A cover with the track's names beside it, as text: for a choice, where a click must choose. */
export function captioned(track) {
  const names = [h("strong", {}, track.title), h("span", {}, byline(track))];
  return [cover(track), h("span", { className: "names" }, names)];
}

/** Four covers in a square, from different albums where there are enough. */
export function collage(tracks, size = 256) {
  const albums = new Map(tracks.map((track) => [track.album ?? track.id, track]).reverse());
  const shown = [...new Set([...[...albums.values()].reverse(), ...tracks])];
  const covers = shown.slice(0, shown.length < 4 ? 1 : 4).map((track) => cover(track, size));
  return h("span", { className: "collage" }, covers);
}

/** FNV-1a. */
function hash(text) {
  const mix = (sum, letter) => Math.imul(sum ^ letter.codePointAt(0), 16777619);
  return [...text].reduce(mix, 2166136261) >>> 0;
}
