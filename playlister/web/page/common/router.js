// Addresses such as #/similar?seed=ID, so that links, reloading and the back button work.
//
// A view is an async function of the address's parameters and a signal that aborts when it is
// left. It returns an element, whose first heading names the page.

import { query } from "./api.js";
import { emptyState, latestOnly } from "./dom.js";
import { sentence } from "./format.js";
import { library } from "./library.js";
import { wasAborted } from "./notices.js";

/** Has the view's `name` and `parameters`, and fires "change". */
export const router = new EventTarget();

export const link = (name, values) => `#/${[name, query(values)].filter(Boolean).join("?")}`;

/** Go to an address. With `quietly` the view stays, and shows the change itself. */
export function go(address, { replace = false, quietly = false } = {}) {
  history[replace ? "replaceState" : "pushState"](null, "", address);
  if (quietly) readAddress();
  else dispatchEvent(new Event("hashchange"));
}

export function startRouter(main, views) {
  const nextSignal = latestOnly();
  // Each place in the history has a key, so that going back finds a list where it was left.
  const scrolls = new Map();
  let shownKey;

  async function show() {
    scrolls.set(shownKey, main.scrollTop);
    if (!history.state?.key) history.replaceState({ ...history.state, key: Math.random() }, "");
    const { key } = history.state;
    readAddress();
    const view = Object.hasOwn(views, router.name) ? views[router.name] : views[""];
    const signal = nextSignal();
    main.ariaBusy = "true";
    const element = await view(router.parameters, signal).catch((error) => {
      if (wasAborted(error)) return null;
      library.addEventListener("change", show, { signal });
      return emptyState("That cannot be shown", sentence(error.message));
    });
    if (signal.aborted) return;
    const hadFocus =
      main.contains(document.activeElement) || document.activeElement.matches("a, body");
    main.replaceChildren(element);
    main.ariaBusy = null;
    main.scrollTop = scrolls.get((shownKey = key)) ?? 0;
    const heading = main.querySelector("h1")?.textContent;
    document.title = heading ? `${heading} · playlister` : "playlister";
    if (hadFocus) main.focus({ preventScroll: true });
  }

  addEventListener("hashchange", show);
  show();
}

function readAddress() {
  const [, name = "", rest] = location.hash.match(/^#\/(\w*)\??(.*)/) ?? [];
  Object.assign(router, { name, parameters: new URLSearchParams(rest) });
  router.dispatchEvent(new Event("change"));
}
