// The library's state, kept up to date. "status" follows each look, and "change" new tracks.

import { get } from "./api.js";

const BUSY_MS = 1000;
const IDLE_MS = 4000;

const UNKNOWN = { tracks: 0, words: [], aspects: [], avoid: {} };

export const library = Object.assign(new EventTarget(), UNKNOWN);

export async function watchLibrary() {
  if (!document.hidden || !library.revision) {
    const { revision, indexing } = library;
    const lost = (error) => ({ problem: error.message });
    Object.assign(library, await get("status").catch(lost));
    library.dispatchEvent(new Event("status"));
    if (library.revision !== revision || (indexing && !library.indexing)) {
      library.dispatchEvent(new Event("change"));
    }
  }
  setTimeout(watchLibrary, library.indexing ? BUSY_MS : IDLE_MS);
}
