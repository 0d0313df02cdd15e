// Icons on a grid of 24, and the buttons that are made of them.

import { h } from "./dom.js";

const THUMB =
  "M7 11v9H4v-9zM7 11l4-7c1.7 0 2.6 1.2 2.3 2.8L12.8 10H18a2 2 0 0 1 2 2.4l-1.2 6a2 2 0 0 1-2 1.6H7";
const circle = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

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
