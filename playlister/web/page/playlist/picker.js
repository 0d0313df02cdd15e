// A field that holds tracks, which are added by searching.

import { get } from "../common/api.js";
import { captioned, cover } from "../common/cover.js";
import { fill, h, latestOnly } from "../common/dom.js";
import { iconButton } from "../common/icons.js";
import { namesOf } from "../common/links.js";
import { complain } from "../common/notices.js";

/** Each track is a hidden input called `name`, and the element fires "change" as a field does. */
export function picker({ name, label, placeholder, most }, tracks) {
  const chosen = h("ul", { className: "chosen" });
  const options = h("ul", {
    id: `${name}-options`,
    className: "options",
    role: "listbox",
    ariaLabel: label,
  });
  const input = h("input", {
    id: name,
    placeholder,
    role: "combobox",
    autocomplete: "off",
    maxLength: 200,
  });
  input.setAttribute("aria-controls", options.id);
  const element = h(
    "div",
    { className: "field picker" },
    h("label", { htmlFor: name }, label),
    chosen,
    input,
    options,
  );
  const nextSignal = latestOnly();
  let found = [];
  let active = 0;

  function showChosen() {
    const item = (track) =>
      h(
        "li",
        {},
        cover(track),
        namesOf(track),
        h("input", { type: "hidden", name, value: track.id }),
        iconButton("close", `Remove ${track.title}`, () =>
          change(tracks.filter((one) => one !== track)),
        ),
      );
    fill(chosen, tracks.map(item));
    input.hidden = tracks.length >= most;
  }

  function offer(offered, place = 0) {
    [found, active] = [offered, place];
    const option = (track, n) => {
      const properties = { id: `${name}-${n}`, role: "option", ariaSelected: n === active };
      return h("li", { ...properties, onclick: () => add(track) }, captioned(track));
    };
    fill(options, found.map(option));
    input.ariaExpanded = found.length > 0;
    input.setAttribute("aria-activedescendant", options.children[active]?.id ?? "");
  }

  function add(track) {
    input.value = "";
    dismiss();
    change([...tracks.filter(({ id }) => id !== track.id), track]);
  }

  function dismiss() {
    nextSignal();
    offer([]);
  }

  function change(changed) {
    tracks = changed;
    showChosen();
    (input.hidden ? chosen.querySelector("button") : input).focus();
    element.dispatchEvent(new Event("change", { bubbles: true }));
  }

  input.oninput = () => {
    if (!input.value.trim()) return dismiss();
    get("tracks", { q: input.value, count: 6 }, nextSignal()).then(
      (reply) => offer(reply.tracks),
      complain,
    );
  };
  input.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!found.length) return;
    if (step) offer(found, (active + step + found.length) % found.length);
    else if (event.key === "Enter") add(found[active]);
    else if (event.key === "Escape") dismiss();
    else return;
    event.preventDefault();
  };
  input.onblur = dismiss;
  input.onchange = (event) => event.stopPropagation(); // typing changes no recipe
  options.onmousedown = (event) => event.preventDefault(); // or the field would lose the focus
  showChosen();
  offer([]);
  return element;
}
