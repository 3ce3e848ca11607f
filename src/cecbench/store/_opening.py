"""Open a store safely: refuse other files, wait for locks, and keep other writers out.

Only SQLite opens the file. Closing any other handle on it would drop all the locks that this
process holds on it, such as those of a campaign in another thread.
"""

import contextlib
import sqlite3
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Literal, TypeVar
from urllib.parse import quote

import filelock

from cecbench.common import folder_made
from cecbench.processes import attempts
from cecbench.store._schema import APPLICATION_ID, FIRST_TABLES, FORMAT, format_of, migrate

T = TypeVar("T")

_SECONDS_TO_WAIT = 600
#: SQLite itself waits only so long at a time, since it is deaf to Ctrl-C meanwhile.
_SECONDS_DEAF = 0.25


class Connection(sqlite3.Connection):
    """A connection that waits for other programs' locks, says so, and can be interrupted."""

    path = Path()
    patience: float = _SECONDS_TO_WAIT

    def _patiently(self, action: Callable[[], T]) -> T:
        awaited = f"another program to finish its query or its change of {self.path}"
        for _ in attempts(awaited, self.patience, pause=0.01):
            try:
                return action()
            except sqlite3.OperationalError as error:
                if _code_of(error) != sqlite3.SQLITE_BUSY:
                    raise
        raise AssertionError("the attempts end only by an exception")

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        """Run one statement."""
        run = super().execute
        return self._patiently(lambda: run(sql, parameters))

    def __exit__(self, kind: Any, *_: Any) -> Literal[False]:
        try:
            if kind is None:
                self._patiently(self.commit)
        finally:
            self.rollback()
        return False


def _code_of(error: sqlite3.Error) -> int:
    """The primary result code, which is the lowest byte."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _marks(connection: sqlite3.Connection) -> tuple[int, int, int]:
    names = "page_count", "application_id", "user_version"
    pages, application, version = (connection.execute(f"PRAGMA {n}").fetchone()[0] for n in names)
    return pages, application, version


def _peek(path: Path) -> tuple[int, int, int] | None:
    """A file's marks, read without writing to it; None if it is no database.

    They are all 0 for an empty file, and for one that is busy or needs repair.
    """
    address = (
        f"file:///{quote(path.absolute().as_posix().removeprefix('/'), errors='surrogateescape')}"
    )
    try:
        with contextlib.closing(
            sqlite3.connect(f"{address}?mode=ro", timeout=0, uri=True)
        ) as connection:
            marks = _marks(connection)
    except sqlite3.Error as error:
        return None if _code_of(error) == sqlite3.SQLITE_NOTADB else (0, 0, 0)
    return marks if marks[0] or not path.stat().st_size else None


def is_database(path: Path) -> bool:
    """Whether a file is an SQLite database, such as a store."""
    return path.is_file() and path.stat().st_size > 0 and _peek(path) is not None


def _check(path: Path, application: int, version: int) -> None:
    if application != APPLICATION_ID or version < 1:
        raise ValueError(f"{path} is not a cecbench store; it was left untouched")
    if version > FORMAT:
        raise ValueError(
            f"{path} has store format {version}, from a newer cecbench; this one reads up to "
            f"{FORMAT}. Upgrade cecbench. The file was left untouched"
        )


def _refuse_foreign(path: Path, create: bool) -> None:
    """Look before opening for writing, since SQLite may write to what it opens."""
    if create and not path.exists():
        return
    if path.stat() and path.is_dir():  # the first raises for a missing file
        raise IsADirectoryError(f"{path} is a folder, and a store is a file")
    pages, application, version = _peek(path) or (1, 0, 0)
    if pages:
        _check(path, application, version)


@contextlib.contextmanager
def connect(path: Path, *, create: bool = False) -> Iterator[Connection]:
    """A connection whose faults are raised as OSError, with the file's name.

    The rollback journal, unlike a write-ahead log, keeps every finished run in the one file and
    works on a network file system. Readers open for writing where they may, to undo what a
    killed writer left half done.
    """
    _refuse_foreign(path, create)
    try:
        with contextlib.closing(Connection(path.absolute(), timeout=_SECONDS_DEAF)) as connection:
            connection.path, connection.row_factory = path, sqlite3.Row
            if create and not _marks(connection)[0]:
                with connection:
                    for statement in FIRST_TABLES.split(";"):
                        connection.execute(statement)
            _check(path, *_marks(connection)[1:])
            yield connection
    except sqlite3.OperationalError as error:
        raise OSError(
            f"cannot use the store {path}: {error}. Is the disk full or read-only? "
            "Runs already stored are safe, and the same command resumes"
        ) from error
    except sqlite3.DatabaseError as error:
        raise OSError(f"the store {path} is damaged: {error}") from error


@contextlib.contextmanager
def in_current_format(connection: Connection) -> Iterator[Connection]:
    """A store to read: itself, or if it has an older format, a migrated copy in memory."""
    if format_of(connection) == FORMAT:
        yield connection
        return
    with contextlib.closing(Connection(":memory:")) as copy:
        connection.backup(copy)
        copy.row_factory = sqlite3.Row
        with copy:
            migrate(copy)
        yield copy


@contextlib.contextmanager
def reading(path: Path) -> Iterator[Connection]:
    """A store as it is at one moment, in the current format. Its file is not changed."""
    with connect(path) as connection:
        connection.execute("BEGIN")
        with in_current_format(connection) as current:
            yield current


def _lock_of(path: Path) -> Path:
    return Path(f"{path.resolve()}.lock")


def _locked(path: Path) -> contextlib.AbstractContextManager[object]:
    """The right to write to a store. The lock dies with its process."""
    try:
        return filelock.FileLock(_lock_of(path)).acquire(blocking=False)
    except filelock.Timeout:
        raise BlockingIOError(
            f"{path} is in use by another campaign; wait, or use another store"
        ) from None


@contextlib.contextmanager
def at_rest(path: Path) -> Iterator[Connection]:
    """A connection to read a store that no campaign is filling. Its folder may be read-only."""
    with contextlib.ExitStack() as stack:
        try:
            if _lock_of(path).exists():
                stack.enter_context(_locked(path))
        except BlockingIOError:
            raise
        except OSError:  # we may not take the lock, and a transaction still sees one moment
            pass
        yield stack.enter_context(reading(path))


@contextlib.contextmanager
def exclusive(path: Path, *, create: bool = False) -> Iterator[Connection]:
    """A connection to a store that nothing else is writing to.

    A store that it creates is removed again if the block fails before anything is entered.
    """
    _refuse_foreign(path, create)
    with folder_made(path.parent), _locked(path):
        is_new = not path.exists()
        try:
            with connect(path, create=create) as connection:
                yield connection
        except BaseException:
            if is_new and _is_empty(path):
                for file in (path, _lock_of(path)):
                    with contextlib.suppress(OSError):
                        file.unlink()
            raise


def _is_empty(path: Path) -> bool:
    with contextlib.suppress(OSError, ValueError), connect(path) as connection:
        return connection.execute("SELECT 1 FROM optimizers").fetchone() is None
    return path.exists() and not path.stat().st_size


@contextlib.contextmanager
def transaction(path: Path, *, create: bool = False) -> Iterator[sqlite3.Connection]:
    """One change, whole or not at all, of a store that nothing else is writing to."""
    with exclusive(path, create=create) as db, db:
        db.execute("BEGIN IMMEDIATE")
        yield db
