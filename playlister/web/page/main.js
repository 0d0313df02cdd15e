// Puts the page together.

import { watchLibrary } from "./common/library.js";
import { startRouter } from "./common/router.js";
import { listenToKeys } from "./keys.js";
import { mapView } from "./map/view.js";
import { mountPlayer } from "./player/bar.js";
import { listenToMediaKeys } from "./player/media-keys.js";
import { playlistView } from "./playlist/view.js";
import { mountTabs } from "./tabs.js";
import { homeView } from "./views/home.js";
import { mountProgress } from "./views/progress.js";
import { mountSearch, searchView } from "./views/search.js";
import { similarView } from "./views/similar.js";

mountTabs(document.querySelector("#tabs"));
mountSearch(document.querySelector("#search"));
mountProgress(document.querySelector("#indexing"));
mountPlayer(document.querySelector("#player"));
listenToKeys();
listenToMediaKeys();

await watchLibrary();
startRouter(document.querySelector("main"), {
  "": homeView,
  search: searchView,
  similar: similarView,
  playlist: playlistView,
  map: mapView,
});
