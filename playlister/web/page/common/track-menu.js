// What can be done with any track, or with any list of them.

import { player } from "../player/player.js";
import { queue } from "../player/queue.js";
import { startTrackRadio } from "../player/radio.js";
import { isNever, setNever } from "./feedback.js";
import { counted } from "./format.js";
import { albumLink, artistLink } from "./links.js";
import { complain, notify } from "./notices.js";
import { go, link } from "./router.js";

/** `tracks` gives them, or a promise of them. */
export function queueItems(tracks) {
  const add = (method, where) => async () => {
    const found = await Promise.resolve(tracks()).catch(complain);
    if (!found?.length) return;
    queue[method](found);
    const what = found.length > 1 ? counted(found.length, "track") : `“${found[0].title}”`;
    notify(`${what} will play ${where}.`);
  };
  return [
    { icon: "queue-next", label: "Play next", action: add("addNext", "next") },
    { icon: "queue", label: "Add to queue", action: add("addLast", "at the end of the queue") },
  ];
}

/** `own` are the items of the list that the track is in. */
export function trackMenu(track, own = []) {
  const goTo = (address) => () => go(address);
  const [artist] = track.artists ?? [];
  return [
    ...queueItems(() => [track]),
    { icon: "radio", label: "Start radio", action: () => startTrackRadio(track) },
    { icon: "list", label: "Make a playlist", action: goTo(link("playlist", { seed: track.id })) },
    artist && { icon: "artist", label: "Go to artist", action: goTo(artistLink(artist)) },
    track.album_id && {
      icon: "album",
      label: "Go to album",
      action: goTo(albumLink({ id: track.album_id })),
    },
    ...own,
    isNever(track)
      ? { icon: "never", label: "Allow again", action: () => setNever(track, false) }
      : { icon: "never", label: "Never play", action: () => ruleOut(track) },
  ];
}

async function ruleOut(track) {
  if (!(await setNever(track, true))) return;
  const isIt = (entry) => entry.track.id === track.id;
  if (queue.coming.some(isIt)) queue.setComing(queue.coming.filter((entry) => !isIt(entry)));
  if (player.playing && isIt(queue.current) && queue.coming.length) player.next();
}
