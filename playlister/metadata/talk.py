"""Which genre tags mark talk, such as audiobooks and podcasts, rather than music."""

import re

from playlister.text.searching import words_of

# Patterns on folded words. These mean talk wherever they stand in a genre.
_ANYWHERE = (
    r"audio ?books?|pod ?casts?|spoken|\w*hoe?r(buch|bucher|spiele?)|livres? audio"
    r"|audioli[bv]ros?|luisterboek(en)?|l[jy]u?dbo[kg]|audiokni(ha|ga)|аудиокниг[аи]|подкаст"
    r"|(audio|radio) (drama|plays?|theat(re|er))"
)
# These mean it only as the whole genre: talking blues and talk box funk are music.
_ALONE = (
    r"speech(es)?|talks?|talk (radio|show)|lectures?|sermons?|interviews?|news|poetry|books?"
    r"|stand ?up( comedy)?"
)


def is_talk_genre(tag: str) -> bool:
    """A tag may list several genres, and one of talk is enough."""
    genres = (" ".join(words_of(part)) for part in re.split(r"[;,/|]", tag))
    return any(re.search(rf"\b({_ANYWHERE})\b|^({_ALONE})$", genre) for genre in genres)
