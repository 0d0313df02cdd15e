// Drawing the tracks. A canvas is too slow at 100,000 circles, so a crowd is written as pixels.

const CROWD = 3000;
const FADED = 0.12;

/** `colours` has one for the ungrouped and then each group's; any group but `only` fades. */
export function drawDots(context, atlas, camera, colours, only) {
  const ratio = context.canvas.width / camera.width;
  const [across, down] = camera.scale.map((pixels) => pixels * ratio);
  const [left, top] = camera.toScreen(0, 0).map((pixels) => pixels * ratio);
  const { width, height } = context.canvas;
  const radius = ratio * dotRadius(atlas, camera);

  const seen = new Int32Array(atlas.x.length);
  let count = 0;
  for (let point = 0; point < seen.length; point++) {
    const x = left + atlas.x[point] * across;
    const y = top + atlas.y[point] * down;
    if (x > -radius && x < width + radius && y > -radius && y < height + radius)
      seen[count++] = point;
  }
  const opacities = colours.map((_, n) => (only === null || only === n - 1 ? 1 : FADED));
  const scene = {
    atlas,
    points: seen.subarray(0, count),
    left,
    top,
    across,
    down,
    radius,
    colours,
    opacities,
  };
  context.resetTransform();
  (count > CROWD ? writePixels : drawCircles)(context, scene);
  context.scale(ratio, ratio);
}

/** In CSS pixels: a share of the room that each track has. */
export function dotRadius(atlas, camera) {
  const [across, down] = camera.scale;
  return Math.max(0.75, Math.min(8, 0.16 * Math.sqrt((across * down) / atlas.x.length)));
}

function drawCircles(
  context,
  { atlas, points, left, top, across, down, radius, colours, opacities },
) {
  context.clearRect(0, 0, context.canvas.width, context.canvas.height);
  for (const point of points) {
    context.fillStyle = colours[atlas.groups[point] + 1];
    context.globalAlpha = 0.85 * opacities[atlas.groups[point] + 1];
    context.beginPath();
    context.arc(
      left + atlas.x[point] * across,
      top + atlas.y[point] * down,
      radius,
      0,
      2 * Math.PI,
    );
    context.fill();
  }
  context.globalAlpha = 1;
}

let image;

function writePixels(
  context,
  { atlas, points, left, top, across, down, radius, colours, opacities },
) {
  const { width, height } = context.canvas;
  if (image?.width !== width || image.height !== height) image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  const inks = Uint32Array.from(colours, (colour, n) => ink(colour, 0.85 * opacities[n]));
  const reach = Math.floor(radius);
  const disc = [];
  for (let row = -reach; row <= reach; row++) {
    for (let column = -reach; column <= reach; column++) {
      if (Math.hypot(row, column) <= radius) disc.push(row * width + column);
    }
  }
  for (const point of points) {
    const x = Math.floor(left + atlas.x[point] * across);
    if (x < reach || x >= width - reach) continue; // it would wrap round to the other side
    const centre = Math.floor(top + atlas.y[point] * down) * width + x;
    const colour = inks[atlas.groups[point] + 1];
    for (const offset of disc) pixels[centre + offset] = colour;
  }
  context.putImageData(image, 0, 0);
}

/** "#rrggbb" as one pixel. */
function ink(colour, opacity) {
  const channels = colour.match(/\w\w/g).map((pair) => parseInt(pair, 16));
  return new Uint32Array(Uint8Array.of(...channels, 255 * opacity).buffer)[0];
}
