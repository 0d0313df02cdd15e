// One track in an audio element of its own, so that it can load while another plays.

import { get, trackRoute, url } from "../common/api.js";
import { Volume } from "./volume.js";

/** Fires the element's "play", "pause", "playing", "timeupdate" and "ended", and "failure". */
export class Deck extends EventTarget {
  /** Whether it should be sounding, though it may be loading or have failed. */
  isWanted = false;
  hasFailed = false;
  #audio = Object.assign(new Audio(), { preload: "auto" });
  #closing = new AbortController();
  #volume;

  constructor(track, from = 0) {
    super();
    this.track = track;
    const { signal } = this.#closing;
    const on = (name, listener) => this.#audio.addEventListener(name, listener, { signal });
    for (const name of ["play", "pause", "playing", "timeupdate", "ended"]) {
      on(name, () => this.dispatchEvent(new Event(name)));
    }
    on("error", () => this.#recover());
    // The index's figure serves until the server has read the file's tags and found its peak.
    this.#volume = new Volume(this.#audio, Math.min(0, track.gain ?? 0), signal);
    get(trackRoute(track.id, "loudness"), {}, signal).then(
      ({ gain }) => this.#volume.setGain(gain),
      () => {},
    );
    this.#load(from, { convert: null });
  }

  get playing() {
    return !this.#audio.paused && !this.hasFailed;
  }

  get ended() {
    return this.#audio.ended;
  }

  get time() {
    return this.#audio.currentTime;
  }

  set time(seconds) {
    this.#audio.currentTime = Math.max(0, Math.min(seconds, this.track.duration));
  }

  play() {
    this.isWanted = true;
    this.#volume.apply();
    this.#audio.play().catch(() => {}); // overtaken by a pause, or left to #recover
  }

  pause() {
    this.isWanted = false;
    this.#audio.pause();
  }

  /** Also ends its download, which holds one of the server's streams. */
  close() {
    this.#closing.abort();
    this.#audio.removeAttribute("src");
    this.#audio.load();
  }

  #load(from, values) {
    this.#audio.src = url(trackRoute(this.track.id, "audio"), values);
    this.#audio.currentTime = from;
  }

  /** This browser may lack the format, or be fussier than the server about damage. */
  #recover() {
    if (this.#audio.src.endsWith("convert=true")) {
      this.hasFailed = true;
      this.dispatchEvent(new Event("failure"));
    } else {
      this.#load(this.time, { convert: true });
      if (this.isWanted) this.play();
    }
  }
}
