// The map's tracks, in typed arrays. A point is an index into them.

import { get } from "../common/api.js";

const GRID = 12;
const LABELLED = 200; // among fewer tracks, a label would hide those that it names

let latest;

/** Fetched again only once the library has changed. */
export async function loadAtlas(revision, signal) {
  if (latest?.revision !== revision) latest = new Atlas(await get("map", {}, signal), revision);
  return latest;
}

class Atlas {
  constructor({ ids, x, y, groups, names }, revision) {
    Object.assign(this, { ids, names, revision });
    [this.x, this.y, this.groups] = [
      Float32Array.from(x),
      Float32Array.from(y),
      Int8Array.from(groups),
    ];
    this.labels = (ids.length < LABELLED ? [] : names).map((name, group) => ({
      name,
      group,
      place: this.#heart(group),
    }));
  }

  /** Less any track that the map does not have. */
  pointsOf(tracks) {
    this.points ??= new Map(this.ids.map((id, point) => [id, point]));
    return tracks.map((track) => this.points.get(track?.id)).filter((point) => point >= 0);
  }

  /** The point nearest to a place on the screen and within reach of it, or -1. */
  nearest(camera, left, top, reach) {
    const [[x, y], [across, down]] = [camera.toMap(left, top), camera.scale];
    let [best, least] = [-1, reach ** 2];
    for (let point = 0; point < this.x.length; point++) {
      const squared = ((this.x[point] - x) * across) ** 2 + ((this.y[point] - y) * down) ** 2;
      if (squared < least) [best, least] = [point, squared];
    }
    return best;
  }

  /** Where a group is thickest: its mean may lie between two of its islands. */
  #heart(group) {
    const cells = Array.from({ length: (GRID + 1) ** 2 }, () => ({ count: 0, x: 0, y: 0 }));
    this.groups.forEach((own, point) => {
      if (own !== group) return;
      const [x, y] = [this.x[point], this.y[point]];
      const cell = cells[Math.round(y * GRID) * (GRID + 1) + Math.round(x * GRID)];
      cell.count += 1;
      cell.x += x;
      cell.y += y;
    });
    const { count, x, y } = cells.reduce((best, cell) => (cell.count > best.count ? cell : best));
    return [x / count, y / count];
  }
}
