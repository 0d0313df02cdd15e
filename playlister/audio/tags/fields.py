"""From the keys and values of any kind of tag to the fields of Tags."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from mutagen.id3 import TCON

from playlister.metadata.track import Tags
from playlister.text.codepages import decode_legacy
from playlister.text.display import one_line

MAX_TAG_LENGTH = 1000

# A key and a value, which is bytes where its encoding is not to be trusted.
Item = tuple[str, str | bytes]

# Keys as `_plain` spells them, best first: ID3v2, Vorbis comments and APE, MP4, ASF, Matroska.
_KEYS = {
    "artist": "tpe1 artist ©art author",
    "title": "tit2 title ©nam",
    "album": "talb album ©alb wm/albumtitle",
    "album_artist": "tpe2 albumartist aart wm/albumartist",
    "genre": "tcon genre ©gen wm/genre",
    "year": "tdrc tyer date year ©day wm/year datereleased daterecorded tdrl",
    "original_year": """tdor tory originaldate originalyear origdate origyear originalreleasedate
        wm/originalreleasetime wm/originalreleaseyear dateoriginal""",
    "track_number": "trck tracknumber track trkn wm/tracknumber partnumber",
    "disc_number": "tpos discnumber disc disk wm/partofset",
    "cuesheet": "cuesheet",
}
_WANTED = {key for keys in _KEYS.values() for key in keys.split()}

# Four digits by themselves, or else a likely year within a date such as 03051999.
_YEAR = re.compile(r"(?<!\d)[1-9]\d{3}(?!\d)|(19|20)\d\d")
_NUMBERS = {
    "year": _YEAR,
    "original_year": _YEAR,
    "track_number": re.compile(r"\d{1,4}"),
    "disc_number": re.compile(r"(?<![/\d])0*[1-9]\d{0,3}"),  # MP4 writes "none" as disc 0
}


def choose_texts(
    tags: Iterable[Iterable[Item]], code_page: str | None
) -> tuple[dict[str, str], bool]:
    """Each field's text, from the first tag with a usable one; and if a code page is in doubt."""
    texts: dict[str, str] = {}
    doubtful = False
    for items in tags:
        values, unclear = _decoded(items, code_page)
        for name, keys in _KEYS.items():
            usable = [values[key] for key in keys.split() if _tidy(name, values.get(key, "")) != ""]
            if usable and name not in texts:
                texts[name] = usable[0]
                doubtful |= unclear and not usable[0].isascii()
    return texts, doubtful


def make_tags(texts: Mapping[str, str]) -> Tags:
    """Tidy raw texts, keyed by the fields of Tags: numbers, or one line of bounded length."""
    tidied = {name: _tidy(name, text) for name, text in texts.items()}
    return Tags(**{name: value for name, value in tidied.items() if value != ""})


def _tidy(name: str, text: str) -> Any:
    """A field's value, or "" if the text holds none."""
    if name not in _NUMBERS:
        return one_line(text)[:MAX_TAG_LENGTH]
    found = _NUMBERS[name].search(text)
    return int(found[0]) if found else ""


def _decoded(items: Iterable[Item], code_page: str | None) -> tuple[dict[str, str], bool]:
    """One tag's values, joined for each key. One program wrote them, so they share a code page."""
    wanted = [(plain, value) for key, value in items if (plain := _plain(key)) in _WANTED]
    decoded, doubtful = decode_legacy([v for _, v in wanted if isinstance(v, bytes)], code_page)
    repaired = iter(decoded)
    values: dict[str, list[str]] = defaultdict(list)
    for key, value in wanted:
        text = next(repaired) if isinstance(value, bytes) else value
        parts = TCON(text=[text]).genres if key == "tcon" else [text]  # "(8)" is Jazz
        values[key] += filter(str.strip, parts)
    return {key: "; ".join(dict.fromkeys(parts)) for key, parts in values.items()}, doubtful


def _plain(key: str) -> str:
    return key.lower().replace(" ", "").replace("_", "")
