// Which part of the map is in view. The map is a square from 0 to 1; the screen is in CSS pixels.

const MARGIN = 48;
const MAX_STRETCH = 1.5;
const MAX_ZOOM = 500;

export class Camera {
  x = 0.5;
  y = 0.5;
  zoom = 1;
  width = 1;
  height = 1;

  /** Pixels to a unit of the map, across and down. It is stretched a little, to fill the view. */
  get scale() {
    const room = [this.width, this.height].map(
      (pixels) => pixels - 2 * Math.min(MARGIN, pixels / 12),
    );
    return room.map((pixels) => this.zoom * Math.min(pixels, MAX_STRETCH * Math.min(...room)));
  }

  toScreen(x, y) {
    const [across, down] = this.scale;
    return [(x - this.x) * across + this.width / 2, (y - this.y) * down + this.height / 2];
  }

  toMap(left, top) {
    const [across, down] = this.scale;
    return [(left - this.width / 2) / across + this.x, (top - this.height / 2) / down + this.y];
  }

  look(x, y, zoom) {
    const within = (value, low, high) => Math.max(low, Math.min(high, value));
    [this.x, this.y, this.zoom] = [within(x, 0, 1), within(y, 0, 1), within(zoom, 0.8, MAX_ZOOM)];
  }

  /** Look at these places, and no closer than this zoom. */
  frame(xs, ys, closest) {
    const middle = (values) => (Math.max(...values) + Math.min(...values)) / 2;
    const span = Math.max(...[xs, ys].map((values) => Math.max(...values) - Math.min(...values)));
    const zoom = Math.min(closest, 0.8 / span);
    if (zoom > 1) this.look(middle(xs), middle(ys), zoom);
  }

  pan(right, down) {
    this.look(...this.toMap(this.width / 2 - right, this.height / 2 - down), this.zoom);
  }

  /** What is at this place on the screen stays there. */
  zoomAt(factor, left = this.width / 2, top = this.height / 2) {
    const held = this.toMap(left, top);
    this.look(this.x, this.y, this.zoom * factor);
    const [movedLeft, movedTop] = this.toScreen(...held);
    this.pan(left - movedLeft, top - movedTop);
  }
}
