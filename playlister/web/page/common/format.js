// Numbers and tags as people read them.

/** 3:05, or 1:02:03. */
export function clock(seconds) {
  const whole = Math.round(seconds);
  const [hours, minutes] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60];
  const two = (number) => String(number).padStart(2, "0");
  return `${hours ? `${hours}:${two(minutes)}` : minutes}:${two(whole % 60)}`;
}

/** 42 min, or 1 h 5 min. */
export function span(seconds) {
  const minutes = Math.max(1, Math.round(seconds / 60));
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export const counted = (count, noun) =>
  `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** A message from the server, as the page shows it. */
export const sentence = (text) => capitalised(text).replace(/[.?]?$/, (end) => end || ".");

/** The artist and album, or for an untagged track its folder. */
export const byline = (track) => dotted(track.artist, track.album) || track.folder;

export function summary(tracks) {
  const seconds = tracks.reduce((sum, track) => sum + track.duration, 0);
  return dotted(counted(tracks.length, "track"), span(seconds));
}
