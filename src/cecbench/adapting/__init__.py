"""What it takes to write an adapter for a framework. Public: see docs/adapting.md."""

from cecbench.adapting._adapter import Adapter, values_or_inf
from cecbench.adapting._box import (
    finite_box,
    off_centre,
    prepare_off_centre,
    starts,
    warn_of_free_win,
)
from cecbench.adapting._seeds import seeded_globals, small_seed
from cecbench.common import Array, require, unknown
from cecbench.suites import YEARS

__all__ = [
    "SUITES",
    "Adapter",
    "Array",
    "finite_box",
    "off_centre",
    "prepare_off_centre",
    "require",
    "seeded_globals",
    "small_seed",
    "starts",
    "unknown",
    "values_or_inf",
    "warn_of_free_win",
]

#: The names of the suites.
SUITES = tuple(YEARS)
