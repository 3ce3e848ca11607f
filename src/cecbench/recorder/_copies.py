"""The recorder's base class, which keeps copies from taking the count away unnoticed."""

import contextlib
import copy
import os
import sys
import warnings
import weakref
from collections.abc import Iterator
from typing import Any, Self

from cecbench.common import RunWarning
from cecbench.processes import Marker

_CURE = "Evaluate `run.function` in the other processes, and pass the values to `run.tell`"
_ABROAD = f"the run was called in another process, where it cannot be counted. {_CURE}"

_LIVE: "weakref.WeakValueDictionary[int, Traced]" = weakref.WeakValueDictionary()
_ORIGINALS: "weakref.WeakValueDictionary[Marker, Traced]" = weakref.WeakValueDictionary()


class Traced:
    """Copies count on their own, and warn if they do so in another process than their original.

    While it is `bound`, a copy within the process is the object itself, and one elsewhere refuses
    to count. Nothing here is on the way of an ordinary call.
    """

    _bound = False
    _marker: Marker | None = None
    #: In a copy that has reached another process: the original's marker, and whether it is bound.
    _original: tuple[Marker, bool] | None = None

    def _trace(self) -> None:
        """Call this once the object is set up."""
        _LIVE[id(self)] = self
        if self._original is not None:
            self._intercept()

    def _intercept(self) -> None:
        """Make the next attempt to count call `_announce` first."""
        raise NotImplementedError

    def _can_count(self) -> bool:
        raise NotImplementedError

    def _announce(self) -> None:
        if self._original is None:
            return
        marker, bound = self._original
        alive = marker.is_alive
        first = alive and marker.sign()
        if bound and (alive or marker.is_remote):
            raise RuntimeError(_ABROAD)
        self._original = None
        if first:
            # A forked process may have inherited a warnings hook that nobody there reads.
            with warnings.catch_warnings(record=True) as caught:
                warnings.warn(
                    "A copy of a Recorder is evaluating in another process. It counts on its own, "
                    f"and the original does not count these evaluations. {_CURE}, or make the "
                    "Recorder where it is used.",
                    RunWarning,
                    stacklevel=1,
                )
            for w in caught:
                print(f"{w.category.__name__}: {w.message}", file=sys.stderr, flush=True)

    def _lineage(self) -> tuple[Marker, bool]:
        """What a copy in another process must know."""
        if self._original is not None:
            return self._original
        if self._marker is None:
            self._marker = Marker.new()
            _ORIGINALS[self._marker] = self
            weakref.finalize(self, self._marker.remove)
        return self._marker, self._bound

    def _copy(self, state: Any) -> Self:
        twin = type(self).__new__(type(self))
        twin._original = self._original
        twin.__setstate__(state)  # type: ignore[attr-defined]
        return twin

    def __copy__(self) -> Self:
        return self if self._bound else self._copy(self.__getstate__())

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self if self._bound else self._copy(copy.deepcopy(self.__getstate__(), memo))

    def __reduce__(self) -> tuple[Any, ...]:
        marker, bound = self._lineage()
        return self._blank, (tuple(marker), bound), self.__getstate__()

    @classmethod
    def _blank(cls, fields: tuple[str, int, str], bound: bool) -> "Traced":
        """The object that a pickle's state is set on. A bound one ignores that state."""
        original = _ORIGINALS.get(marker := Marker(*fields))
        if original is not None and original._bound:
            return original
        blank = cls.__new__(cls)
        if original is None:
            blank._original = marker, bound
        return blank


@contextlib.contextmanager
def bound(counter: Traced) -> Iterator[None]:
    """Keep every evaluation on this counter. Raises at the end if another process tried one."""
    counter._bound = True
    try:
        yield
    finally:
        marker, counter._marker, counter._bound = counter._marker, None, False
        if marker is not None:
            signed = marker.is_signed
            marker.remove()
            if signed:  # also where a library has swallowed the copy's own exception
                raise RuntimeError(_ABROAD)


def is_bound(counter: Traced) -> bool:
    """Whether it is a campaign's, so that no other may take its place."""
    return counter._bound


def counted_elsewhere(counter: Traced) -> None:
    """Let a recorder's copy in another process count without a warning.

    Use it where you bring the copy's values home to the original yourself.

    Args:
        counter: The copy.
    """
    counter._original = None


def _living() -> list[Traced]:
    return [counter for ref in _LIVE.valuerefs() if (counter := ref()) is not None]


def _before_fork() -> None:
    for counter in _living():
        if counter._can_count():
            counter._lineage()


def _in_child() -> None:
    _ORIGINALS.clear()
    for counter in _living():
        if counter._marker is not None:
            counter._original = counter._lineage()
            counter._marker, counter._bound = None, False
            counter._intercept()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_child=_in_child)
