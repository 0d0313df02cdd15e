// What has played, what is on and what comes next. The browser keeps it between visits.
//
// An entry is a `track` and its `origin`: a "list" that was played, the "listener" or the "radio".

import { recall, remember } from "../common/storage.js";

const KEPT_BEHIND = 500;

/** Fires "change". `source` has the `name` and `href` of the list that it was filled from. */
class Queue extends EventTarget {
  entries = [];
  place = 0;
  source = null;
  /** Whether the listener has changed it, so that it is more than a copy of its source. */
  edited = false;

  get current() {
    return this.entries[this.place];
  }

  get coming() {
    return this.entries.slice(this.place + 1);
  }

  /** What `restore` takes. */
  get state() {
    const { entries, place, source, edited } = this;
    return { entries: [...entries], place, source, edited };
  }

  restore({ entries, place, source, edited }) {
    Object.assign(this, { entries, place, source, edited });
    this.#changed();
  }

  replace(tracks, place, source, origin = "list") {
    this.restore({ entries: entriesOf(tracks, origin), place, source, edited: false });
  }

  goTo(entry) {
    this.entries.splice(0, Math.max(0, this.entries.indexOf(entry) - KEPT_BEHIND));
    this.place = this.entries.indexOf(entry);
    this.#changed();
  }

  addNext(tracks) {
    this.insert(this.place + 1, ...entriesOf(tracks, "listener"));
  }

  /** At the end, but before the tracks that the radio has lined up. */
  addLast(tracks) {
    const last = this.coming.findLastIndex(({ origin }) => origin !== "radio");
    this.insert(this.place + 2 + last, ...entriesOf(tracks, "listener"));
  }

  insert(place, ...entries) {
    this.#edit(() => this.entries.splice(place, 0, ...entries));
  }

  /** A radio's track that is moved becomes the listener's, so that a skip leaves it there. */
  move(from, to) {
    if (from === to) return this.#changed();
    this.entries[from].origin = "listener";
    this.#edit(() => this.entries.splice(to, 0, ...this.entries.splice(from, 1)));
  }

  /** Any entry but the current one. */
  remove(isUnwanted) {
    const { current } = this;
    this.#edit(() => (this.entries = this.entries.filter((e) => e === current || !isUnwanted(e))));
  }

  /** The radio's own changes, which do not count as edits. */
  setComing(entries) {
    this.entries.splice(this.place + 1, Infinity, ...entries);
    this.#changed();
  }

  /** The list at `href` now has these tracks. An unedited copy of it keeps up. */
  follow(href, tracks) {
    if (this.edited || this.source?.href !== href || !this.current) return;
    const played = new Set(this.entries.slice(0, this.place + 1).map(({ track }) => track.id));
    const place = tracks.findIndex(({ id }) => id === this.current.track.id);
    const rest = place < 0 ? tracks.filter(({ id }) => !played.has(id)) : tracks.slice(place + 1);
    const picks = this.coming.filter(({ origin }) => origin === "radio");
    this.setComing([...entriesOf(rest, "list"), ...picks]);
  }

  #edit(change) {
    const { current } = this;
    change();
    this.place = Math.max(0, this.entries.indexOf(current));
    this.edited = true;
    this.#changed();
  }

  #changed() {
    remember("queue", this.state);
    this.dispatchEvent(new Event("change"));
  }
}

export const entriesOf = (tracks, origin) => tracks.map((track) => ({ track, origin }));

export const queue = new Queue();

const kept = recall("queue");
if (kept?.entries?.[kept.place]?.track?.id) Object.assign(queue, kept);
