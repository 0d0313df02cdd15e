"""The listener's judgements as rows. A judgement is of a recording, and so of all its copies."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from playlister.arrays import Floats, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.similarity import fingerprint
from playlister.store import feedback, statistics
from playlister.store.facts import allows_copy, title_hash
from playlister.store.feedback import JudgedAudio, Verdict


class Judgements:
    """Copies are costly to find, so those of each recording are sought only when they matter."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue, self._db = catalogue, catalogue.db
        self.verdicts = feedback.verdicts(self._db)
        self.never = feedback.never_to_play(self._db)
        self._dislikes = [verdict for verdict in self.verdicts if not verdict.liked]
        self._rows: dict[str, list[int]] = {}
        self._prints: dict[int, Floats] = {}

    def never_rows(self) -> list[int]:
        return [row for audio in self.never for row in self.rows_of(audio)]

    def disliked_with(self, row: int) -> list[int]:
        """The rows that the listener wants kept apart from this one."""
        if not self._dislikes:
            return []
        own = self.names_of(row)
        partners = [verdict.track for verdict in self._dislikes if verdict.seed in own]
        partners += [verdict.seed for verdict in self._dislikes if verdict.track in own]
        guests = [guest for guest, names in self._guests.items() if not names.isdisjoint(partners)]
        return [other for audio in partners for other in self.rows_of(audio)] + guests

    def between(self, row: int, other: int) -> list[Verdict]:
        """The verdicts on these two recordings, either way round."""
        ours, theirs = self.names_of(row), self.names_of(other)
        return [
            verdict
            for verdict in self.verdicts
            if (verdict.seed in ours and verdict.track in theirs)
            or (verdict.seed in theirs and verdict.track in ours)
        ]

    def names_of(self, row: int) -> set[str]:
        """The digests under which this row's recording has been judged."""
        fact = self._catalogue.facts[row]
        digests, titles, durations = self._tags
        possible, same_title = allows_copy(titles, durations, fact["title"], fact["duration"])
        if not possible.any():
            return set()
        prints = np.array([self._judged_print(digests[n]) for n in np.flatnonzero(possible)])
        same = fingerprint.same_sound(self._print(row), prints, same_title[possible])
        return {digests[n] for n in np.flatnonzero(possible)[same]}

    def own_row(self, audio: str) -> int | None:
        """A row of this very audio, or if its file has gone, of a copy."""
        return next(iter(self._identical(audio) or self.rows_of(audio)), None)

    def rows_of(self, audio: str) -> list[int]:
        """The library's rows that are this judged recording."""
        if audio not in self._rows:
            copies = self._copies(self._judged[audio]) if audio in self._judged else []
            self._rows[audio] = copies
        return self._rows[audio]

    def _identical(self, audio: str) -> list[int]:
        ids = feedback.ids_with_audio(self._db, audio)
        return list(self._catalogue.ids.searchsorted(ids).tolist())

    def _copies(self, judged: JudgedAudio) -> list[int]:
        """Tags and sketches rule out nearly every row, so few descriptors are read."""
        possible, same_title = allows_copy(
            *self._library_tags, title_hash(judged.title), judged.duration
        )
        rows = np.flatnonzero(possible)
        descriptor = statistics.descriptors(self._db, [judged.analysis_id])
        sketch, sketches = fingerprint.sketches(descriptor)[0], self._catalogue.sketches[rows]
        rows = rows[fingerprint.may_be_same(sketch, sketches, same_title[rows])]
        if not len(rows):
            return []
        prints = np.array([self._print(row) for row in rows.tolist()])
        same = fingerprint.same_sound(fingerprint.of(descriptor)[0], prints, same_title[rows])
        return list(rows[same].tolist())

    def _print(self, row: int) -> Floats:
        if row not in self._prints:
            self._prints[row] = fingerprint.of(self._catalogue.descriptions([row]).descriptors)[0]
        return self._prints[row]

    def _judged_print(self, audio: str) -> Floats:
        key = -self._judged[audio].analysis_id  # apart from the rows' keys
        if key not in self._prints:
            self._prints[key] = fingerprint.of(statistics.descriptors(self._db, [-key]))[0]
        return self._prints[key]

    @cached_property
    def _guests(self) -> dict[int, set[str]]:
        """`names_of` each seed from outside the library, which may be a copy of a judged track."""
        return {row: self.names_of(row) for row, _ in self._catalogue.guest_tracks()}

    @cached_property
    def _judged(self) -> dict[str, JudgedAudio]:
        digests = {*self.never, *_digests(self.verdicts)}
        return {judged.audio: judged for judged in feedback.judged_audio(self._db, digests)}

    @cached_property
    def _tags(self) -> tuple[list[str], Ints, Floats]:
        """The judged digests, with their titles' hashes and their durations."""
        judged = self._judged.values()
        titles = np.array([title_hash(one.title) for one in judged], np.uint32)
        return list(self._judged), titles, np.array([one.duration for one in judged], np.float32)

    @cached_property
    def _library_tags(self) -> tuple[Ints, Floats]:
        facts = self._catalogue.facts[: len(self._catalogue.ids)]
        return np.ascontiguousarray(facts["title"]), np.ascontiguousarray(facts["duration"])


def _digests(verdicts: Iterable[Verdict]) -> list[str]:
    return [audio for verdict in verdicts for audio in (verdict.seed, verdict.track)]
