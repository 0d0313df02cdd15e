"""Mixes: a playlist from the heart of each of the library's clusters."""

from dataclasses import dataclass

import numpy as np

from playlister.arrays import Bools, Floats
from playlister.errors import PlaylisterError
from playlister.library.catalogue import Catalogue
from playlister.library.planning import candidate_pool
from playlister.playlists import clusters
from playlister.playlists.chain import grow
from playlister.playlists.shape import Shape
from playlister.playlists.smoothing import smoothed
from playlister.store import statistics
from playlister.store.database import Database
from playlister.track import Match

_TRAIT_SAMPLE = 2000


@dataclass(frozen=True)
class Mix:
    name: str
    tracks: list[Match]


def make_mixes(
    db: Database, catalogue: Catalogue, allowed: Bools, count: int | None, length: int
) -> list[Mix]:
    pool = candidate_pool(catalogue, Shape(length=length, mode="radius"), allowed)
    rows = pool.in_fixed_order(np.flatnonzero(allowed))
    if not len(rows):
        raise PlaylisterError("no track passes the filters; loosen them")
    count = count or int(np.clip(round(np.sqrt(len(rows) / 10)), 2, 8))
    norms = _traits(db, catalogue, rows[:_TRAIT_SAMPLE].tolist())

    mixes: list[Mix] = []
    for group in clusters.cluster(catalogue.space.points[rows], count):
        members = rows[group].tolist()
        pool.allowed = np.zeros_like(allowed)
        pool.allowed[members] = True
        chosen = smoothed(pool, grow(pool, members[:1], members))
        matches = catalogue.matches(chosen)

        sound = clusters.name_from_sound(_standing(_traits(db, catalogue, chosen), norms))
        tag = clusters.name_from_tags([match.track for match in matches])
        names = [tag, f"{tag}, {sound}"] if tag else [sound]
        names.append(f"{names[-1]} {len(mixes) + 1}")
        name = next(name for name in names if all(mix.name != name for mix in mixes))
        mixes.append(Mix(name, matches))
    return mixes


def _traits(db: Database, catalogue: Catalogue, rows: list[int]) -> dict[str, Floats]:
    analyses = statistics.analysis_ids(db, catalogue.ids[rows])
    tempos = catalogue.facts["tempo"][rows]
    moments = [name for name in clusters.TRAITS if name != "tempo"]
    return {"tempo": tempos[~np.isnan(tempos)]} | {
        name: statistics.moment(db, analyses, name) for name in moments
    }


def _standing(traits: dict[str, Floats], norms: dict[str, Floats]) -> dict[str, float]:
    """For each trait, how often one of these tracks is above one of the library's."""
    return {
        name: float(np.mean(np.sign(values[:, np.newaxis] - norms[name]))) / 2 + 0.5
        for name, values in traits.items()
        if len(values) and len(norms[name])
    }
