"""Analyses, and the recipes (settings and feature version) that they were made with.

An analysis belongs to a sound, not to a file, so it survives moves and retagging. Other settings
make another recipe; a later feature version upgrades a recipe's analyses where they stand.
"""

import json
from dataclasses import asdict

from playlister.errors import LibraryError
from playlister.features.analysis import MOMENT_NAMES, TRIADS, Analysis
from playlister.features.settings import FEATURE_VERSION, FIRST_VERSION_WITH_STYLE, AnalysisSettings
from playlister.store import cache
from playlister.store.database import Database
from playlister.store.statistics import pack_descriptor, pack_style, pack_variation

_VERSION = "'$.feature_version'"


def active_settings(db: Database) -> AnalysisSettings | None:
    stored = db.value("SELECT settings FROM recipes WHERE active")
    if stored is None:
        return None
    values = json.loads(stored)
    if values["feature_version"] > FEATURE_VERSION:
        raise LibraryError(f"{db.path} was analysed by a newer playlister; upgrade to use it")
    if isinstance(values["window"], list):
        values["window"] = tuple(values["window"])
    return AnalysisSettings(**values)


def recipe_for(db: Database, settings: AnalysisSettings) -> int:
    """The id of the recipe with these settings, of any feature version. A new one is added."""
    text, plain = json.dumps(asdict(settings), sort_keys=True), f"json_remove({{}}, {_VERSION})"
    sql = f"SELECT id FROM recipes WHERE {plain.format('settings')} = {plain.format('?')}"
    found = db.value(sql, [text])
    return found or db.insert("recipes", {"settings": text, "active": False})


def activate(db: Database, recipe_id: int) -> None:
    """Switch queries to a recipe, and drop the analyses that it has replaced."""
    db.run("UPDATE recipes SET active = (id = ?)", [recipe_id])
    cache.clear(db)
    replaced = "recipe_id != ? AND audio IN (SELECT audio FROM analyses WHERE recipe_id = ?)"
    _delete(db, replaced, [recipe_id, recipe_id])


def mark_upgraded(db: Database, recipe_id: int) -> None:
    """Say that the tracks within reach have today's features, so that queries may rely on them."""
    sql = f"UPDATE recipes SET settings = json_set(settings, {_VERSION}, ?) WHERE id = ?"
    db.run(sql, [FEATURE_VERSION, recipe_id])


def is_upgraded(db: Database) -> bool:
    settings = active_settings(db)
    return settings is None or settings.feature_version == FEATURE_VERSION


def has_style(db: Database) -> bool:
    """Whether the library was made with style, or has been upgraded to it."""
    settings = active_settings(db)
    return settings is None or settings.feature_version >= FIRST_VERSION_WITH_STYLE


def is_empty(db: Database) -> bool:
    return db.value("SELECT 1 FROM analyses LIMIT 1") is None


def is_analysed(db: Database, recipe_id: int, audio: str, *, fast: bool) -> bool:
    sql = """SELECT 1 FROM analyses
             WHERE audio = ? AND recipe_id = ? AND excerpted <= ? AND feature_version = ?"""
    return db.value(sql, [audio, recipe_id, fast, FEATURE_VERSION]) is not None


def was_heard_whole(db: Database, recipe_id: int, audio: str) -> bool:
    """By any feature version."""
    sql = "SELECT 1 FROM analyses WHERE audio = ? AND recipe_id = ? AND NOT excerpted"
    return db.value(sql, [audio, recipe_id]) is not None


def outdated_tracks(db: Database) -> tuple[int, float]:
    """How many of the tracks within reach wait for an upgrade, and their length in seconds."""
    sql = "SELECT count(*), total(duration) FROM library WHERE feature_version < ?"
    count, seconds = db.rows(sql, [FEATURE_VERSION])[0]
    return count, seconds


def save_analysis(
    db: Database, recipe_id: int, audio: str, analysis: Analysis, warning: str | None = None
) -> None:
    _delete(db, "audio = ? AND recipe_id = ?", [audio, recipe_id])
    summary = {
        "audio": audio,
        "recipe_id": recipe_id,
        "duration": analysis.duration,
        "key": analysis.key,
        "key_confidence": analysis.key_confidence,
        "tempo": analysis.tempo,
        "feature_version": FEATURE_VERSION,
        "style": pack_style(analysis.style, analysis.genres),
        "words": ",".join(analysis.words),
        "silent": analysis.silent,
        "excerpted": analysis.excerpted,
        "warning": warning,
    }
    owner = {"analysis_id": db.insert("analyses", summary)}
    db.insert("moments", owner | dict(zip(MOMENT_NAMES, analysis.moments.tolist(), strict=True)))
    db.insert("chords", owner | dict(zip(TRIADS, analysis.chords.tolist(), strict=True)))
    blobs = {
        "descriptor": pack_descriptor(analysis.descriptor),
        "variation": pack_variation(analysis.variation),
    }
    db.insert("descriptors", {**owner, **blobs})


def drop_unused(db: Database) -> None:
    """Delete the analyses that no file has, present or missing.

    Those of judged audio stay, since they tell which other files are the same recording.
    """
    used = """SELECT audio FROM tracks UNION ALL SELECT audio FROM never_play
        UNION ALL SELECT seed_audio FROM feedback UNION ALL SELECT track_audio FROM feedback"""
    _delete(db, f"audio NOT IN ({used})", [])


def _delete(db: Database, condition: str, parameters: list[object]) -> None:
    ids = db.rows(f"SELECT id FROM analyses WHERE {condition}", parameters)
    for table in ("moments", "chords", "descriptors"):
        db.run_many(f"DELETE FROM {table} WHERE analysis_id = ?", ids)
    db.run_many("DELETE FROM analyses WHERE id = ?", ids)
