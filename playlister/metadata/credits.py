"""Who an artist tag credits, however the list is spelt."""

import re
from functools import lru_cache

from playlister.text.searching import fold, words_of

_FEATURING = r"(?:feat\b\.?|ft\b\.?|featuring\b|[fw]/)(?=[\s:]*\w)"  # not Little Feat
# These never stand inside one act's name. Several values of a tag are stored with semicolons.
_BETWEEN_ACTS = rf"(?i)[;；|]|\\\\|\s/\s|(?:\s|[(\[]|,){_FEATURING}|[(\[]with\s"
# These may, as in "Earth, Wind & Fire". ID3v2.3 puts a bare slash between names.
_BETWEEN_NAMES = (
    r"[,&+×、•·()\[\]]|(?<=[^/]{3})/(?=[^/]{3})"
    r"|\s(?:and|with|vs\.?|versus|x|meets|presents|pres\.|und|et|y|con|duet with)\s"
)
_GUESTS_IN_TITLE = r"(?i)(?:[(\[](?:feat|ft)\b\.?|\b(?:feat\.|ft\.|featuring\b))([^()\[\]]+)"
_PLACEHOLDER = (
    r"various( artists?)?|v ?a|(unknown|no)( artists?)?|artist( unknown)?|none|n a|untitled"
    r"|unbekannter? (interpret|kunstler)|verschiedene( interpreten| kunstler)?|diverse"
    r"|artiste inconnu|(multi interpretes|artistes (divers|varies))|artista desconocido"
    r"|artista sconosciuto|varios( artistas)?|artisti vari|(original )?soundtrack|ost|compilation"
    r"|неизвестныи исполнитель|разные исполнители|未 知 艺 术 家|群 星"
)
# What is left of "Ray Charles and His Orchestra" or "Sammy Davis, Jr." names nobody.
_NOBODY = (
    r"(his|her|their) .*|the|jr|sr|co|sons|friends|others|guests|band|orchestra|choir|chorus"
    r"|ensemble|trio|quartet|quintet|\d{1,2}|uk|us|conductor|piano|violin|cello|vocals?"
)


@lru_cache(4096)
def acts(tag: str | None) -> tuple[str, ...]:
    """The acts as they are written, the main one first: "A & B feat. C" gives "A & B" and "C".

    A placeholder such as "Various Artists" is no act.
    """
    parts = (_trimmed(part) for part in re.split(_BETWEEN_ACTS, tag or ""))
    return tuple(part for part in parts if part and not re.fullmatch(_PLACEHOLDER, name_key(part)))


def credited(artist: str | None, title: str | None = None) -> tuple[str, ...]:
    """The `name_key` of everyone who might be meant, down to each half of "A & B".

    That cuts "Simon & Garfunkel" in two as well, which does no harm in keeping artists apart.
    """
    guests = re.findall(_GUESTS_IN_TITLE, title or "")
    return tuple(dict.fromkeys(name for tag in (artist, *guests) for name in _names(tag)))


@lru_cache(4096)
def name_key(name: str) -> str:
    """One spelling for "The Beatles", "Beatles, The" and "beatles"."""
    words = re.sub(r"^the (?=.)|(?<=.) the$", "", " ".join(words_of(name)))
    return words or fold(name).strip()


@lru_cache(4096)
def _names(tag: str | None) -> tuple[str, ...]:
    names = []
    for act in acts(tag):
        parts = (name_key(part) for part in re.split(_BETWEEN_NAMES, fold(act)))
        real = [
            p
            for p in parts
            if p and not (re.fullmatch(_NOBODY, p) or re.fullmatch(_PLACEHOLDER, p))
        ]
        names += real or [name_key(act)]
    return tuple(name.replace(" ", "") for name in names)  # "Jay Z" is "JAY-Z" and "JayZ"


def _trimmed(part: str) -> str:
    """Without the bracket that closed "(feat. B)"."""
    part = part.strip(" ,")
    is_unopened = part.count(")") + part.count("]") > part.count("(") + part.count("[")
    return part.rstrip(")] ") if is_unopened else part
