// Building elements. Strings only ever become text nodes, so a tag cannot be markup.

/** An element with these properties; any child that is null, false or "" is left out. */
export function h(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat().filter(Boolean));
}

/** What a view shows when it has nothing else. */
export function emptyState(heading, advice, ...more) {
  return h("div", { className: "empty" }, h("h2", {}, heading), h("p", {}, advice), ...more);
}

/** A source of signals, each of which aborts the one before. */
export function latestOnly(parent) {
  let controller;
  parent?.addEventListener("abort", () => controller?.abort());
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
