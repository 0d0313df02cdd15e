// The page of one artist or one album: its tracks in order, and others that sound like it.

import { get } from "../common/api.js";
import { cover } from "../common/cover.js";
import { emptyState, fill, h } from "../common/dom.js";
import { playable } from "../common/feedback.js";
import { counted, dotted, span } from "../common/format.js";
import { hero } from "../common/hero.js";
import { button } from "../common/icons.js";
import { creditLinks } from "../common/links.js";
import { menuButton } from "../common/menu.js";
import { complain } from "../common/notices.js";
import { pageRange, pager } from "../common/pager.js";
import { link } from "../common/router.js";
import { trackRow } from "../common/rows.js";
import { headed, tileGrid } from "../common/tiles.js";
import { queueItems } from "../common/track-menu.js";
import { player } from "../player/player.js";
import { startRadio } from "../player/radio.js";
import { wordChips } from "../views/words.js";
import { groupRoute, groupTile, playGroup, sourceOf, tracksOf } from "./groups.js";

const TRACKS_PER_PAGE = 100;
const ALBUMS_PER_PAGE = 24;

export const groupView = (kind) => async (parameters, signal) => {
  const id = parameters.get("id");
  if (!id) return emptyState(`Choose an ${kind}`, "Click any name, or look through the list.");
  const range = pageRange(parameters, TRACKS_PER_PAGE);
  const [reply, albums] = await Promise.all([
    get(groupRoute(kind, id), range, signal),
    kind === "artist" && albumsOf(id, parameters, signal),
  ]);
  const rows = trackList(kind, reply, range);
  const similar = h("section");
  showSimilar(similar, kind, id, signal).catch(complain);
  return h(
    "div",
    { className: "view" },
    header(kind, reply),
    albums,
    h("section", {}, albums ? headed("Tracks", rows) : rows, pager(range, reply.total)),
    similar,
  );
};

function header(kind, { [kind]: group, total, duration, words }) {
  const albums = group.album_count && counted(group.album_count, "album");
  const facts = dotted(group.year, albums, counted(total, "track"), span(duration));
  const start = { [`${kind}_id`]: group.id };
  return hero({
    picture: cover(group.sample, 512),
    className: kind,
    label: kind,
    title: group.name,
    about: [
      group.artist && h("p", { className: "byline" }, creditLinks(group)),
      h("p", {}, facts),
      words.length && wordChips(words),
    ],
    buttons: [
      button("play", "Play", () => playGroup(kind, group), "primary"),
      button("radio", "Radio", () => startRadio(group.name, start)),
      button("list", "Make a playlist", link("playlist", start), "quiet"),
      menuButton(`More for ${group.name}`, () =>
        queueItems(async () => playable(await tracksOf(kind, group))),
      ),
    ],
  });
}

/** An album's tracks have their numbers, and each of several discs has a heading. */
function trackList(kind, { [kind]: group, tracks, total }, { offset }) {
  async function play(track) {
    const all = total > tracks.length ? await tracksOf(kind, group, offset) : tracks;
    const chosen = all.find(({ id }) => id === track.id) ?? all[0];
    player.choose(chosen, playable(all, chosen), sourceOf(kind, group));
  }
  const discs = new Map();
  tracks.forEach((track, place) => {
    const number = kind === "album" && (track.track_number || offset + place + 1);
    const disc = kind === "album" ? track.disc_number : 1;
    const row = trackRow(track, { number, play: () => play(track).catch(complain) });
    discs.set(disc, [...(discs.get(disc) ?? []), row]);
  });
  const lists = [...discs].flatMap(([disc, rows]) => [
    (discs.size > 1 || disc > 1) && h("h3", {}, `Disc ${disc}`),
    h("ol", { className: "tracks" }, rows),
  ]);
  return h("div", {}, lists);
}

async function albumsOf(id, parameters, signal) {
  const range = pageRange(parameters, ALBUMS_PER_PAGE, "albums");
  const { albums, total } = await get("albums", { artist_id: id, sort: "year", ...range }, signal);
  const grid = tileGrid(albums.map((album) => groupTile("album", album)));
  return total && h("section", {}, headed("Albums", grid), pager(range, total, "albums"));
}

async function showSimilar(section, kind, id, signal) {
  const groups = (await get(groupRoute(kind, id, "similar"), {}, signal))[`${kind}s`];
  const grid = tileGrid(groups.map((group) => groupTile(kind, group)));
  if (groups.length) fill(section, headed(`Similar ${kind}s`, grid));
}
