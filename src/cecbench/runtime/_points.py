"""Bring points in any form to the contiguous doubles that compiled code takes."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from cecbench.common import Array
from cecbench.runtime._machine import FLOAT64
from cecbench.runtime._ports import Port, builtin

#: Rows converted at once, so that a large batch of another type is never copied whole.
_ROWS = 4096


def checked(x: ArrayLike, dim: int) -> NDArray[Any]:
    """The input as an array of real numbers, of shape (dim,) or (n, dim)."""
    wanted = f"expected one point of shape ({dim},) or a batch of shape (n, {dim})"
    try:
        points = np.asarray(x)
        if points.dtype.kind == "O" and not any(v is None for v in points.flat):
            points = points.astype(float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{wanted}, got a {type(x).__name__} that is neither: {error}") from None
    if points.dtype.kind not in "fiub":
        raise ValueError(f"{wanted} of real numbers, got values of type {points.dtype}")
    if isinstance(x, list | tuple) and not x:
        return points.reshape(0, dim)
    if points.ndim not in (1, 2) or points.shape[-1] != dim:
        raise ValueError(f"{wanted}, got shape {points.shape}")
    return points


def doubles(points: NDArray[Any]) -> Array:
    """A contiguous copy. The view gives it the very dtype object that compiled code looks for."""
    return np.array(points, dtype=FLOAT64, order="C").view(FLOAT64)


def _convert_and_call(call: Callable[[Array], Any], x: ArrayLike, dim: int) -> Any:
    """Call a port's builtin on input that it declined. False means that the run is over."""
    points = checked(x, dim)
    if len(points) <= _ROWS:
        return call(doubles(points))
    values = np.full(len(points), np.inf)
    for start in range(0, len(points), _ROWS):
        part = call(doubles(points[start : start + _ROWS]))
        if part is False:
            return values if start else False
        values[start : start + _ROWS] = part
    return values


def any_input(port: Port, finished: Callable[[], Exception] = RuntimeError) -> Callable[[Any], Any]:
    """The port as a builtin that takes points in any form, and raises after the end of a run."""
    plain, dim = builtin(port), int(port["dim"])

    def __call__(x: ArrayLike) -> Any:  # a wrong call is reported under this name
        value = _convert_and_call(plain, x, dim)
        if value is False:
            raise finished()
        return value

    return builtin(port, fallback=__call__)


class DirectCall(property):
    """A `__call__` that is the object's attribute `_call`, with no Python frame in between.

    At D = 10 that frame would take a third of a call.
    """

    def __init__(self, method: Callable[..., Any]) -> None:
        super().__init__(operator.attrgetter("_call"))
        self.__wrapped__, self.__doc__ = method, method.__doc__

    def __call__(self, owner: object, x: ArrayLike) -> Any:
        """As in `Recorder.__call__(run, x)`."""
        return self.__wrapped__(owner, x)
