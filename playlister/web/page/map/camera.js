// Which part of the map is in view. The map is a square from 0 to 1; the screen is in CSS pixels.

const MARGIN = 56;
const MAX_ZOOM = 500;

export class Camera {
  x = 0.5;
  y = 0.5;
  zoom = 1;
  width = 1;
  height = 1;

  /** `extent` is the width and height that the tracks take up, about the centre. */
  constructor(extent) {
    this.extent = extent.map((side) => Math.max(side, 0.1));
  }

  /** Pixels to a unit of the map. */
  get scale() {
    const room = (pixels) => pixels - 2 * Math.min(MARGIN, pixels / 16);
    return this.zoom * Math.min(room(this.width) / this.extent[0], room(this.height) / this.extent[1]);
  }

  toScreen(x, y) {
    const { scale } = this;
    return [(x - this.x) * scale + this.width / 2, (y - this.y) * scale + this.height / 2];
  }

  toMap(left, top) {
    const { scale } = this;
    return [(left - this.width / 2) / scale + this.x, (top - this.height / 2) / scale + this.y];
  }

  look(x, y, zoom) {
    const within = (value, low, high) => Math.max(low, Math.min(high, value));
    [this.x, this.y, this.zoom] = [within(x, 0, 1), within(y, 0, 1), within(zoom, 0.8, MAX_ZOOM)];
  }

  pan(across, down) {
    this.look(this.x - across / this.scale, this.y - down / this.scale, this.zoom);
  }

  /** What is at this place on the screen stays there. */
  zoomAt(factor, left = this.width / 2, top = this.height / 2) {
    const held = this.toMap(left, top);
    this.look(this.x, this.y, this.zoom * factor);
    const [movedLeft, movedTop] = this.toScreen(...held);
    this.pan(left - movedLeft, top - movedTop);
  }
}
