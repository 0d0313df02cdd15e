"""Say which filter left nothing to choose from."""

from difflib import get_close_matches

from playlister.catalogue.catalogue import Catalogue
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.text.searching import fold


def empty_filters_error(
    catalogue: Catalogue, only: Filters, unit: str = "track"
) -> PlaylisterError:
    """The error to raise. It names the one filter that nothing passes, or else them all."""
    if only == Filters():
        return PlaylisterError(f"no {unit} is left to choose from; index more music")
    conditions = list(only.singly())
    for condition in conditions:
        if not catalogue.passing(condition).any():
            return PlaylisterError(f"no track passes {condition}; {_advice(catalogue, condition)}")
    if not catalogue.passing(only).any():
        return PlaylisterError(
            f"no track passes all of {only}; loosen or drop one of these filters"
        )
    loosen = "loosen or drop " + ("one" if len(conditions) > 1 else "it")
    return PlaylisterError(f"no other {unit} that could play passes {only}; {loosen}")


def _advice(catalogue: Catalogue, condition: Filters) -> str:
    for tag in ("genre", "artist"):
        for text in condition.texts(tag):
            known = {fold(value): value for value in catalogue.tag_values(tag)}
            for close in get_close_matches(fold(text), known, 1, 0.7):
                return f"did you mean {known[close]!r}?"
    if condition.duration:
        return "that is each track's length in seconds, and --minutes sets a playlist's length"
    return "loosen or drop it"
