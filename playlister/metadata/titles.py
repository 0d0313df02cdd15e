"""What the titles of songs and albums say: which song it is, and whether others share the name.

Patterns here and in `credits` stay text, since compiling them on import would slow every query.
"""

import re
from functools import lru_cache

from playlister.text.searching import fold, words_of

# A remark that names a release of a song, where "(Part 2)" or "(Reprise)" names another piece.
_RELEASE = (
    r"\b(re-?master\w*|edit|edited|version|(re)?mix|mono|stereo|single|radio|extended|live|demo"
    r"|acoustic|bonus|deluxe|edition|reissue|explicit|clean|feat|ft|featuring|(19|20)\d\d)\b"
)
_REMARK = r"[(\[][^()\[\]]*[)\]]|\s[-–—/]\s(?:(?!\s[-–—/]\s)[^(\[])*"
_UNBRACKETED = (
    r"\s(?:(?:feat\.?|ft\.|featuring)\s.*"
    r"|(?:\d{4} )?(?:digital(?:ly)? )?re-?master(?:ed)?(?: \d{4})?(?: version)?"
    r"|(?:radio|single) (?:edit|version))\s*$"
)
_DISC = r"(?i)[\s,:(\[-]*\b(?:cd|dis[ck])[\s._-]*\d+(?: of \d+)?[)\]]?$"
# Forms, tempo marks and fillers, which name any number of pieces.
_STOCK_WORDS = r"""(?x)
    \d+\w{0,2} | [ivx]+ | [a-h] | no | nr | op | in | and | the | of | ma | non | con | un
    | major | minor | sharp | flat | part | pt | side | act | scene | movement | mvt | main | end
    | intro(duction)? | outro | interlude | intermission | skit | segue | reprise | untitled
    | unknown | track | audio(track)? | titel | titre | piste | pista | hidden | bonus | silence
    | theme | titles? | credits | opening | ending | prologue | epilogue | instrumental | medley
    | jam | improvisation | solo | applause | dialogue | announcement | chapter | song | dance
    | allegr(o|etto) | adagi(o|etto) | andant(e|ino) | larg(o|hetto) | prest(o|issimo) | lento
    | grave | vivace | moderato | maestoso | cantabile | sostenuto | molto | assai | troppo | poco
    | brio | moto | tempo | di | da | capo | spiritoso | espressivo | agitato | grazioso
    | pr(e|ae|a)lud(e|io|ium) | ou?verture | fug(ue|a|e) | finale | coda | scherzo | trio
    | rond(o|eau) | m[ei]nuet(to)? | sarabande? | gigue | giga | gavotte | allemande | courante
    | bourree | sicilian[aoe] | chaconne | passacaglia | toccata | fantasi[ae] | sinfonia | sonata
    | aria | air | recitativ[eo]? | chorale? | chorus | variations? | var | intermezzo | etude
    | nocturne | waltz | valse | march | mazurka | kyrie | gloria | credo | sanctus | benedictus
    | agnus | dei"""


def song_of(title: str) -> str:
    """The folded title without what names a release: "Dawn (2011 Remaster)" is "dawn"."""
    folded = fold(title)
    bare = re.sub(
        _REMARK, lambda remark: "" if re.search(_RELEASE, remark[0]) else remark[0], folded
    )
    return " ".join(words_of(re.sub(_UNBRACKETED, "", bare))) or folded


def names_a_release(title: str) -> bool:
    return song_of(title) != (" ".join(words_of(title)) or fold(title))


def is_stock_title(title: str) -> bool:
    """Whether many pieces go by it, as by "Intro", "Track 01" or "II. Allegro ma non troppo"."""
    return all(re.fullmatch(_STOCK_WORDS, word) for word in words_of(song_of(title)))


@lru_cache(4096)
def without_disc(name: str) -> str:
    """An album's or a folder's name, less an ending such as "(Disc 2)". "CD1" leaves nothing."""
    return re.sub(_DISC, "", name)
