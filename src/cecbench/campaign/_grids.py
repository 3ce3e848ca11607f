"""`cecbench.grid`: one optimizer under every combination of some settings."""

import itertools
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

_MOST_COMBINATIONS = 10_000


@dataclass(frozen=True)
class Configured:
    """An optimizer in any form that a campaign takes, with keyword arguments for it."""

    optimizer: object
    options: dict[str, Any]


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else value


def _shown(value: Any) -> str:
    """A value in a label. Floats lose the noise that `numpy.linspace` leaves in them."""
    if isinstance(value, float):
        return repr(float(f"{value:.15g}"))
    return str(value.__name__) if callable(value) and hasattr(value, "__name__") else repr(value)


def combinations(varied: Mapping[str, Iterable[Any]]) -> list[tuple[str, dict[str, Any]]]:
    """Each combination of some settings' values, and its text, such as "(pop=20, p=0.1)"."""
    lists = {}
    for name, values in varied.items():
        lists[name] = list(map(_plain, itertools.islice(values, _MOST_COMBINATIONS + 1)))
        if len(set(map(_shown, lists[name]))) < max(1, len(lists[name])):
            raise ValueError(f"the setting {name} of a grid needs values, each given once")
    if math.prod(map(len, lists.values())) > _MOST_COMBINATIONS:
        raise ValueError(f"a grid can have at most {_MOST_COMBINATIONS:,} combinations")
    found = (dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values()))
    return [(f"({', '.join(f'{k}={_shown(v)}' for k, v in each.items())})", each) for each in found]


def grid(label: str, optimizer: object, /, **settings: Any) -> dict[str, object]:
    """Make an optimizer for each combination of some settings, for a study of parameters.

    Example:
        >>> list(cecbench.grid("jSO", "builtin:jSO", population=[20, 50], memory=[5]))
        ['jSO(population=20, memory=5)', 'jSO(population=50, memory=5)']

    Args:
        label: What the labels begin with.
        optimizer: A function `optimize(run, rng, **settings)`, a name such as "builtin:jSO", or
            a framework's class.
        settings: For each setting, a list of its values. A single value holds for all
            combinations, and is left out of the labels.

    Returns:
        A dictionary from labels to optimizers, for `cecbench.run`.

    Raises:
        ValueError: No setting has a list, a list is empty or repeats a value, or there are more
            than 10,000 combinations.
    """
    if not isinstance(label, str):
        raise ValueError(f"a grid begins with its label, as in grid('ADE', ...), not {label!r}")
    varied = {
        name: sorted(values, key=repr) if isinstance(values, set | frozenset) else values
        for name, values in settings.items()
        if isinstance(values, Iterable) and not isinstance(values, str | bytes | Mapping | type)
    }
    if not varied:
        raise ValueError(
            "a grid needs a list of values for at least one setting, as in pop=[20, 50]"
        )
    fixed = {name: _plain(value) for name, value in settings.items() if name not in varied}
    return {label + text: Configured(optimizer, fixed | own) for text, own in combinations(varied)}
