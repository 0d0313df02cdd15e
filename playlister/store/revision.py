"""Whether a library has changed, and whether it is still the same library."""

from playlister.store.database import Database, file_stamp


def revision(db: Database) -> str:
    """Text that changes with tracks, files, roots, analyses, feedback and the fitted measure.

    Triggers draw it at random, so a library that is restored or made again repeats no revision.
    Plays, a server's song ids and today's mixes leave it alone: no cached answer rests on them.
    """
    if (drawn := db.value("SELECT revision FROM state")) is not None:
        return f"{drawn % 2**64:016x}"
    # An older format records no revision, so any write to its file counts.
    return "-".join(f"{part:x}" for part in file_stamp(db.path) or ())


def library_id(db: Database) -> int | None:
    """While this stays the same, so does the track that each id names.

    None for an older format, since an earlier playlister may give an id to another track.
    """
    drawn: int | None = db.value("SELECT library_id FROM state")
    return drawn
