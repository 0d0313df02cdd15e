// The links between the views. Each leads back to where that view was left.

import { h } from "./common/dom.js";
import { icon } from "./common/icons.js";
import { link, router } from "./common/router.js";
import { draft } from "./playlist/draft.js";

export function mountTabs(nav) {
  const tab = (href, name, label) => h("a", { href }, icon(name), h("span", {}, label));
  const tabs = {
    "": tab(link(""), "home", "Library"),
    similar: tab(link("similar"), "similar", "Similar"),
    playlist: tab(link("playlist", draft.recipe), "list", "Playlist"),
    map: tab(link("map"), "map", "Map"),
  };
  nav.append(...Object.values(tabs));

  router.addEventListener("change", () => {
    const here = tabs[router.name] ?? tabs[""];
    for (const one of Object.values(tabs)) one.ariaCurrent = one === here ? "page" : null;
    if (here !== tabs[""]) here.href = location.hash;
  });
}
