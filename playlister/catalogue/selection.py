"""Which rows may be picked: those that pass the filters, and are not ruled out for good."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from playlister.arrays import Bools
from playlister.catalogue.catalogue import Catalogue
from playlister.catalogue.empty_filters import empty_filters_error
from playlister.catalogue.judgements import Judgements
from playlister.config import Avoid
from playlister.errors import PlaylisterError
from playlister.filters import Filters
from playlister.store import exclusions

# A seed, or the tracks that a filter names, count as talk from this share of talk.
_MOSTLY = 0.75
_NAMING_FILTERS = ("genre", "artist", "album", "path")


class Selection:
    """Each array has a value for every row of the catalogue, and holds for one revision.

    Args:
        sounds: The words that the listener asked to lean towards.
    """

    def __init__(
        self, catalogue: Catalogue, only: Filters, avoid: Avoid, sounds: Sequence[str] = ()
    ) -> None:
        self._catalogue, self._only, self._avoid, self._sounds = catalogue, only, avoid, sounds
        self.passing = catalogue.passing(only)

    def allowed(self, seeds: Iterable[Sequence[int]] = ()) -> Bools:
        """`seeds` holds the rows of each seed."""
        return self.passing & ~self.avoided & ~self.never_or_talk(seeds)

    @cached_property
    def avoided(self) -> Bools:
        avoided = np.zeros_like(self.passing)
        for rows in self._avoided_by.values():
            avoided |= rows
        return avoided

    @cached_property
    def never(self) -> Bools:
        never = np.zeros_like(self.passing)
        never[Judgements(self._catalogue).never_rows()] = True
        return never

    def never_or_talk(self, seeds: Iterable[Sequence[int]] = ()) -> Bools:
        """The rows marked --never, and the talk that neither a seed nor a filter asks for."""
        if any(self._is_talk(self._talk[list(rows)]) for rows in seeds):
            return self.never
        return self.never | self._talk_beyond_filters

    def error(
        self, seeds: Sequence[Sequence[int]] = (), among: Bools | bool = True, unit: str = "track"
    ) -> PlaylisterError:
        """The error for when nothing is left to play. It names a cause only if lifting it helps.

        Rows outside `among` could not have been picked in any case.
        """
        left = self.passing & among
        left[[row for rows in seeds for row in rows]] = False
        avoided = left & ~self.never_or_talk(seeds)
        if causes := [name for name, rows in self._avoided_by.items() if (avoided & rows).any()]:
            return PlaylisterError(
                f"no {unit} is left to play, because the avoid lists in your config leave out "
                f"{' and '.join(causes)}; change that, or add --no-avoid"
            )
        if (left & self.never).any():
            return PlaylisterError(
                f"every {unit} that is left is marked --never; "
                "see them with 'playlister feedback --list', and take one back with --undo"
            )
        if (left & self.never_or_talk(seeds)).any():
            return PlaylisterError(
                f"every {unit} that is left is speech; to play speech, ask for it with --genre, "
                "--artist, --album or --path"
            )
        return empty_filters_error(self._catalogue, self._only, unit)

    @property
    def is_narrowed(self) -> bool:
        """Whether the listener has ruled out any row, by a filter or for good."""
        return self._only != Filters() or bool((self.never | self.avoided).any())

    @cached_property
    def _avoided_by(self) -> dict[str, Bools]:
        """The rows that each list of the config's `avoid` names, by a phrase for that list."""
        return {
            f"the {kind} {', '.join(map(repr, texts))}": self._rows(
                exclusions.avoided_ids(self._catalogue.db, condition, texts)
            )
            for kind, condition, texts in self._avoid.lists()
        }

    @cached_property
    def _talk(self) -> Bools:
        talk = self._rows(exclusions.talk_ids(self._catalogue.db))
        for row, track in self._catalogue.guest_tracks():
            talk[row] = exclusions.is_talk(track)
        return talk

    @cached_property
    def _talk_beyond_filters(self) -> Bools:
        talk = self._talk & self.passing
        if not talk.any() or exclusions.names_talk(self._sounds):
            return np.zeros_like(talk)
        # The listener named music of which only talk passes, or the library holds nothing else.
        names = [(kind, text) for kind in _NAMING_FILTERS for text in self._only.texts(kind)]
        if not ((self.passing if names else self._catalogue.passing(None)) & ~self._talk).any():
            return np.zeros_like(talk)
        for kind, text in names:
            named = self._catalogue.passing(Filters(**{kind: text}))  # type: ignore[arg-type]
            if self._is_talk(self._talk[named]):
                talk &= ~named
        return talk

    @staticmethod
    def _is_talk(flags: Bools) -> bool:
        return bool(len(flags) and flags.mean() >= _MOSTLY)

    def _rows(self, ids: list[int]) -> Bools:
        rows = np.zeros_like(self.passing)
        if ids:
            rows[: len(self._catalogue.ids)] = np.isin(self._catalogue.ids, ids)
        return rows
