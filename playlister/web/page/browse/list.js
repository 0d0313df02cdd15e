// All the artists, or all the albums: to look through, to narrow down and to sort.

import { get } from "../common/api.js";
import { emptyState, fill, h, latestOnly } from "../common/dom.js";
import { capitalised, counted, dotted } from "../common/format.js";
import { library } from "../common/library.js";
import { complain } from "../common/notices.js";
import { pageRange, pager } from "../common/pager.js";
import { go, link } from "../common/router.js";
import { tileGrid } from "../common/tiles.js";
import { groupTile } from "./groups.js";

const PER_PAGE = 60;
// By the API's name for each order, its label and whether it runs backwards.
const ORDERS = {
  artist: { name: ["Name"], tracks: ["Most tracks", true], added: ["Newly added", true] },
  album: {
    name: ["Name"],
    artist: ["Artist"],
    year: ["Year", true],
    added: ["Newly added", true],
  },
};

export const listView = (kind) => async (given, signal) => {
  const [plural, orders] = [`${kind}s`, ORDERS[kind]];
  const parameters = new URLSearchParams(given);
  const [count, results] = [h("p"), h("div")];
  const nextSignal = latestOnly(signal);
  const sort = () =>
    Object.hasOwn(orders, parameters.get("sort")) ? parameters.get("sort") : "name";

  async function load() {
    const [q, range] = [parameters.get("q") ?? "", pageRange(parameters, PER_PAGE)];
    const values = { q, ...range, sort: sort(), reverse: orders[sort()][1] };
    const reply = await get(plural, values, nextSignal());
    const corrected = reply.corrected && `for “${reply.corrected}”`;
    count.textContent = dotted(counted(reply.total, kind), corrected);
    const tiles = reply[plural].map((group) => groupTile(kind, group));
    fill(results, reply.total ? [tileGrid(tiles), pager(range, reply.total)] : nothing(kind, q));
  }
  function change({ target: { name, value } }) {
    parameters.delete("page");
    if (value) parameters.set(name, value);
    else parameters.delete(name);
    go(link(plural, parameters), { replace: true, quietly: true });
    load().catch(complain);
  }

  const option = ([value, [label]]) => h("option", { value, selected: value === sort() }, label);
  const label = `Find an ${kind}`;
  const words = h("input", { name: "q", ariaLabel: label, placeholder: label, oninput: change });
  Object.assign(words, { value: parameters.get("q") ?? "", maxLength: 200, autocomplete: "off" });
  const order = h("select", { name: "sort", ariaLabel: "Sort by", onchange: change });
  fill(order, Object.entries(orders).map(option));
  const fields = [words, order].map((control) => h("div", { className: "field" }, control));

  await load();
  // Pictures that moved each second could not be clicked.
  const reload = () => (library.indexing && results.matches(":hover")) || load().catch(complain);
  library.addEventListener("change", reload, { signal });
  const header = h(
    "header",
    { className: "bar" },
    h("div", {}, h("h1", {}, capitalised(plural)), count),
    h("div", { className: "narrowing" }, fields),
  );
  return h("div", { className: "view results" }, header, results);
};

function nothing(kind, words) {
  return words.trim()
    ? emptyState(`No ${kind} matches “${words.trim()}”`, "Try fewer words, or their first letters.")
    : emptyState(`No ${kind}s yet`, `They appear here once a track has an ${kind} tag.`);
}
