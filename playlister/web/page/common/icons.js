// Icons on a grid of 24, and the buttons that are made of them.

import { h } from "./dom.js";

const THUMB =
  "M7 11v9H4v-9zM7 11l4-7c1.7 0 2.6 1.2 2.3 2.8L12.8 10H18a2 2 0 0 1 2 2.4l-1.2 6a2 2 0 0 1-2 1.6H7";
const circle = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** Six teeth, each of four corners. */
function gear() {
  const corners = Array.from({ length: 24 }, (_, n) => {
    const [turn, radius] = [
      [-19, 6.4],
      [-11, 8.8],
      [11, 8.8],
      [19, 6.4],
    ][n % 4];
    const angle = ((60 * Math.floor(n / 4) + turn) * Math.PI) / 180;
    return [12 + radius * Math.sin(angle), 12 - radius * Math.cos(angle)];
  });
  return `M${corners.join(" ")}z`;
}

const PATHS = {
  play: "M8 5.5v13l10.5-6.5z",
  pause: "M7.5 5.5h2v13h-2zM14.5 5.5h2v13h-2z",
  next: "M6 6.5v11l8.5-5.5zM18 6v12",
  previous: "M18 6.5v11L9.5 12zM6 6v12",
  volume: "M4 10v4h3l5 4V6l-5 4zM15.5 9.5a4 4 0 0 1 0 5M18 7a7.5 7.5 0 0 1 0 10",
  home: "M5 4v16M10 4v16M14.5 5l5 14.5",
  similar: circle(9, 12, 5.5) + circle(15, 12, 5.5),
  list: "M4 6h16M4 12h9M4 18h7M19.5 17.5V11" + circle(17.25, 17.5, 2.25),
  map: "M4 6.5l5-2 6 2 5-2v13l-5 2-6-2-5 2zM9 4.5v13M15 6.5v13",
  journey: circle(6, 18, 2) + circle(18, 6, 2) + "M8 18h7a3 3 0 0 0 0-6H9a3 3 0 0 1 0-6h7",
  like: THUMB,
  dislike: THUMB,
  swap: "M19.5 11a7.5 7.5 0 0 0-13.5-3.5M4.5 13a7.5 7.5 0 0 0 13.5 3.5M5.5 4v4h4M18.5 20v-4h-4",
  close: "M6.5 6.5l11 11M17.5 6.5l-11 11",
  grip: "M6 9.5h12M6 14.5h12",
  download: "M12 4v11M7.5 11l4.5 4.5 4.5-4.5M5 19.5h14",
  plus: "M12 6v12M6 12h12",
  minus: "M6 12h12",
  more: circle(5.5, 12, 0.8) + circle(12, 12, 0.8) + circle(18.5, 12, 0.8),
  artist: circle(12, 8.5, 3.75) + "M5 20a7 6 0 0 1 14 0",
  album: circle(12, 12, 8.25) + circle(12, 12, 2.25),
  radio:
    circle(12, 12, 1.3) +
    "M8.2 8.2a5.4 5.4 0 0 0 0 7.6M15.8 8.2a5.4 5.4 0 0 1 0 7.6" +
    "M5.3 5.6a9.3 9.3 0 0 0 0 12.8M18.7 5.6a9.3 9.3 0 0 1 0 12.8",
  endless:
    "M12 12C10 9 8.5 8 6.8 8a4 4 0 0 0 0 8c1.7 0 3.2-1 5.2-4s3.5-4 5.2-4a4 4 0 0 1 0 8c-1.7 0-3.2-1-5.2-4",
  queue: "M4 6.5h16M4 12h16M4 17.5h8M16 15v5l4-2.5z",
  "queue-next": "M12 6.5h8M4 12h16M4 17.5h16M4 4v5l4-2.5z",
  never: circle(12, 12, 8) + "M6.5 6.5l11 11",
  up: "M12 20V9M7.5 13L12 8.5l4.5 4.5M5 4.5h14",
  undo: "M8 5L4 9l4 4M4 9h10.5a5 5 0 0 1 0 10H9",
  back: "M14.5 6l-6 6 6 6",
  forward: "M9.5 6l6 6-6 6",
  settings: gear() + circle(12, 12, 2.75),
  fit: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
};

export function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.classList.add("icon", `icon-${name}`);
  svg.ariaHidden = "true";
  path.setAttribute("d", PATHS[name]);
  svg.append(path);
  return svg;
}

export function iconButton(name, label, onclick, className = "") {
  const properties = { type: "button", ariaLabel: label, title: label, onclick };
  return h("button", { ...properties, className: `round ${className}` }, icon(name));
}

/** With an icon and a label. `action` is a function, or the address to go to. */
export function button(name, label, action, className = "") {
  const isLink = typeof action === "string";
  const properties = isLink ? { href: action } : { type: "button", onclick: action };
  properties.className = `button ${className}`;
  return h(isLink ? "a" : "button", properties, icon(name), h("span", {}, label));
}
