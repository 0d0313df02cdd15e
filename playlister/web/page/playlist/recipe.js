// The form that steers a playlist. Its fields are named as the API's parameters are.

import { groupRoute } from "../browse/groups.js";
import { get, trackRoute } from "../common/api.js";
import { cover } from "../common/cover.js";
import { h } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { iconButton } from "../common/icons.js";
import { library } from "../common/library.js";
import { link } from "../common/router.js";
import { MODES } from "../common/settings.js";
import { slider } from "../common/slider.js";
import { toggle } from "../common/toggle.js";
import { DEFAULT_LENGTH } from "./draft.js";
import { picker } from "./picker.js";

const DEFAULTS = { length: String(DEFAULT_LENGTH), variety: "0", mode: "anchor" };
const FILTERS = [
  ["genre", "Genre", "jazz"],
  ["not_genre", "Not genre", "live"],
  ["artist", "Artist", ""],
  ["not_artist", "Not artist", ""],
  ["year", "Years", "1970-1979"],
  ["bpm", "Tempo", "110-130"],
  ["duration", "Duration", "2:00-6:00"],
  ["key", "Key", "A minor"],
  ["path", "In folder", ""],
  ["not_path", "Not in folder", ""],
];

/** The artist and the album that a recipe starts from, each with its `kind` and its `field`. */
export function groupSeeds(parameters, signal) {
  const read = async (kind) => {
    const field = `${kind}_id`;
    const reply = await get(groupRoute(kind, parameters.get(field)), { count: 1 }, signal);
    return { ...reply[kind], kind, field };
  };
  return Promise.all(["artist", "album"].filter((kind) => parameters.has(`${kind}_id`)).map(read));
}

/** `onChange` gets the new parameters. */
export async function recipeForm(parameters, groups, signal, onChange) {
  const [seeds, goals] = await Promise.all(
    ["seed", "to"].map((name) => tracksOf(parameters.getAll(name), signal)),
  );
  const value = (name) => parameters.get(name) ?? DEFAULTS[name] ?? "";
  const flag = (name, label) =>
    toggle(label, { name, value: "true", checked: value(name) === "true" });
  const choice = (name, labels) => {
    const option = ([own, label]) =>
      h("option", { value: own, selected: own === value(name) }, label);
    return h("select", { name }, Object.entries(labels).map(option));
  };
  const filter = ([name, label, placeholder]) =>
    field(
      label,
      h("input", { name, placeholder, value: value(name), maxLength: 200, autocomplete: "off" }),
    );

  const form = h(
    "form",
    { className: "recipe" },
    picker({ name: "seed", label: "Start from", placeholder: "Add a track", most: 20 }, seeds),
    picker({ name: "to", label: "Travel to", placeholder: "A track to end on", most: 1 }, goals),
    field("Sounds like", choice("sounds", words("Anything"))),
    range(
      "Length",
      { name: "length", min: 2, max: Math.max(100, value("length")) },
      value("length"),
      (n) => `${n} tracks`,
    ),
    range(
      "Variety",
      { name: "variety", max: 1, step: 0.1 },
      value("variety"),
      (n) => `${Math.round(100 * n)}%`,
    ),
    field("How it moves on", choice("mode", MODES)),
    flag("harmonic", "Prefer neighbouring keys"),
    Object.keys(library.avoid).length && flag("no_avoid", "Allow what I avoid"),
    h(
      "details",
      { open: [...FILTERS, ["not_sounds"]].some(([name]) => parameters.has(name)) },
      h("summary", {}, "Filters"),
      h(
        "div",
        { className: "filters" },
        FILTERS.map(filter),
        field("Does not sound like", choice("not_sounds", words("No limit"))),
      ),
    ),
  );
  form.querySelector(".chosen").before(h("ul", { className: "chosen" }, groups.map(groupItem)));
  form.onsubmit = (event) => event.preventDefault();
  form.onchange = () => {
    const isSet = ([name, text]) => text.trim() && text !== DEFAULTS[name];
    onChange(new URLSearchParams([...new FormData(form)].filter(isSet)));
  };
  return form;
}

/** Less any that have left the library. */
async function tracksOf(ids, signal) {
  const found = ids.map((id) => get(trackRoute(id), {}, signal).catch(() => null));
  return (await Promise.all(found)).filter(Boolean);
}

function field(label, control) {
  return h("label", { className: "field" }, h("span", {}, label), control);
}

function words(none) {
  return {
    "": none,
    ...Object.fromEntries(library.words.map((word) => [word, capitalised(word)])),
  };
}

function groupItem({ id, name, kind, field, sample }) {
  const remove = () => {
    const form = item.closest("form");
    item.remove();
    form.dispatchEvent(new Event("change"));
  };
  const names = [h("a", { href: link(kind, { id }) }, name), h("span", {}, capitalised(kind))];
  const item = h(
    "li",
    {},
    cover(sample),
    h("span", { className: "names" }, names),
    h("input", { type: "hidden", name: field, value: id }),
    iconButton("close", `Remove ${name}`, remove),
  );
  return item;
}

function range(label, properties, value, describe) {
  const input = slider({ ...properties, ariaLabel: label }, value);
  const shown = h("small", {}, describe(input.value));
  input.oninput = () => (shown.textContent = describe(input.value));
  return h("label", { className: "field" }, h("span", {}, label, shown), input);
}
