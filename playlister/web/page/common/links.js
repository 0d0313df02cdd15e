// Links to a track, an artist and an album, for wherever their names are shown.

import { h } from "./dom.js";
import { link } from "./router.js";

export const similarLink = ({ id }) => link("similar", { seed: id });
export const artistLink = ({ id }) => link("artist", { id });
export const albumLink = ({ id }) => link("album", { id });

/** The artist of a track or an album as it is tagged, in which each act is a link. */
export function creditLinks({ artist, artists = [] }) {
  const parts = [];
  let rest = artist ?? "";
  for (const act of artists) {
    const start = rest.indexOf(act.name);
    if (start < 0) continue;
    parts.push(rest.slice(0, start), h("a", { href: artistLink(act) }, act.name));
    rest = rest.slice(start + act.name.length);
  }
  return artist ? h("bdi", {}, parts, rest) : null;
}

/** The artist and album, or for an untagged track its folder. */
export function bylineLinks(track, { withAlbum = true } = {}) {
  const { album, album_id: id } = track;
  const albumName = withAlbum && album && (id ? h("a", { href: albumLink({ id }) }, album) : album);
  const parts = joined(creditLinks(track), albumName && h("bdi", {}, albumName));
  return h("span", { className: "byline" }, parts.length ? parts : track.folder);
}

/** Like `dotted`, for elements. */
export const joined = (...parts) =>
  parts
    .filter(Boolean)
    .flatMap((part) => [" · ", part])
    .slice(1);
