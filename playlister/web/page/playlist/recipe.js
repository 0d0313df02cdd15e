// The form that steers a playlist. Its fields are named as the API's parameters are.

import { get, trackRoute } from "../common/api.js";
import { h } from "../common/dom.js";
import { capitalised } from "../common/format.js";
import { library } from "../common/library.js";
import { slider } from "../common/slider.js";
import { picker } from "./picker.js";

const DEFAULTS = { length: "25", variety: "0" };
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

/** `onChange` gets the new parameters. */
export async function recipeForm(parameters, signal, onChange) {
  const [seeds, goals] = await Promise.all(
    ["seed", "to"].map((name) => tracksOf(parameters.getAll(name), signal)),
  );
  const value = (name) => parameters.get(name) ?? DEFAULTS[name] ?? "";
  const toggle = (name, on, label) =>
    h(
      "label",
      { className: "toggle" },
      label,
      h("input", { type: "checkbox", name, value: on, checked: value(name) === on }),
    );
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
    field("Sounds like", wordMenu(value("sounds"))),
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
    toggle("mode", "radius", "Stay near the start"),
    toggle("harmonic", "true", "Prefer neighbouring keys"),
    h(
      "details",
      { open: FILTERS.some(([name]) => parameters.has(name)) },
      h("summary", {}, "Filters"),
      h("div", { className: "filters" }, FILTERS.map(filter)),
    ),
  );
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

function wordMenu(chosen) {
  const option = (value) =>
    h("option", { value, selected: value === chosen }, capitalised(value || "anything"));
  return h("select", { name: "sounds" }, ["", ...library.words].map(option));
}

function range(label, properties, value, describe) {
  const input = slider({ ...properties, ariaLabel: label }, value);
  const shown = h("small", {}, describe(input.value));
  input.oninput = () => (shown.textContent = describe(input.value));
  return h("label", { className: "field" }, h("span", {}, label, shown), input);
}
