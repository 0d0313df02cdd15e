// The page's one audio element, and the list that it plays through.

import { get, trackRoute, url } from "../common/api.js";
import { notify } from "../common/notices.js";

const RESTART_SECONDS = 3;
const MAX_FAILURES = 3;

/** Fires "change" when the track changes, starts or stops, and "time" as it moves on. */
class Player extends EventTarget {
  track = null;
  #audio = new Audio();
  #queue = [];
  #place = 0;
  #converted = false;
  #failures = 0;

  constructor() {
    super();
    const on = (name, listener) => this.#audio.addEventListener(name, listener);
    const relay = (name) => () => this.dispatchEvent(new Event(name));
    on("play", relay("change"));
    on("pause", relay("change"));
    on("timeupdate", relay("time"));
    on("playing", () => (this.#failures = 0));
    on("ended", () => this.next());
    on("error", () => this.#recover());
  }

  get playing() {
    return !this.#audio.paused && !this.#audio.error;
  }

  get time() {
    return this.#audio.currentTime;
  }

  set volume(share) {
    this.#audio.volume = share ** 2; // nearer to how loud it seems
  }

  /** Play a track of a list, which may be edited meanwhile. The current one pauses or resumes. */
  choose(track, queue = [track]) {
    this.#queue = queue;
    if (track.id === this.track?.id) this.toggle();
    else this.#load(track);
  }

  playAll(queue) {
    if (!queue.length) return;
    this.#queue = queue;
    this.#load(queue[0]);
  }

  toggle() {
    if (this.playing) this.#audio.pause();
    else if (this.#audio.error) this.#load(this.track);
    else if (this.track) this.#resume();
  }

  seek(seconds) {
    if (this.track) this.#audio.currentTime = Math.max(0, Math.min(seconds, this.track.duration));
  }

  next() {
    const found = this.#find();
    // If it has been taken out of the list, its place is now another's.
    const track = this.#queue[found < 0 ? this.#place : found + 1];
    if (track) this.#load(track);
  }

  previous() {
    const track = this.#queue[this.#find() - 1];
    if (track && this.time < RESTART_SECONDS) this.#load(track);
    else this.seek(0);
  }

  #find() {
    return this.#queue.findIndex((track) => track.id === this.track?.id);
  }

  #load(track, { convert = false, from = 0 } = {}) {
    this.track = track;
    this.#place = Math.max(0, this.#find());
    this.#converted = convert;
    this.#audio.src = url(trackRoute(track.id, "audio"), { convert: convert || null });
    this.#audio.currentTime = from;
    this.#resume();
    this.dispatchEvent(new Event("change"));
  }

  #resume() {
    this.#audio.play().catch(() => {}); // overtaken by another track, or left to #recover
  }

  /** This browser may lack the format, or be fussier than the server about damage. */
  async #recover() {
    const { track } = this;
    if (!this.#converted) return this.#load(track, { convert: true, from: this.time });
    this.dispatchEvent(new Event("change"));
    const cause = await get(trackRoute(track.id)).then(
      () => "its file is gone or damaged",
      (error) => error.message,
    );
    notify(`“${track.title}” cannot be played: ${cause}.`, "problem");
    if (track === this.track && ++this.#failures < MAX_FAILURES) this.next();
  }
}

export const player = new Player();
