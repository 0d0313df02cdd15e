// The ways out for a playlist: a file, or a player that is set up.

import { get, post, url } from "../common/api.js";
import { fill, h } from "../common/dom.js";
import { counted } from "../common/format.js";
import { icon } from "../common/icons.js";
import { complain, notify } from "../common/notices.js";

const FORMATS = { m3u8: "most players", xspf: "VLC", pls: "older players" };

export function saveMenu(name, tracks) {
  const track = tracks.map(({ id }) => id);
  const download = ([suffix, use]) =>
    h(
      "a",
      { href: url(`playlist.${suffix}`, { track }), download: `${name}.${suffix}` },
      `Download ${suffix.toUpperCase()}`,
      h("small", {}, use),
    );
  const players = h("div", { className: "players" });
  const items = h("div", { className: "items" }, Object.entries(FORMATS).map(download), players);
  const summary = h("summary", { className: "button" }, icon("download"), h("span", {}, "Save"));
  const menu = h("details", { className: "menu" }, summary, items);

  async function send(player, body, where) {
    notify("Sending…");
    const { sent, left_out: leftOut } = await post(`players/${player}`, { track, ...body });
    const rest = leftOut ? `, which does not have the other ${leftOut}` : "";
    notify(`Sent ${counted(sent, "track")} to ${where}${rest}.`);
  }
  const item = (label, hint, ...how) =>
    h(
      "button",
      { type: "button", onclick: () => send(...how).catch(complain) },
      label,
      h("small", {}, hint),
    );

  menu.ontoggle = async () => {
    if (!menu.open) return;
    const { mpd, subsonic } = await get("players").catch(() => ({}));
    fill(
      players,
      mpd && item("Send to MPD", "adds to its queue", "mpd", {}, "MPD"),
      subsonic &&
        item("Send to Subsonic", "replaces any of this name", "subsonic", { name }, "the server"),
    );
  };
  items.onclick = () => close(menu);
  menu.onkeydown = ({ key }) => key === "Escape" && close(menu);
  return menu;
}

function close(menu) {
  menu.open = false;
  menu.firstChild.focus();
}

addEventListener("pointerdown", ({ target }) => {
  const menu = document.querySelector(".menu[open]");
  if (menu && !menu.contains(target)) menu.open = false;
});
