// The strip that says how indexing is going, or what is wrong.

import { h } from "../common/dom.js";
import { counted, dotted, sentence, span } from "../common/format.js";
import { library } from "../common/library.js";

const SETTLING_SECONDS = 8;

export function mountProgress(strip) {
  const [text, bar] = [h("span"), h("progress", { ariaLabel: "Indexing" })];
  strip.append(text, bar);
  let first; // what the pace is measured from

  library.addEventListener("status", () => {
    const { indexing, problem } = library;
    strip.hidden = !indexing && !problem;
    strip.classList.toggle("problem", Boolean(problem));
    bar.hidden = Boolean(problem) || !indexing?.total;
    if (problem) text.textContent = sentence(problem);
    else if (!indexing?.total) text.textContent = "Looking for music…";
    else {
      const { done, total } = indexing;
      first ??= { done, time: Date.now() };
      const seconds = (Date.now() - first.time) / 1000;
      const pace = seconds > SETTLING_SECONDS && (done - first.done) / seconds;
      text.textContent = dotted(
        `Listening to your music: ${done.toLocaleString()} of ${counted(total, "file")}`,
        pace && `about ${span((total - done) / pace)} left`,
      );
      bar.value = done / total;
    }
  });
}
