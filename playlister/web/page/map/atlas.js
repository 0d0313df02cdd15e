// The map's tracks, in typed arrays. A point is an index into them.

import { get } from "../common/api.js";

const GRID = 12;

let latest;

/** Fetched again only once the library has changed. */
export async function loadAtlas(revision, signal) {
  if (latest?.revision !== revision) latest = new Atlas(await get("map", {}, signal), revision);
  return latest;
}

class Atlas {
  constructor({ ids, x, y, groups, names }, revision) {
    Object.assign(this, { ids, names, revision });
    [this.x, this.y, this.groups] = [Float32Array.from(x), Float32Array.from(y), Int8Array.from(groups)];
    this.extent = [x, y].map((values) => 2 * values.reduce((most, value) => Math.max(most, value - 0.5), 0));
    this.labels = names.map((name, group) => ({ name, group, place: this.#heart(group) }));
  }

  /** The point of a track, or -1. */
  find(track) {
    this.points ??= new Map(this.ids.map((id, point) => [id, point]));
    return this.points.get(track?.id) ?? -1;
  }

  /** The point nearest to a place and within reach of it, or -1. */
  nearest(x, y, reach) {
    let [best, least] = [-1, reach ** 2];
    for (let point = 0; point < this.x.length; point++) {
      const squared = (this.x[point] - x) ** 2 + (this.y[point] - y) ** 2;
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
