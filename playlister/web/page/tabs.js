// The links between the views. Each leads back to where that view was left.

import { h } from "./common/dom.js";
import { icon } from "./common/icons.js";
import { link, router } from "./common/router.js";
import { draftLink } from "./playlist/draft.js";

// Views without a tab, and the one that they belong under.
const PARENTS = { artist: "artists", album: "albums", played: "" };

export function mountTabs(nav, settingsLink) {
  const tab = (href, name, label) => h("a", { href }, icon(name), h("span", {}, label));
  const tabs = {
    "": tab(link(""), "home", "Library"),
    artists: tab(link("artists"), "artist", "Artists"),
    albums: tab(link("albums"), "album", "Albums"),
    similar: tab(link("similar"), "similar", "Similar"),
    playlist: tab(draftLink(), "list", "Playlist"),
    map: tab(link("map"), "map", "Map"),
  };
  nav.append(...Object.values(tabs));
  settingsLink.append(icon("settings"));

  router.addEventListener("change", () => {
    const here = PARENTS[router.name] ?? router.name;
    for (const [name, one] of Object.entries({ ...tabs, settings: settingsLink })) {
      one.ariaCurrent = name === here ? "page" : null;
    }
    if (router.name && Object.hasOwn(tabs, router.name)) tabs[router.name].href = location.hash;
  });
}
