// Media keys, headphone buttons and the lock screen.

import { coverUrl } from "../common/cover.js";
import { player } from "./player.js";

export function listenToMediaKeys() {
  const session = navigator.mediaSession;
  if (!session) return;
  const actions = {
    play: () => player.playing || player.toggle(),
    pause: () => player.playing && player.toggle(),
    nexttrack: () => player.next(),
    previoustrack: () => player.previous(),
    seekto: ({ seekTime }) => player.seek(seekTime),
  };
  for (const [name, action] of Object.entries(actions)) session.setActionHandler(name, action);

  player.addEventListener("change", () => {
    const { track, playing } = player;
    if (!track) return;
    session.playbackState = playing ? "playing" : "paused";
    session.metadata = new MediaMetadata({
      title: track.title,
      artist: track.artist ?? "",
      album: track.album ?? "",
      artwork: [{ src: coverUrl(track, 512), sizes: "512x512", type: "image/jpeg" }],
    });
  });
}
