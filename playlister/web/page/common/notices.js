// Short messages that come and go.

import { h } from "./dom.js";
import { capitalised } from "./format.js";

export function notify(text, className = "") {
  const notice = h("p", { className }, capitalised(text));
  document.querySelector("#notices").replaceChildren(notice);
  setTimeout(() => notice.remove(), 3000 + 50 * text.length);
}

export const wasAborted = (error) => error.name === "AbortError";

/** For a promise's `catch`. A request that a newer one overtook is no failure. */
export function complain(error) {
  if (!wasAborted(error)) notify(error.message, "problem");
}
