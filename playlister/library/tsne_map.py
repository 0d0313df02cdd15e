"""Every track on one plane, where neighbours lie together."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from playlister.arrays import Floats, Ints
from playlister.features.settings import AnalysisSettings
from playlister.library.file import LibraryFile
from playlister.store import analyses, browsing
from playlister.store.revision import revision

_GROUPS = 10


@dataclass
class TsneMap:
    """Reading one is quick. `places` takes seconds, but needs the library no longer.

    Attributes:
        settings: Those that the tracks were analysed with.
        ids: Each track's link id.
        names: The library's commonest first words, or its genres where it has no words.
        groups: For each track, an index into `names`, or -1.
    """

    revision: str
    settings: AnalysisSettings | None
    ids: list[str]
    names: list[str]
    groups: list[int]
    points: Floats
    sample: Ints

    @cached_property
    def places(self) -> Floats:
        """Shape (tracks, 2), from 0 to 1."""
        from playlister.similarity.layout import lay_out

        return lay_out(self.points, self.sample)

    def take_places_from(self, earlier: "TsneMap") -> None:
        """If it shows the same tracks. Feedback shifts the points, but is not worth a layout."""
        now, then = ((one.settings, one.ids, one.names, one.groups) for one in (self, earlier))
        if now == then:
            self.places = earlier.places


def read_tsne_map(file: LibraryFile) -> TsneMap:
    with file.reading() as db:
        catalogue, read_at, labels = file.catalogue(), revision(db), browsing.labels(db)
        settings = analyses.active_settings(db)
    ids, words, genres = zip(*map(labels.__getitem__, catalogue.ids.tolist()), strict=True)
    kinds = [text and text.partition(",")[0] for text in words] if any(words) else genres
    names = [name for name, _ in Counter(filter(None, kinds)).most_common(_GROUPS)]
    numbers = {name: number for number, name in enumerate(names)}
    groups = [numbers.get(kind, -1) for kind in kinds]
    points, sample = catalogue.space.points, catalogue.sample()
    return TsneMap(read_at, settings, list(ids), names, groups, points, sample)
