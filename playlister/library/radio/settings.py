"""What a radio was asked for."""

from collections.abc import Sequence
from dataclasses import dataclass

from playlister.filters import Filters
from playlister.playlists.options import PlaylistOptions
from playlister.seeds.seed import SeedLike
from playlister.similarity.measures import CONFIGURED, Measure


@dataclass(frozen=True, kw_only=True)
class RadioSettings:
    """`Library.radio` describes each field."""

    seeds: Sequence[SeedLike]
    options: PlaylistOptions
    only: Filters
    avoid: bool = True
    unlike: Sequence[SeedLike] = ()
    sounds: Sequence[str] = ()
    measure: Measure = CONFIGURED
