// Puts the page together.

import { groupView } from "./browse/group.js";
import { listView } from "./browse/list.js";
import { loadFeedback } from "./common/feedback.js";
import { library, watchLibrary } from "./common/library.js";
import { startRouter } from "./common/router.js";
import { listenToKeys } from "./keys.js";
import { mapView } from "./map/view.js";
import { mountPlayer } from "./player/bar.js";
import { recordPlays } from "./player/history.js";
import { listenToMediaKeys } from "./player/media-keys.js";
import { player } from "./player/player.js";
import { queueView } from "./player/queue-view.js";
import { runRadio } from "./player/radio.js";
import { playlistView } from "./playlist/view.js";
import { mountTabs } from "./tabs.js";
import { homeView } from "./views/home.js";
import { playedView } from "./views/played.js";
import { mountProgress } from "./views/progress.js";
import { mountSearch, searchView } from "./views/search.js";
import { settingsView } from "./views/settings.js";
import { similarView } from "./views/similar.js";

const main = document.querySelector("main");
main.replaceChildren();
mountTabs(document.querySelector("#tabs"), document.querySelector("#settings"));
mountSearch(document.querySelector("#search"));
mountProgress(document.querySelector("#indexing"));
mountPlayer(document.querySelector("#player"));
listenToKeys();
listenToMediaKeys();
recordPlays();
runRadio();
player.restore();

library.addEventListener("change", loadFeedback);
await watchLibrary();
startRouter(main, {
  "": homeView,
  artists: listView("artist"),
  artist: groupView("artist"),
  albums: listView("album"),
  album: groupView("album"),
  search: searchView,
  similar: similarView,
  playlist: playlistView,
  queue: queueView,
  played: playedView,
  map: mapView,
  settings: settingsView,
});
