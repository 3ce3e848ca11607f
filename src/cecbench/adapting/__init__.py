"""What it takes to write an adapter for a framework. Public: see docs/adapting.md."""

from cecbench.adapting._adapter import Adapter
from cecbench.adapting._box import finite_box, off_centre, prepare_off_centre, starts
from cecbench.adapting._running import rehearsed, until_done, values_or_inf
from cecbench.adapting._seeds import seeded_globals, small_seed
from cecbench.common import Array, RunWarning, require, unknown, warn_of_run
from cecbench.recorder import counted_elsewhere, disqualify
from cecbench.suites import YEARS

__all__ = [
    "SUITES",
    "Adapter",
    "Array",
    "RunWarning",
    "counted_elsewhere",
    "disqualify",
    "finite_box",
    "off_centre",
    "prepare_off_centre",
    "rehearsed",
    "require",
    "seeded_globals",
    "small_seed",
    "starts",
    "unknown",
    "until_done",
    "values_or_inf",
    "warn_of_run",
]

#: The names of the suites.
SUITES = tuple(YEARS)
