// Like and dislike. A judgement is of a pair: whether this track suits that one.

import { get, post } from "./api.js";
import { iconButton } from "./icons.js";
import { complain, notify } from "./notices.js";

const pairOf = (first, second) => [first, second].sort().join();

const verdicts = get("feedback").then(
  ({ judgements }) => new Map(judgements.map((one) => [pairOf(one.seed, one.track), one.like])),
  () => new Map(),
);

export function feedbackButtons(seed, track, onDislike) {
  const pair = pairOf(seed.id, track.id);
  const judge = (like) => async () => {
    try {
      await post("feedback", { seed: seed.id, track: track.id, like });
    } catch (error) {
      return complain(error);
    }
    (await verdicts).set(pair, like);
    show();
    notify(`“${track.title}” ${like ? "suits" : "will be kept apart from"} “${seed.title}”.`);
    if (!like) onDislike?.();
  };
  const buttons = [
    iconButton("like", `Like ${track.title}`, judge(true)),
    iconButton("dislike", `Dislike ${track.title}`, judge(false)),
  ];
  async function show() {
    const verdict = (await verdicts).get(pair);
    buttons[0].ariaPressed = verdict === true;
    buttons[1].ariaPressed = verdict === false;
  }
  show();
  return buttons;
}
