// Links to a track, an artist and an album, for wherever their names are shown.

import { h } from "./dom.js";
import { link } from "./router.js";

export const similarLink = ({ id }) => link("similar", { seed: id });
export const artistLink = ({ id }) => link("artist", { id });
export const albumLink = ({ id }) => link("album", { id });

/** The text in parts, of which each name of one of these artists is a link. */
export function withArtistLinks(text, artists) {
  const byName = new Map(artists.map((artist) => [artist.name, artist]));
  if (!byName.size) return [text];
  const names = [...byName.keys()]
    .sort((first, second) => second.length - first.length)
    .map((name) => name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pattern = new RegExp(`(?<![\\p{L}\\d])(${names.join("|")})(?![\\p{L}\\d])`, "u");
  return text
    .split(pattern)
    .map((part, n) => (n % 2 ? h("a", { href: artistLink(byName.get(part)) }, part) : part));
}

export const artistsOf = (tracks) => tracks.flatMap((track) => track.artists ?? []);

/** The artist of a track or an album as it is tagged, in which each act is a link. */
export const creditLinks = ({ artist, artists = [] }) =>
  artist ? h("bdi", {}, withArtistLinks(artist, artists)) : null;

/** The artist and album, or for an untagged track its folder. */
export function bylineLinks(track, { withAlbum = true } = {}) {
  const { album, album_id: id } = track;
  const albumName = withAlbum && album && (id ? h("a", { href: albumLink({ id }) }, album) : album);
  const parts = joined(creditLinks(track), albumName && h("bdi", {}, albumName));
  return h("span", { className: "byline" }, parts.length ? parts : track.folder);
}

/** A track's title, over its byline. */
export const namesOf = (track) =>
  h("span", { className: "names" }, h("strong", {}, track.title), bylineLinks(track));

/** Like `dotted`, for elements. */
export const joined = (...parts) =>
  parts
    .filter(Boolean)
    .flatMap((part) => [" · ", part])
    .slice(1);
