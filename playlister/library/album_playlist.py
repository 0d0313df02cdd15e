"""A playlist of whole albums. Each album stands in for a track, and the usual chain is grown."""

from dataclasses import replace
from functools import cache

import numpy as np

from playlister.arrays import Bools, Floats, Ints
from playlister.catalogue.catalogue import Catalogue
from playlister.errors import UsageError
from playlister.library.artists_and_albums import ArtistsOrAlbums
from playlister.playlists.candidates import CandidatePool
from playlister.playlists.options import DEFAULT_ALBUMS, PlaylistOptions
from playlister.store.facts import Facts


class AlbumPool:
    """Turns a pool of tracks into `pool`, whose rows are albums, and those back into tracks.

    An album is not picked if most of its tracks are `unwanted`.
    """

    def __init__(self, catalogue: Catalogue, tracks: CandidatePool, unwanted: Bools) -> None:
        self._groups = groups = ArtistsOrAlbums(catalogue, "album")
        self._tracks = tracks
        self._rows = cache(groups.rows)
        facts = catalogue.facts[groups.firsts]
        facts["duration"] = _playing_times(catalogue.facts, groups.group_of)
        self.pool = CandidatePool(
            groups.space,
            facts,
            _in_albums(tracks.options),
            self._whole(tracks.allowed) & (groups.mean(unwanted) <= 0.5),
            self._conflicts,
            self.albums_of(list(tracks.unlike)),
            groups.mean(tracks.pull + np.zeros(len(tracks.space))),
            self.albums_of(list(tracks.before)),
            np.flatnonzero(groups.mean(np.isin(np.arange(len(unwanted)), tracks.fragments)) == 1),
        )

    def _whole(self, allowed: Bools) -> Bools:
        """An album plays whole and a filter never bends, so all of its tracks must pass."""
        whole: Bools = self._groups.named & (self._groups.mean(allowed) == 1)
        return whole

    def in_whole_albums(self, allowed: Bools) -> Bools:
        """For each track, whether all of its album is allowed."""
        return self._whole(allowed)[self._groups.group_of]

    def albums_of(self, rows: list[int]) -> list[int]:
        return list(dict.fromkeys(self._groups.group_of[rows].tolist()))

    def tracks_of(self, albums: list[int]) -> list[int]:
        return [row for album in albums for row in self._rows(album)]

    def _conflicts(self, album: int, others: Ints) -> Bools:
        """Albums that share a song, as a compilation and its source do."""
        theirs = np.array(self.tracks_of(others.tolist()), int)
        shared = [theirs[self._tracks.conflicts(row, theirs)] for row in self._rows(album)]
        return np.isin(others, self._groups.group_of[np.concatenate(shared)])


def _playing_times(facts: Facts, album_of: Ints) -> Floats:
    """Each title counts once, since an album may be kept in two formats."""
    titles = np.where(facts["title"] == 0, facts["place"], facts["title"])
    _, once = np.unique(album_of.astype(np.int64) << 32 | titles, return_index=True)
    return np.bincount(album_of[once], facts["duration"][once]).astype(np.float32)


def _in_albums(options: PlaylistOptions) -> PlaylistOptions:
    if options.harmonic or options.max_tempo_change is not None or options.album_gap:
        raise UsageError(
            "whole albums keep their own order; leave out --harmonic, --max-tempo-change and "
            "--album-gap"
        )
    return replace(options, default_length=DEFAULT_ALBUMS)
