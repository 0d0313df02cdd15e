"""One run of `index`, from the paths that were given to its report."""

import logging
from collections.abc import Sequence

from playlister.arguments import PathLike
from playlister.config import Config
from playlister.indexing import recipes, roots
from playlister.indexing.excludes import normalised
from playlister.indexing.indexer import Indexer, IndexReport
from playlister.indexing.tasks import Progress
from playlister.store import analyses, files
from playlister.store.database import Database
from playlister.store.roots import add_exclude

log = logging.getLogger(__name__)


def run_index(
    db: Database,
    config: Config,
    paths: Sequence[PathLike],
    excludes: Sequence[str],
    *,
    jobs: int,
    fast: bool,
    prune: bool,
    recheck: bool,
    reanalyse: bool,
    progress: Progress,
) -> IndexReport:
    """`Library.index` describes the arguments. The caller holds the writer lock."""
    with db.transaction():
        recipe_id, change = recipes.choose_recipe(
            db, config.analysis, reanalyse=reanalyse, jobs=jobs
        )
        named = roots.scopes_for(db, paths) or roots.all_scopes(db)
        for pattern in excludes:
            add_exclude(db, normalised(pattern))
    if change:
        log.warning("%s; queries use the old analyses until that is done", change)
    upgrading = not analyses.is_upgraded(db)
    scopes = roots.all_scopes(db) if change or upgrading else named

    indexer = Indexer(db, config, recipe_id, fast=fast)
    indexer.scan(scopes, recheck=recheck)
    if not change and (upgrading or not paths) and (notice := recipes.upgrade_notice(db, jobs)):
        log.warning(notice)
    indexer.analyse(jobs, progress)
    indexer.tidy(named if prune else [])
    if change or upgrading:
        with db.transaction():
            if change:
                analyses.activate(db, recipe_id)
            analyses.mark_upgraded(db, recipe_id)

    report = indexer.report
    report.missing = files.missing_tracks(db)
    report.tracks = files.known_tracks(db) - report.missing
    report.unchanged = max(0, report.tracks - report.analysed - report.upgraded - report.reused)
    return report
