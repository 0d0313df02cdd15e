"""What two tracks share and what they do not, as sentences for a listener."""

import re
from collections.abc import Sequence

from playlister.text.display import spoken_list

# What a listener hears of each aspect. Those that end in "s" are plural.
_HEARD = {
    "timbre": "instrument sounds",
    "rhythm": "rhythm",
    "harmony": "harmonies",
    "dynamics": "loudness changes",
    "style": "style",
}
_DIRECTION = re.compile(r"\w+ \((\w+)\)")  # as in "tempo (faster)"


def in_sentences(alike: Sequence[str], differs: Sequence[str]) -> str:
    """Takes a `Match`'s lists. "It" is the matched track, beside the one it was compared with."""
    similar = [_HEARD[name] for name in alike if name in _HEARD]
    same = [name for name in alike if name not in _HEARD]
    directions = [found[1] for name in differs if (found := _DIRECTION.fullmatch(name))]
    different = [_HEARD.get(name, name) for name in differs if not _DIRECTION.fullmatch(name)]

    sentences = []
    if len(similar) == len(_HEARD):
        sentences.append(f"It sounds very similar, above all in its {spoken_list(similar[:2])}.")
    elif similar:
        sentences.append(_these_are(similar, "similar"))
    if same:
        sentences.append(f"It has the same {spoken_list(same)}.")
    if different:
        sentences.append(_these_are(different, "different"))
    if directions:
        sentences.append(f"It is {spoken_list(directions)}.")
    return " ".join(sentences) or "It is neither very similar nor very different."


def _these_are(things: Sequence[str], quality: str) -> str:
    is_plural = len(things) > 1 or things[0].endswith("s")
    return f"The {spoken_list(things)} {'are' if is_plural else 'is'} {quality}."
