// What the pages of artists and albums share. A `kind` is "artist" or "album".

import { get } from "../common/api.js";
import { cover } from "../common/cover.js";
import { playable } from "../common/feedback.js";
import { counted } from "../common/format.js";
import { creditLinks, joined } from "../common/links.js";
import { complain } from "../common/notices.js";
import { link } from "../common/router.js";
import { tile } from "../common/tiles.js";
import { player } from "../player/player.js";

const MOST_QUEUED = 500;

export const groupRoute = (kind, id, part) =>
  [`${kind}s`, encodeURIComponent(id), part].filter(Boolean).join("/");

export const sourceOf = (kind, { id, name }) => ({ name, href: link(kind, { id }) });

/** As many as may be queued at once, from `offset` on. */
export async function tracksOf(kind, { id }, offset = 0) {
  return (await get(groupRoute(kind, id), { offset, count: MOST_QUEUED })).tracks;
}

export function playGroup(kind, group) {
  const play = (tracks) => player.playAll(playable(tracks), sourceOf(kind, group));
  tracksOf(kind, group).then(play, complain);
}

export function groupTile(kind, group) {
  const size = group.album_count
    ? counted(group.album_count, "album")
    : counted(group.track_count, "track");
  const about = kind === "artist" ? [size] : [creditLinks(group), group.year && String(group.year)];
  return tile({
    ...sourceOf(kind, group),
    className: kind,
    picture: cover(group.sample, 320),
    about: joined(...about),
    play: () => playGroup(kind, group),
  });
}
