"""Keep analyses made with different settings apart, and say what a change or an upgrade costs."""

from dataclasses import asdict, replace

from playlister.errors import ConfigError
from playlister.features.settings import AnalysisSettings
from playlister.indexing.time_estimate import about, time_to_hear
from playlister.store import analyses, tracks
from playlister.store.database import Database
from playlister.text.display import counted


def choose_recipe(
    db: Database, wanted: AnalysisSettings, *, reanalyse: bool, jobs: int
) -> tuple[int, str | None]:
    """The recipe to analyse with, and if that is a change, what changed and what it will cost.

    A forgotten `--config` must not cost hours, so a change needs `reanalyse`.
    """
    active = analyses.active_settings(db)
    recipe_id = analyses.recipe_for(db, wanted)
    if active is None or analyses.is_empty(db):
        analyses.activate(db, recipe_id)
        analyses.mark_upgraded(db, recipe_id)
        return recipe_id, None
    active = replace(active, feature_version=wanted.feature_version)  # an upgrade needs no leave
    if active == wanted:
        return recipe_id, None

    counts = tracks.counts(db)
    before, after = described(active), described(wanted)
    changed = [
        f"{name} {before[name]} -> {after[name]}"
        for name in before
        if getattr(active, name) != getattr(wanted, name)
    ]
    notice = (
        f"the settings differ from the library's ({', '.join(changed)}), so all {counts.tracks} "
        f"tracks need a new analysis, which takes {_about(counts.seconds, jobs)}"
    )
    if not reanalyse:
        raise ConfigError(f"{notice}; add --reanalyse to go ahead, or use the library's settings")
    return recipe_id, notice


def upgrade_notice(db: Database, jobs: int) -> str | None:
    """What to tell the user, if tracks within reach were analysed by an earlier playlister."""
    count, seconds = analyses.outdated_tracks(db)
    if not count:
        return None
    return (
        f"after any new files, {counted(count, 'track')} will be heard again to upgrade them, "
        f"which takes {_about(seconds, jobs)}; queries work meanwhile, and you can stop and carry "
        "on later"
    )


def described(settings: AnalysisSettings) -> dict[str, object]:
    """Settings as a user reads them."""
    if not isinstance(settings.window, str):
        settings = replace(settings, window=f"{len(settings.window)} points from a file")
    return asdict(settings)


def _about(audio_seconds: float, jobs: int) -> str:
    return about(time_to_hear(audio_seconds, jobs))
