// What is drawn over the tracks: the playlist's path, the groups' names and rings.

const STOP_RADIUS = 10;

/** Stops are numbered where there is room. `theme` has the page's colours and font. */
export function drawPath(context, places, theme) {
  context.lineJoin = context.lineCap = "round";
  context.beginPath();
  for (const place of places) context.lineTo(...place);
  stroke(context, theme.paper, 4);
  stroke(context, theme.ink, 1.5);

  const numbered = [];
  for (const place of new Set([places[0], places.at(-1), ...places].filter(Boolean))) {
    const isClear = ([x, y]) => Math.hypot(x - place[0], y - place[1]) > 2 * STOP_RADIUS + 2;
    if (numbered.every(isClear)) numbered.push(place);
    else disc(context, place, 3.5, theme.ink, theme.paper);
  }
  for (const place of numbered) {
    disc(context, place, STOP_RADIUS, theme.ink, theme.paper);
    write(context, places.indexOf(place) + 1, place, `600 10px ${theme.font}`, theme.paper);
  }
}

/** Each label has a name and a place. One that would cover another is left out. */
export function drawLabels(context, labels, theme) {
  const taken = [];
  for (const {
    name,
    place: [x, y],
  } of labels) {
    context.font = `600 14px ${theme.font}`;
    const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
    const half = context.measureText(text).width / 2 + 9;
    if (
      taken.some((other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y) < 26)
    )
      continue;
    taken.push({ x, y, half });
    context.beginPath();
    context.roundRect(x - half, y - 12, 2 * half, 24, 12);
    context.fillStyle = `${theme.paper}d8`;
    context.fill();
    write(context, text, [x, y], context.font, theme.ink);
  }
}

export function drawRing(context, place, radius, colour, theme) {
  context.beginPath();
  context.arc(...place, radius, 0, 2 * Math.PI);
  stroke(context, theme.paper, 6);
  stroke(context, colour, 2.5);
}

function disc(context, place, radius, colour, rim) {
  context.beginPath();
  context.arc(...place, radius, 0, 2 * Math.PI);
  stroke(context, rim, 3);
  context.fillStyle = colour;
  context.fill();
}

function stroke(context, strokeStyle, lineWidth) {
  Object.assign(context, { strokeStyle, lineWidth }).stroke();
}

function write(context, text, [x, y], font, fillStyle) {
  Object.assign(context, { font, fillStyle, textAlign: "center", textBaseline: "middle" });
  context.fillText(text, x, y + 0.5);
}
