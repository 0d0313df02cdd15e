// Short messages that come and go.

import { h } from "./dom.js";
import { capitalised } from "./format.js";

const ACTION_MS = 12_000;

/** `action` is a button's label and function. `undo` is the function of an Undo button. */
export function notify(text, { undo, action = undo && ["Undo", undo], className = "" } = {}) {
  const [label, act] = action ?? [];
  const onclick = () => {
    notice.remove();
    act();
  };
  const button = action && h("button", { type: "button", title: "Key: u", onclick }, label);
  const notice = h("p", { className }, h("span", {}, capitalised(text)), button);
  document.querySelector("#notices").replaceChildren(notice);
  const expire = () =>
    notice.matches(":hover, :focus-within") ? setTimeout(expire, 1000) : notice.remove();
  setTimeout(expire, action ? ACTION_MS : 3000 + 50 * text.length);
}

export const warn = (text) => notify(text, { className: "problem" });

export const wasAborted = (error) => error.name === "AbortError";

/** For a promise's `catch`. A request that a newer one overtook is no failure. */
export function complain(error) {
  if (!wasAborted(error)) warn(error.message);
}
