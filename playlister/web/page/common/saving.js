// The ways out for a list of tracks: a file, or a player that is set up.

import { get, post, postForFile } from "./api.js";
import { h } from "./dom.js";
import { counted } from "./format.js";
import { button } from "./icons.js";
import { withMenu } from "./menu.js";
import { complain, notify } from "./notices.js";

const FORMATS = { m3u8: "For most players", xspf: "For VLC", pls: "For older players" };
const KEPT_MS = 60_000; // while the browser asks where to put the file

/** `list` gives the `name` and the `tracks` as they are when the menu opens. */
export function saveButton(list) {
  return withMenu(button("download", "Save"), async () => {
    const { mpd, subsonic } = await get("players").catch(() => ({}));
    const name = [...list().name].slice(0, 80).join("");
    const track = list().tracks.map(({ id }) => id);
    const item = (label, hint, act) => ({ label, hint, action: () => act().catch(complain) });
    return [
      ...Object.entries(FORMATS).map(([suffix, hint]) =>
        item(`Download ${suffix.toUpperCase()}`, hint, () => download(name, suffix, track)),
      ),
      mpd && item("Send to MPD", "Adds to its queue", () => send("mpd", { track }, "MPD")),
      subsonic &&
        item("Send to Subsonic", "Replaces a playlist of this name", () =>
          send("subsonic", { track, name }, "the server"),
        ),
    ];
  });
}

/** The ids go in the request's body, since a proxy refuses an address that is long. */
async function download(name, suffix, track) {
  const href = URL.createObjectURL(await postForFile(`playlist.${suffix}`, { track }));
  h("a", { href, download: `${name}.${suffix}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

async function send(player, body, where) {
  notify("Sending…");
  const { sent, left_out: leftOut } = await post(`players/${player}`, body);
  const rest = leftOut ? `, which does not have the other ${leftOut}` : "";
  notify(`Sent ${counted(sent, "track")} to ${where}${rest}.`);
}
