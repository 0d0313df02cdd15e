// The queue, to look through and to rearrange.

import { emptyState, fill, h } from "../common/dom.js";
import { counted, dotted, summary } from "../common/format.js";
import { button, iconButton } from "../common/icons.js";
import { notify } from "../common/notices.js";
import { grip } from "../common/reorder.js";
import { refill, trackRow } from "../common/rows.js";
import { saveButton } from "../common/saving.js";
import { settings } from "../common/settings.js";
import { toggle } from "../common/toggle.js";
import { player } from "./player.js";
import { queue } from "./queue.js";
import { decline, isEndless, setEndless } from "./radio.js";

const STEP = 100; // rows that are added at a time
const MOST_SAVED = 500;

export async function queueView(_, signal) {
  const view = h("div", { className: "view" });
  const [about, now] = [h("p"), h("ol", { className: "tracks" })];
  const coming = section("Up next", "tracks editable", comingRow);
  const played = section("Earlier in the queue", "tracks", (entry) => row(entry));
  const endless = toggle("Keep playing when the queue ends", { onchange: changeEndless });
  const tracks = () => [queue.current, ...queue.coming].map(({ track }) => track);
  const buttons = h(
    "div",
    { className: "buttons" },
    saveButton(() => ({
      name: queue.source?.name ?? "Queue",
      tracks: tracks().slice(0, MOST_SAVED),
    })),
    button("close", "Clear", clear),
    endless,
  );
  const content = [
    h("header", {}, h("h1", {}, "Queue"), about, buttons),
    h("section", {}, h("h2", {}, "Now playing"), now),
    coming.element,
    played.element,
  ];

  function show() {
    if (!queue.current) {
      const advice = "Play something, or choose “Add to queue” in a track’s menu.";
      return fill(view, emptyState("The queue is empty", advice));
    }
    // A row that is replaced in the middle of a drag would lose the pointer.
    if (view.querySelector(".reordering")) return;
    if (!view.contains(now)) fill(view, content);
    const { name, href } = queue.source ?? {};
    const from = name && [href ? h("a", { href }, name) : name, " · "];
    fill(about, from, dotted(summary(tracks()), isEndless() && "then more like it"));
    endless.control.checked = isEndless();
    refill(now, [row(queue.current)]);
    coming.show(queue.coming);
    played.show(queue.entries.slice(0, queue.place).reverse());
  }
  for (const source of [queue, settings]) source.addEventListener("change", show, { signal });
  show();
  return view;
}

const changeEndless = ({ target }) => setEndless(target.checked);

/** A list under a heading, which shows more of its entries when asked. */
function section(heading, className, makeRow) {
  const list = h("ol", { className });
  let [entries, count] = [[], STEP];
  const more = button("plus", "", () => {
    count += STEP;
    show(entries);
  });
  const element = h("section", {}, h("h2", {}, heading), list, more);
  function show(given) {
    entries = given;
    element.hidden = !entries.length;
    more.hidden = entries.length <= count;
    more.lastChild.textContent = `Show ${counted(Math.min(STEP, entries.length - count), "more track")}`;
    refill(list, entries.slice(0, count).map(makeRow));
  }
  return { element, show };
}

function row(entry, options = {}) {
  const { match, ...track } = entry.track;
  const isCurrent = () => entry === queue.current;
  return trackRow(track, { ...options, play: () => player.jump(entry), isCurrent });
}

function comingRow(entry, place) {
  const { track } = entry;
  const move = (_, to) => {
    const from = queue.entries.indexOf(entry);
    if (from > queue.place) queue.move(from, Math.max(queue.place + 1, from + to - place));
  };
  const remove = () => {
    const at = queue.entries.indexOf(entry);
    decline(track);
    queue.remove((other) => other === entry);
    notify(`Removed “${track.title}” from the queue.`, { undo: () => queue.insert(at, entry) });
  };
  return row(entry, {
    before: grip(`Move ${track.title}`, move),
    actions: [iconButton("close", `Remove ${track.title}`, remove)],
    menu: () => [
      place > 0 && { icon: "up", label: "Move to the top", action: () => move(place, 0) },
    ],
  });
}

function clear() {
  const [{ coming, source }, { carryOn }] = [queue, settings];
  setEndless(false);
  queue.setComing([]);
  const undo = () => {
    queue.source = source;
    queue.setComing(coming);
    settings.set("carryOn", carryOn);
  };
  notify("The queue was cleared.", { undo });
}
