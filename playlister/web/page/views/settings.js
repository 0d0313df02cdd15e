// How music is played, what the listener has said about tracks, and the keys.

import { get } from "../common/api.js";
import { fill, h, latestOnly } from "../common/dom.js";
import { feedback, feedbackButtons, setNever } from "../common/feedback.js";
import { capitalised } from "../common/format.js";
import { button } from "../common/icons.js";
import { library } from "../common/library.js";
import { similarLink } from "../common/links.js";
import { complain } from "../common/notices.js";
import { pageRange, pager } from "../common/pager.js";
import { playIn, refill, trackRow } from "../common/rows.js";
import { MODES, settings } from "../common/settings.js";
import { headed } from "../common/tiles.js";
import { toggle } from "../common/toggle.js";
import { SHORTCUTS } from "../keys.js";
import { isEndless, setEndless } from "../player/radio.js";

const PER_PAGE = 20;
const LISTS = [
  {
    heading: "Never play",
    route: "never",
    advice: "Choose “Never play” in a track’s menu, and no playlist, mix or radio will pick it.",
    rows: ({ tracks }) => tracks.map(neverRow),
  },
  {
    heading: "Likes and dislikes",
    route: "judgements",
    advice: "Like or dislike a similar track, and playlister learns what you mean by “similar”.",
    rows: ({ judgements }) => judgements.map(judgementRow),
  },
];

export async function settingsView(parameters, signal) {
  const lists = await Promise.all(LISTS.map((list) => judged(list, parameters, signal)));
  return h(
    "div",
    { className: "view settings" },
    h("header", {}, h("h1", {}, "Settings")),
    h("section", {}, headed("Playing", playing(signal))),
    lists,
    h("section", {}, headed("Avoided", avoided())),
    h("section", { className: "keys" }, headed("Keys", keys())),
  );
}

function playing(signal) {
  const even = toggle(
    "Even out loudness",
    {
      checked: settings.evenLoudness,
      onchange: ({ target }) => settings.set("evenLoudness", target.checked),
    },
    "Loud tracks are turned down, and quiet ones up.",
  );
  const endless = toggle(
    "Keep playing when the queue ends",
    { checked: isEndless(), onchange: ({ target }) => setEndless(target.checked) },
    "A radio carries on from the last track.",
  );
  settings.addEventListener("change", () => (endless.control.checked = isEndless()), { signal });
  const option = ([value, label]) =>
    h("option", { value, selected: value === settings.mode }, label);
  const onchange = ({ target }) => settings.set("mode", target.value);
  const mode = h(
    "label",
    { className: "field" },
    h("span", {}, "How the radio moves on"),
    h("select", { onchange }, Object.entries(MODES).map(option)),
  );
  return h("div", { className: "panel" }, even, endless, mode);
}

/** One of LISTS, kept up to date. */
async function judged({ heading, route, advice, rows }, parameters, signal) {
  const [list, foot] = [h("ol", { className: "tracks reasons" }), h("div")];
  const [range, nextSignal] = [pageRange(parameters, PER_PAGE, route), latestOnly(signal)];
  async function load() {
    const reply = await get(route, range, nextSignal());
    refill(list, rows(reply));
    fill(foot, reply.total ? pager(range, reply.total, route) : note(advice));
  }
  await load();
  feedback.addEventListener("change", () => load().catch(complain), { signal });
  return h("section", {}, headed(heading, list), foot);
}

const note = (text) => h("p", { className: "note" }, text);

function neverRow(track) {
  const allow = button("plus", "Allow", () => setNever(track, false), "small");
  allow.ariaLabel = `Allow ${track.title}`;
  return trackRow(track, { play: playIn([track]), actions: [allow], detail: "" });
}

function judgementRow({ seed, track, like }) {
  const other = h("a", { href: similarLink(seed) }, seed.title);
  const detail = [like ? "Suits " : "Is kept apart from ", other];
  return trackRow(track, { play: playIn([track]), actions: feedbackButtons(seed, track), detail });
}

function avoided() {
  const lines = Object.entries(library.avoid).map(([kind, values]) =>
    h("p", {}, h("strong", {}, `${capitalised(kind)}: `), values.join(", ")),
  );
  const advice =
    "The setting “avoid” in playlister’s config file lists genres, artists, paths and sounds " +
    "that are never picked. After you change it, start the server again.";
  return h("div", { className: "avoided" }, lines, note(advice));
}

function keys() {
  const line = ({ keys, does }) => [
    h(
      "dt",
      {},
      keys.map((key) => h("kbd", {}, key === " " ? "Space" : key)),
    ),
    h("dd", {}, does),
  ];
  const arrows = { keys: ["↑", "↓"], does: "Move through a list, or move a row by its grip" };
  return h("dl", {}, [...SHORTCUTS, arrows].flatMap(line));
}
