"""Hand constraints to a framework: in which form, as finite numbers, and counted once."""

import contextlib
import contextvars
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cecbench.common import Array
from cecbench.runtime import PENALTY, Evaluation, single_values

NATIVE, VALUE = "native", "value"
#: The points that a cache keeps, and the numbers in them.
_MOST_POINTS, _MOST_NUMBERS = 50_000, 10**7
#: A search that asks for known points so often in a row has collapsed.
_MOST_REPEATS = 20_000
_BEGUN: contextvars.ContextVar[str | None] = contextvars.ContextVar("form", default=None)


def form_of(given: object, usual: str) -> str:
    """Settle the form in which an optimizer gets constraints.

    Args:
        given: The user's option `constraints`: "native", "value" or None.
        usual: The form in which the optimizer does best.

    Returns:
        The given form, or that in which a campaign's stored runs began, or else the usual one.

    Raises:
        ValueError: Something else is given.
    """
    if given is not None and not (isinstance(given, str) and given in (NATIVE, VALUE)):
        raise ValueError(f"constraints must be {NATIVE!r} or {VALUE!r}, not {given!r}")
    return str(given or _BEGUN.get() or usual)


@contextlib.contextmanager
def begun_as(form: str) -> Iterator[None]:
    """Put one form in the place of each usual one, in a `with` block, as a campaign does.

    Args:
        form: That of a label's stored runs. With "" nothing changes.
    """
    token = _BEGUN.set(form or None)
    try:
        yield
    finally:
        _BEGUN.reset(token)


def single_value(parts: Evaluation) -> Any:
    """Join a point's parts into one number.

    Args:
        parts: What `Recorder.evaluate` gave for a point or a batch.

    Returns:
        What a call of the run would have given.
    """
    values = single_values(parts.cost, parts.violation)
    values = np.where(np.isnan(values), np.inf, values)
    return values if values.ndim else float(values)


def finite(parts: Evaluation) -> Evaluation:
    """Make the parts fit for a framework's arithmetic.

    Args:
        parts: What `Recorder.evaluate` gave for a point or a batch.

    Returns:
        The same, with 1e15 for what is NaN or infinite. A point that has no solution for want of
        a cost violates each constraint by that much. A cost that is not finite is infinity.
    """
    if np.isfinite(parts.cost + parts.violation + parts.g.sum(-1)).all():
        return parts
    is_void = np.isinf(parts.violation)[..., None]
    g, h = (np.where(is_void, PENALTY, np.nan_to_num(each, neginf=-PENALTY)) for each in parts[1:3])
    cost = np.where(np.isfinite(parts.cost), parts.cost, np.inf)[()]
    return Evaluation(cost, g, h, np.where(is_void[..., 0], PENALTY, parts.violation)[()])


class Collapsed(Exception):
    """A search asks only for points that it has had."""


class CountedOnce:
    """A run's points, for a framework that asks for the cost and the constraints apart.

    Call it with a point for its `finite` parts. A point counts when it is first asked for.

    Args:
        evaluate: Counts a point and gives its parts, as `Recorder.evaluate` does.
    """

    def __init__(self, evaluate: Callable[[Array], Evaluation]) -> None:
        self._evaluate, self._known = evaluate, dict[bytes, Evaluation]()
        self._repeats = 0

    def __call__(self, x: ArrayLike) -> Evaluation:
        """Look a point up, or else count it.

        Args:
            x: One point.

        Returns:
            Its parts, which must not be changed.

        Raises:
            Collapsed: It has been 20,000 calls since a new point. `until_done` ends the run there.
        """
        point = np.asarray(x, dtype=float)
        if (parts := self._known.get(point.tobytes())) is None:
            return self.keep(point, self._evaluate(point.copy()))
        self._repeats += 1
        if self._repeats > _MOST_REPEATS:
            raise Collapsed
        return parts

    def keep(self, x: Array, parts: Evaluation) -> Evaluation:
        """Remember a point that has been counted.

        Args:
            x: The point.
            parts: Its parts.

        Returns:
            What a call now gives for it.
        """
        room = min(_MOST_POINTS, _MOST_NUMBERS // (x.size + parts.g.size + parts.h.size))
        if len(self._known) > room:
            self._known = dict(list(self._known.items())[room // 2 :])
        self._repeats, self._known[x.tobytes()] = 0, (kept := finite(parts))
        return kept
