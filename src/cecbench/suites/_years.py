"""The suites by name, and their problems."""

import copyreg
import functools
import re
from collections.abc import Iterable
from importlib import metadata
from typing import Any, NamedTuple

import numpy as np

from cecbench.common import Array
from cecbench.suites._described import UNNAMED, SuiteName
from cecbench.suites._spec import Spec, SuiteSpec
from cecbench.suites.applied import _classical, _engineering, cec2011
from cecbench.suites.bound import (
    _cec2005,
    _cec2013,
    _cec2014,
    _cec2015,
    _cec2015_learning,
    _cec2017,
    _cec2019,
    _cec2020,
    _cec2021,
    _cec2022,
    _cec2024,
    _cec2025,
    _cec2026,
)
from cecbench.suites.constrained import _cec2006, _tracks, real_world
from cecbench.suites.constrained import _cec2010 as _cec2010_constrained
from cecbench.suites.constrained import _cec2017 as _cec2017_constrained
from cecbench.suites.large import _cec2008, _cec2010, _cec2013_lsgo

_MODULES = (
    *(_cec2005, _cec2008, _cec2010, cec2011, _cec2013, _cec2013_lsgo, _cec2014, _cec2015),
    *(_cec2015_learning, _cec2017, _cec2019, _cec2020, _cec2021, _cec2022, _cec2024, _cec2025),
    *(_cec2026, _cec2006, _cec2010_constrained, _cec2017_constrained, real_world),
)
_SUITES = (
    *(module.SUITE for module in _MODULES),
    *_tracks.SUITES,
    _classical.SUITE,
    _engineering.SUITE,
)
BUILT_IN: dict[str, SuiteSpec] = {suite.name: suite for suite in _SUITES}


def _usual_spelling(suite: str | int) -> str:
    name = str(suite).strip().lower()
    if not re.match(r"(cec)?[ _-]?\d", name):
        return name
    name = "cec" + re.sub(r"^(cec)?[ _-]?", "", name)
    name = re.sub(r"real[ _]?world$", "real-world", name)
    return re.sub(r"(?<=\d)[ _]?(lsgo|learning|constrained|real-world)$", r"-\1", name)


def is_reserved(name: str) -> bool:
    """Whether a name is, or may become, that of one of cecbench's suites."""
    spelt = _usual_spelling(name)
    return spelt in BUILT_IN or bool(re.fullmatch(r"cec20\d\d", spelt))


def stored_name(suite: str | int) -> str:
    """The name under which a store has a suite. It may be a user's, which only the store knows."""
    name = str(suite)
    return str(benchmark(name).name) if is_reserved(name) else name


@functools.cache
def offered() -> dict[str, metadata.EntryPoint]:
    """The suites that installed packages offer."""
    entries = metadata.entry_points(group="cecbench.suites")
    return {entry.name: entry for entry in entries if not is_reserved(entry.name)}


def _offered_suite(entry: metadata.EntryPoint) -> SuiteSpec:
    name = getattr(entry.load(), "name", None)
    if not isinstance(name, SuiteName) or name != entry.name:
        raise ValueError(
            f"the entry point {entry.value} must be a suite from cecbench.define_suite, "
            f"with the name {entry.name!r}"
        )
    return name.benchmark


def benchmark(suite: str | int) -> SuiteSpec:
    """The suite of a name, such as "cec2017", "CEC 2017", 2017, "CEC2013LSGO" or "engineering"."""
    if isinstance(suite, SuiteName):
        return suite.benchmark
    name = _usual_spelling(suite)
    if name in BUILT_IN:
        return BUILT_IN[name]
    if entry := offered().get(str(suite)):
        return _offered_suite(entry)
    raise ValueError(f"unknown suite {suite!r}; choose from {', '.join([*BUILT_IN, *offered()])}")


# A suite is pickled by its name, which for a defined one holds its description.
copyreg.pickle(SuiteSpec, lambda suite: (benchmark, (suite.name,)))


@functools.lru_cache(maxsize=4096)
def _spec_of(found: SuiteSpec, number: int, dim: int, variant: str | None) -> Spec:
    return found.spec(number, dim if dim in found.spec(number).dims else None, variant)


class Case(NamedTuple):
    """One problem of a suite. The variant is "" where the year's default has no name."""

    suite: str
    dim: int
    variant: str
    number: int

    @property
    def benchmark(self) -> SuiteSpec:
        """The suite."""
        return self.suite.benchmark if isinstance(self.suite, SuiteName) else BUILT_IN[self.suite]

    @property
    def spec(self) -> Spec:
        """The function's row, whether or not it has this dimension."""
        return _spec_of(self.benchmark, self.number, self.dim, self.variant or None)

    @property
    def official(self) -> bool:
        """Whether it is part of the competition."""
        return self.benchmark.is_official(self.number, self.dim, self.variant or None)

    @property
    def table_dim(self) -> int:
        """The dimension whose table it stands in; 0 where one table holds each at its own."""
        found = self.benchmark
        is_own = found.mixes_dims and self.dim in found.own_dims(found.specs[self.number - 1])
        return 0 if is_own else self.dim

    @property
    def label(self) -> str:
        """What tables call the function: by its number, or a user's by its name if it has one."""
        is_named = isinstance(self.suite, SuiteName) and self.spec.name != UNNAMED
        return self.spec.name if is_named else f"F{self.number}"

    def holds(self, x: Array) -> bool:
        """Whether a point lies within the bounds."""
        lower, upper = map(np.asarray, self.spec.box)
        return not ((x < lower) | (x > upper)).any()

    def rules_out(self, x: Array) -> bool:
        """Whether a point is infeasible by lying outside the bounds of an applied problem."""
        return self.benchmark.rules.is_applied and not self.holds(x)

    def __lt__(self, other: Any) -> bool:
        """Problems sort as their tables list them."""
        ours, theirs = ((c.suite, c.table_dim, c.variant, c.number) for c in (self, other))
        return ours < theirs

    def __str__(self) -> str:
        return f"F{self.number}{f' ({self.variant})' if self.variant else ''} D={self.dim}"


def chosen_variants(found: SuiteSpec, variants: str | Iterable[str] | None) -> list[str]:
    """The variants that a user names: the official ones, "all", or some, perhaps with commas."""
    if variants is None or variants == "all":
        return [name or "" for name in (found.variants if variants else found.official_variants)]
    names = variants.split(",") if isinstance(variants, str) else variants
    return list(dict.fromkeys(found.variant(str(name).strip()) or "" for name in names))


def competition(found: SuiteSpec, variants: Iterable[str]) -> list[Case]:
    """The competition's problems, in the given variants."""
    return sorted(
        Case(found.name, dim, variant, spec.number)
        for variant in variants
        for spec in found.specs
        for dim in found.own_dims(spec)
        if dim not in spec.left_out and spec.has_variant(variant)
    )
