"""A process's own copy of what a snapshot holds. Each snapshot is sent to each process once."""

import contextlib
import copy
import importlib
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from cecbench.common import in_words
from cecbench.identity import State, Walk
from cecbench.runtime import Routine
from cecbench.usercode._files import UserFiles
from cecbench.usercode._origin import Original
from cecbench.usercode._pickling import unpickled
from cecbench.usercode._snapshot import Snapshot, Things, walks_of

T = TypeVar("T")


class Copy:
    """The things of a snapshot in this process. They are made when they are first asked for.

    Args:
        snapshot: The snapshot.
        original: What it was taken of, if that is in this process.

    Attributes:
        differences: What an import gave otherwise than the snapshot has it, if one was tried.
    """

    def __init__(self, snapshot: Snapshot, original: Original | None = None) -> None:
        self.snapshot, self.differences = snapshot, list[str]()
        self._finder = original.finder if original else self._new_finder()
        self._things = snapshot.take(original.thing) if original else None
        #: The pickle that gave the things, if one did.
        self._content = b""
        self._known: dict[int, tuple[object, str]] = {}
        self._latest: tuple[Routine, State] | None = None

    def _new_finder(self) -> UserFiles:
        return UserFiles(self.snapshot.origin.folder, self.snapshot.sources)

    def _unpickle(self) -> None:
        if self.snapshot.setups and not self.differences:
            with self._new_finder().active():
                for name in self.snapshot.setups:
                    importlib.import_module(name)
        self._finder = self._new_finder()
        with self._finder.active():
            self._things = unpickled(self.snapshot.whole, self._finder)
        self._content = self.snapshot.whole

    def _import(self) -> None:
        snapshot, self._finder = self.snapshot, self._new_finder()
        original = Original(snapshot.origin, self._finder)
        with self._finder.active():
            by_name = snapshot.by_name
            things = unpickled(by_name, self._finder) if by_name else snapshot.take(original.thing)
            home = original.home if snapshot.has_home else None
            walks = walks_of(things, home, snapshot.origin.package)
        changes = (
            name for k, w in walks.items() for name in snapshot.identities[k].changes(w.identity)
        )
        # Of an object, only what lies in the user's files has been imported.
        self.differences = [n for n in dict.fromkeys(changes) if not by_name or ".py: " in n]
        if self.differences:
            raise ValueError(
                f"a worker has to import it, and got other code or data than the campaign began "
                f"with ({in_words(self.differences)}). Seed what its file draws at random, and "
                "leave its data files as they are"
            )
        self._things, self._content = things, by_name

    def _make(self, import_first: bool) -> None:
        snapshot = self.snapshot
        ways = [self._unpickle] if snapshot.whole else []
        if snapshot.by_name or snapshot.origin.kind != "object":
            ways.insert(0 if import_first else len(ways), self._import)
        for way in ways[:-1]:
            with contextlib.suppress(Exception):
                return way()
        return ways[-1]()

    @contextlib.contextmanager
    def things(self, *, import_first: bool = False) -> Iterator[Things]:
        """The things, to be used within the block.

        Args:
            import_first: Prefer real modules to a pickle, as code that starts processes needs.

        Raises:
            ValueError: They had to be imported, and are not those of the snapshot.
        """
        if self._things is None:
            self._make(import_first)
        assert self._things is not None
        with self._finder.active():
            yield self._things

    def again(self) -> Things:
        """Within `things`, a new copy of an object, so that no state passes between its uses."""
        if self._content:
            return dict(unpickled(self._content, self._finder))
        return copy.deepcopy(self._things or {})

    def state_of(self, routine: Routine) -> State:
        """Within `things`, the data of one of them as they came. Only the latest is kept."""
        if self._latest is None or self._latest[0] is not routine:
            routine.walk = Walk(routine, None, self.snapshot.origin.package, self._known)
            self._latest = routine, routine.walk.state()
        return self._latest[1]


class Undelivered(Exception):
    """This process has not been sent a snapshot that it needs."""


_COPIES: dict[str, Copy] = {}


def deliver(snapshots: Iterable[Snapshot], original: Original | None = None) -> None:
    """Keep some snapshots for as long as this process lives."""
    for snapshot in snapshots:
        _COPIES.setdefault(snapshot.key, Copy(snapshot, original))


class Snapshots(dict[str, Snapshot]):
    """Those of one campaign, by their keys."""

    def __init__(self) -> None:
        super().__init__()
        self._originals: dict[str, Original | None] = {}

    def add(self, snapshot: Snapshot, original: Original | None = None) -> None:
        """Enter one, with what it was taken of if that is in this process."""
        self[snapshot.key], self._originals[snapshot.key] = snapshot, original

    @contextlib.contextmanager
    def here(self) -> Iterator[None]:
        """Let this process use them, for the length of a block."""
        for key, snapshot in self.items():
            deliver([snapshot], self._originals[key])
        try:
            yield
        finally:
            for key in self:
                del _COPIES[key]


def requiring(keys: Iterable[str], function: Callable[[], T]) -> T:
    """Call a function if this process has the snapshots with these keys, or raise Undelivered."""
    if missing := [key for key in keys if key not in _COPIES]:
        raise Undelivered(*missing)
    return function()


def copy_of(key: str) -> Copy:
    """This process's copy of a snapshot."""
    return _COPIES[key]
