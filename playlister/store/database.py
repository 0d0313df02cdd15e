"""Opening, creating and locking a library file.

The file keeps SQLite's rollback journal, not WAL, so that it is one file that can be copied,
kept on a network share or read from a read-only disk. Writers keep their transactions short.
"""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path, PurePath
from typing import Any
from urllib.parse import quote

from playlister.errors import BusyError, LibraryError
from playlister.output import replacing
from playlister.store import older_formats

FORMAT_VERSION = 3
_APPLICATION_ID = 0x504C5354  # "PLST"
_BUSY_SECONDS = 120
_LOCK_ENDING, REFIT_ENDING = "-lock", "-refit"

_ADVICE = {
    sqlite3.SQLITE_FULL: "the disk is full; free some space and run it again",
    sqlite3.SQLITE_IOERR: "the disk is full or failing; check it and run it again",
    sqlite3.SQLITE_BUSY: "another program is holding the library; try again when it is done",
    sqlite3.SQLITE_READONLY: "the library or its folder is read-only; make it writable",
    sqlite3.SQLITE_CANTOPEN: "it cannot be opened; check the path and its permissions",
    sqlite3.SQLITE_NOTADB: "not a playlister library; choose another file with --db",
    sqlite3.SQLITE_CORRUPT: "the file is damaged; restore a backup, or index into a new file",
}


class Database:
    """An open library. Every SQLite failure leaves here as a LibraryError.

    One of an older format is read as it stands, and migrated by the first transaction that writes.

    Attributes:
        format_version: The file's, as of the last transaction.
    """

    format_version: int

    def __init__(self, path: Path, *, create: bool = False) -> None:
        self.path = path
        with _explained(path):
            if create and not exists(path):
                _create(path)
        self._open()

    def follow_file(self) -> None:
        """Open the file again if it has changed, since it may have been replaced or restored.

        SQLite itself would go on reading a deleted file. Within a transaction this does nothing.
        """
        if not self._connection.in_transaction and file_stamp(self.path) != self._stamp:
            outdated = self._connection
            self._open()
            outdated.close()

    def close(self) -> None:
        self._connection.close()

    def rows(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with _explained(self.path):
            return self._connection.execute(sql, parameters).fetchall()

    def each_row(self, sql: str, parameters: Sequence[object] = ()) -> Iterator[Any]:
        with _explained(self.path):
            yield from self._connection.execute(sql, parameters)

    def column(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        return [row[0] for row in self.rows(sql, parameters)]

    def value(self, sql: str, parameters: Sequence[object] = ()) -> Any:
        """The first value of the first row, or None."""
        return next(iter(self.column(sql, parameters)), None)

    def run(self, sql: str, parameters: Sequence[object] = ()) -> sqlite3.Cursor:
        with _explained(self.path):
            return self._connection.execute(sql, parameters)

    def run_many(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        with _explained(self.path):
            self._connection.executemany(sql, rows)

    def define(self, name: str, function: Callable[..., bool]) -> None:
        """Make a Python predicate callable from SQL."""
        self._connection.create_function(name, -1, function, deterministic=True)

    def insert(self, table: str, values: dict[str, object]) -> int:
        """Add a row and return its id. The names come from the code, never from a user."""
        names = ", ".join(f'"{name}"' for name in values)
        marks = ", ".join("?" * len(values))
        sql = f"INSERT INTO {table} ({names}) VALUES ({marks})"
        return self.run(sql, list(values.values())).lastrowid or 0

    def update(self, table: str, row_id: int, values: dict[str, object]) -> None:
        """Like `insert`. A row that has these values already is left alone, so no trigger fires."""
        names = ", ".join(f'"{name}"' for name in values)
        marks = ", ".join(f"?{number}" for number in range(2, len(values) + 2))
        differs = f"({names}) IS NOT ({marks})"
        sql = f"UPDATE {table} SET ({names}) = ({marks}) WHERE id = ?1 AND {differs}"
        self.run(sql, [row_id, *values.values()])

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[None]:
        """All or nothing. With `write=False`, a view that an `index` cannot change midway.

        A migration is part of the write that needs it. So only one process can run it, and a write
        that fails leaves an old library as it was.
        """
        self.run("BEGIN IMMEDIATE" if write else "BEGIN")
        known_format = self.format_version
        try:
            self._follow_format()  # an `index` may have migrated the file since the last time
            if write and self.format_version < FORMAT_VERSION:
                self._migrate()
            yield
            self.run("COMMIT")
        except BaseException:
            if self._connection.in_transaction:
                self.run("ROLLBACK")
            self.format_version = known_format  # the views are rolled back too
            raise

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the read transaction, if one is open, for slow work. A new one follows it.

        The library may have changed by then, so of what was read before, only ids still hold.
        """
        if not self._connection.in_transaction:
            yield
            return
        self.run("COMMIT")
        try:
            yield
        finally:
            self._follow_format()  # outside the transaction, whose rollback would undo the views
            self.run("BEGIN")
            self._follow_format()

    def _open(self) -> None:
        stamp = file_stamp(self.path)
        if not exists(self.path):
            raise LibraryError(f"no library at {self.path}; run 'playlister index FOLDER'")
        with _explained(self.path):
            check_format(self.path)
            self._connection = _connect(self.path, "mode=rw")  # falls back to read-only by itself
        self.format_version, self._stamp = FORMAT_VERSION, stamp
        self.run("PRAGMA temp_store = MEMORY")  # no folder need be writable
        self.run("PRAGMA cache_size = -6000")  # KB: a filter's joins then take half the time
        self._follow_format()

    def _migrate(self) -> None:
        from playlister.store.schema import migrate

        self._read_as(FORMAT_VERSION)
        with _explained(self.path):
            migrate(self._connection)

    def _follow_format(self) -> None:
        if (version := self.value("PRAGMA user_version")) != self.format_version:
            self._read_as(_readable(self.path, version))

    def _read_as(self, version: int) -> None:
        for name in self.column("SELECT name FROM temp.sqlite_schema WHERE type = 'view'"):
            self.run(f"DROP VIEW temp.{name}")
        for name, select in older_formats.VIEWS.get(version, {}).items():
            self.run(f"CREATE TEMP VIEW {name} AS {select}")
        self.format_version = version


def exists(path: Path) -> bool:
    """An empty file, as `touch` or `mktemp` leaves it, is no library yet."""
    with _explained(path):
        try:
            return path.stat().st_size > 0 or not path.is_file()
        except FileNotFoundError:
            return False


def file_stamp(path: Path) -> tuple[int, int, int] | None:
    """Changes whenever the file is written or replaced. None if it cannot be reached."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns


def check_format(path: Path) -> int:
    """The format version of a library. A foreign or newer file is refused, untouched."""
    if not path.is_file():
        raise LibraryError(f"{path}: {_ADVICE[sqlite3.SQLITE_NOTADB]}")
    # An immutable connection neither recovers a journal nor creates side files.
    with _explained(path), closing(_connect(path, "mode=ro&immutable=1")) as connection:
        # After a crash the header may count pages that only recovery will settle.
        connection.execute("PRAGMA writable_schema = ON")
        (application,) = connection.execute("PRAGMA application_id").fetchone()
        (version,) = connection.execute("PRAGMA user_version").fetchone()
    if application != _APPLICATION_ID:
        raise LibraryError(f"{path}: {_ADVICE[sqlite3.SQLITE_NOTADB]}")
    return _readable(path, version)


@contextmanager
def writer_lock(path: Path) -> Iterator[None]:
    """Be the only `index` on this library. The system lets go if the process is killed.

    The lock is an empty SQLite file beside the library, since SQLite locks work everywhere.
    """
    if exists(path):
        check_format(path)
    lock_path = side_file(path, _LOCK_ENDING)
    with _explained(path):
        lock_path.parent.mkdir(parents=True, exist_ok=True)
        lock = sqlite3.connect(lock_path, timeout=0, isolation_level=None)
    with closing(lock):
        with _explained(path, busy="another 'playlister index' is running; wait for it to end"):
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        yield


def side_file(path: Path, ending: str) -> Path:
    """A file beside the library, whichever link the library was opened by."""
    return Path(os.path.realpath(path) + ending)


def own_files(path: Path) -> list[Path]:
    """The library and the files that may lie beside it."""
    return [side_file(path, ending) for ending in ("", "-journal", _LOCK_ENDING, REFIT_ENDING)]


def sqlite_uri(path: PurePath) -> str:
    """Unlike `as_uri`, it leaves a UNC path's server in the path: SQLite refuses it as a host."""
    name = path.as_posix()
    return "file://" + quote(os.fsencode(name if name.startswith("/") else f"/{name}"), "/:")


def _readable(path: Path, version: int) -> int:
    if version > FORMAT_VERSION:
        raise LibraryError(f"{path} was made by a newer playlister; upgrade to open it")
    return version


def _connect(path: Path, options: str) -> sqlite3.Connection:
    uri = f"{sqlite_uri(path)}?{options}"
    return sqlite3.connect(uri, uri=True, timeout=_BUSY_SECONDS, isolation_level=None)


def _create(path: Path) -> None:
    from playlister.store.schema import migrate

    with replacing(path) as scratch, closing(_connect(scratch, "mode=rwc")) as connection:
        connection.execute("PRAGMA page_size = 32768")  # holds nine descriptors, with no waste
        migrate(connection)


@contextmanager
def _explained(path: Path, *, busy: str = _ADVICE[sqlite3.SQLITE_BUSY]) -> Iterator[None]:
    try:
        yield
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        if code == sqlite3.SQLITE_BUSY:
            raise BusyError(f"{path}: {busy}") from error
        raise LibraryError(f"{path}: {_ADVICE.get(code, error)}") from error
    except OSError as error:
        raise LibraryError(f"{path}: {error.strerror}") from error
