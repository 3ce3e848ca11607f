"""Studies of an optimizer: its settings, its growth with the dimension, and what it has logged."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cecbench.analysis._analysis import Analysis
from cecbench.common import Array
from cecbench.results import Configuration, Series, builtin_name, configuration
from cecbench.suites import Case

_LOG_POINTS = 200


def configurations(c: Analysis) -> dict[str, Configuration]:
    """What made each algorithm's runs, for those that come from a campaign."""
    runs = {s.algorithm: s.sample for s in c.series if s.sample and s.sample.spec}
    found = {}
    for name in filter(runs.__contains__, c.columns):
        made = configuration(runs[name].spec, runs[name].settings)
        if builtin_name(made.optimizer) and "repair" in made.defaults:  # it depends on the run
            repairs = bool(runs[name].strict_bounds) or c.benchmark.rules.keeps_to_box
            made = replace(made, defaults=made.defaults | {"repair": repairs})
        if not made.code and ":" in made.optimizer:  # format 4 has this for a name in a file
            made = replace(made, code=runs[name].code)
        found[name] = made
    return found


def _sort_key(value: Any) -> tuple[bool, Any]:
    """Numbers in their order, and then all else as text."""
    is_number = isinstance(value, int | float)
    return not is_number, value if is_number else str(value)


@dataclass(frozen=True)
class Study:
    """The labels of one optimizer that differ in their settings.

    Attributes:
        varied: The settings that differ.
        settings: For each label, its values of those. None is a default that is not known.
    """

    optimizer: str
    varied: tuple[str, ...]
    settings: dict[str, dict[str, Any]]

    @property
    def title(self) -> str:
        """What its labels are called before their brackets, if that is one name."""
        names = {label.partition("(")[0].strip() for label in self.settings}
        return names.pop() if len(names) == 1 and all(names) else self.optimizer

    def levels(self, name: str) -> list[Any]:
        """The values that one setting takes, in order."""
        return sorted({own[name] for own in self.settings.values()}, key=_sort_key)

    def mean_ranks(self, c: Analysis, names: Sequence[str]) -> Array:
        """The mean rank at each combination of some settings' levels, averaged over the others.

        It has an axis for each name, and NaN where no label has a combination.
        """
        levels = [self.levels(name) for name in names]
        ranks = defaultdict(list)
        for label, own in self.settings.items():
            place = tuple(each.index(own[name]) for name, each in zip(names, levels, strict=True))
            ranks[place].append(c.mean_ranks[label])
        found = np.full([len(each) for each in levels], np.nan)
        for place, each_rank in ranks.items():
            found[place] = np.mean(each_rank)
        return found


def _study(optimizer: str, members: dict[str, Configuration]) -> Study:
    names = dict.fromkeys(name for each in members.values() for name in each.given)
    settings = {label: each.settings for label, each in members.items()}
    varied = tuple(n for n in names if len({own.get(n) for own in settings.values()}) > 1)
    values = {label: {n: own.get(n) for n in varied} for label, own in settings.items()}
    ordered = sorted(values, key=lambda label: tuple(map(_sort_key, values[label].values())))
    return Study(optimizer, varied, {label: values[label] for label in ordered})


def studies(c: Analysis) -> list[Study]:
    """A study for each optimizer that has several labels. They need mean ranks."""
    by_optimizer: defaultdict[tuple[str, str], dict[str, Configuration]] = defaultdict(dict)
    for label, made in configurations(c).items() if c.mean_ranks else ():
        builtin = builtin_name(made.optimizer)
        by_optimizer[f"builtin:{builtin}" if builtin else made.optimizer, made.code][label] = made
    found = (_study(optimizer, members) for (optimizer, _), members in by_optimizer.items())
    return [study for study in found if study.varied]


def across_dims(c: Analysis) -> dict[tuple[str, int], list[Case]]:
    """By variant and number: the problems of each function that has several dimensions."""
    found = defaultdict(list)
    for case in c.by_case:
        found[case.variant, case.number].append(case)
    return {
        key: sorted(cases, key=lambda case: case.dim)
        for key, cases in sorted(found.items())
        if len(cases) > 1
    }


def logged_names(many: Sequence[Series]) -> list[str]:
    """The names under which any of these runs has logged."""
    return list(dict.fromkeys(name for series in many for name in series.logs))


def log_curves(series: Series, name: str) -> tuple[Array, Array]:
    """Evaluation counts, and each run's latest value there. It is NaN outside a run's span."""
    runs = [points for points in series.logs.get(name, ()) if len(points)]
    if not runs:
        return np.empty(0), np.empty((0, 0))
    counts = np.unique(np.concatenate([points[:, 0] for points in runs]))
    if len(counts) > _LOG_POINTS:
        counts = counts[np.linspace(0, len(counts) - 1, _LOG_POINTS).round().astype(int)]
    values = np.full((len(counts), len(runs)), np.nan)
    for i, points in enumerate(runs):
        within = (counts >= points[0, 0]) & (counts <= points[-1, 0])
        values[within, i] = points[np.searchsorted(points[:, 0], counts[within], "right") - 1, 1]
    return counts, values
