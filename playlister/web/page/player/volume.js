// How loud an audio element plays: the listener's volume, times its track's own gain.

import { settings } from "../common/settings.js";

let context;

export class Volume {
  #audio;
  #gain;
  #signal;
  #amplifier = null;

  /** `gain` is in decibels. The server never gives more than the track's peak has room for. */
  constructor(audio, gain, signal) {
    [this.#audio, this.#signal] = [audio, signal];
    settings.addEventListener("change", () => this.apply(), { signal });
    signal.addEventListener("abort", () => this.#amplifier?.disconnect());
    this.setGain(gain);
  }

  setGain(gain) {
    this.#gain = gain;
    this.apply();
  }

  apply() {
    // The square is nearer to how loud it seems.
    const factor = settings.volume ** 2 * (settings.evenLoudness ? 10 ** (this.#gain / 20) : 1);
    this.#audio.volume = Math.min(1, factor);
    if (this.#amplifier) this.#amplifier.gain.value = Math.max(1, factor);
    else if (factor > 1 && navigator.userActivation?.hasBeenActive) this.#amplify();
  }

  /** An element can only be turned down. Web Audio is used only for a track that needs more. */
  async #amplify() {
    context ??= new AudioContext({ latencyHint: "playback" });
    await context.resume(); // until it runs, the track would be silent through it
    if (this.#amplifier || this.#signal.aborted) return;
    this.#amplifier = new GainNode(context);
    context.createMediaElementSource(this.#audio).connect(this.#amplifier);
    this.#amplifier.connect(context.destination);
    this.apply();
  }
}
