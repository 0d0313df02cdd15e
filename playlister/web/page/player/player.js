// Plays the queue's current track, and loads the next one meanwhile.

import { get, trackRoute } from "../common/api.js";
import { notify, warn } from "../common/notices.js";
import { recall, remember } from "../common/storage.js";
import { Deck } from "./deck.js";
import { queue } from "./queue.js";

const RESTART_SECONDS = 3;
const MAX_FAILURES = 3;

/**
 * Fires "change" when the track changes, starts or stops, and "time" as it moves on.
 * "sound" is fired when an entry is heard, "leave" when the listener moves on from it, and "finish"
 * when it has played out. Each has the entry as its detail. "end" says that no track follows.
 */
class Player extends EventTarget {
  #entry = null;
  #deck = null;
  #ahead = null;
  #isStarting = false;
  #isWaiting = false;
  #failures = 0;

  constructor() {
    super();
    queue.addEventListener("change", () => this.#keepUp());
  }

  get track() {
    return this.#entry?.track ?? null;
  }

  get playing() {
    return this.#deck?.playing ?? false;
  }

  get time() {
    return this.#deck?.time ?? 0;
  }

  /** Take up the queue of the last visit, paused where it was left. */
  restore() {
    const position = recall("position");
    if (!queue.current) return;
    this.#load(position?.id === queue.current.track.id ? Number(position.seconds) || 0 : 0);
  }

  /** Play a list from one of its tracks. If that is the current one, it pauses or resumes. */
  choose(track, tracks = [track], source = null) {
    if (track.id === this.track?.id) return this.toggle();
    const place = tracks.findIndex(({ id }) => id === track.id);
    this.playAll(tracks, source, place);
  }

  /** The list takes the queue's place. */
  playAll(tracks, source = null, place = 0) {
    if (!tracks.length) return;
    this.#offerUndo();
    if (tracks[place].id !== this.track?.id) this.#leave();
    this.#start(() => queue.replace(tracks, place, source));
  }

  /** Start a new queue with the current track, which plays on from where it is. */
  playOn(source) {
    this.#offerUndo();
    queue.replace([this.track], 0, source);
    if (!this.playing) this.toggle();
  }

  /** Play another entry of the queue. */
  jump(entry) {
    if (entry === this.#entry) return this.toggle();
    if (queue.coming.includes(entry)) this.#leave();
    this.#start(() => queue.goTo(entry));
  }

  toggle() {
    this.#isWaiting = false;
    if (this.playing) this.#deck.pause();
    else if (this.#deck?.ended && queue.coming.length) this.next();
    else if (this.#deck) {
      if (this.#deck.hasFailed) this.#load(this.time);
      this.#deck.play();
    }
  }

  seek(seconds) {
    if (!this.#deck) return;
    this.#deck.time = seconds;
    this.#notePosition();
  }

  next() {
    if (queue.coming.length) this.jump(queue.coming[0]);
    else if (this.#entry) this.dispatchEvent(new Event("end"));
  }

  /** Move on as soon as the queue has another track. */
  awaitNext() {
    this.#isWaiting = true;
    this.#keepUp();
  }

  previous() {
    const entry = queue.entries[queue.place - 1];
    if (entry && this.time < RESTART_SECONDS) this.jump(entry);
    else this.seek(0);
  }

  /** Before the queue is replaced. One that the listener has built up can be had back. */
  #offerUndo() {
    const [before, time] = [queue.state, this.time];
    const undo = () => this.#start(() => queue.restore(before), time);
    if (queue.edited && queue.coming.length) notify("The queue was replaced.", { undo });
  }

  #leave() {
    if (this.#entry && !this.#deck.hasFailed && !this.#deck.ended) this.#tell("leave");
  }

  #start(changeQueue, from = 0) {
    [this.#isStarting, this.#isWaiting] = [true, false];
    changeQueue();
    this.#isStarting = false;
    this.#load(from);
    this.#deck.play();
  }

  #keepUp() {
    if (this.#isStarting || !queue.current) return;
    if (queue.current !== this.#entry) {
      // The same track in a new queue, as when a radio starts from it, plays on.
      if (queue.current.track.id === this.track?.id) this.#entry = queue.current;
      else this.#load();
    }
    if (this.#isWaiting && queue.coming.length) this.next();
    else if (this.playing) this.#loadAhead();
  }

  #load(from = 0) {
    const { track } = (this.#entry = queue.current);
    const isReady = this.#ahead?.track.id === track.id && !this.#ahead.hasFailed && !from;
    this.#deck?.close();
    const deck = (this.#deck = isReady ? this.#ahead : new Deck(track, from));
    if (isReady) this.#ahead = null;

    const on = (name, listener) => deck.addEventListener(name, listener);
    for (const name of ["play", "pause"]) on(name, () => this.#tell("change"));
    on("timeupdate", () => this.#tell("time"));
    on("timeupdate", () => deck.isWanted && this.#notePosition());
    on("playing", () => {
      this.#failures = 0;
      this.#tell("sound");
      this.#loadAhead();
    });
    on("ended", () => {
      this.#tell("finish");
      this.next();
    });
    on("failure", () => this.#giveUp(deck));
    this.#tell("change");
  }

  #loadAhead() {
    const track = queue.coming[0]?.track;
    if (track?.id === this.#ahead?.track.id) return;
    this.#ahead?.close();
    this.#ahead = track ? new Deck(track) : null;
  }

  async #giveUp(deck) {
    this.#tell("change");
    if (!deck.isWanted) return;
    // This route opens the file too, and unlike an audio element it can tell us what is wrong.
    const cause = await get(trackRoute(deck.track.id, "loudness")).then(
      () => "its file is damaged, or the browser has no sound device",
      (error) => error.message,
    );
    warn(`“${deck.track.title}” cannot be played: ${cause}.`);
    if (deck === this.#deck && ++this.#failures < MAX_FAILURES && queue.coming.length) this.next();
  }

  #notePosition() {
    remember("position", { id: this.track.id, seconds: this.time });
  }

  #tell(name) {
    this.dispatchEvent(new CustomEvent(name, { detail: this.#entry }));
  }
}

export const player = new Player();
