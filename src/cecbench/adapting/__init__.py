"""What it takes to write an adapter for a framework. Public: see docs/adapting.md.

In all helpers, `f` is a `Function`, `run` a `Recorder`, and `optimize` a function `(run, rng)`.
"""

from cecbench.adapting._adapter import Adapter
from cecbench.adapting._box import (
    EvenBox,
    finite_box,
    off_centre,
    prepare_off_centre,
    solved_at_centre,
    starts,
)
from cecbench.adapting._constraints import (
    NATIVE,
    VALUE,
    CountedOnce,
    begun_as,
    finite,
    form_of,
    single_value,
)
from cecbench.adapting._pace import Pace, Pilot
from cecbench.adapting._running import (
    check_options,
    count_cpu,
    defaults_of,
    is_costly,
    listing,
    rehearsed,
    until_done,
    values_or_inf,
    with_defaults,
)
from cecbench.adapting._seeds import parts_of, reseeded, seed_of, seeded_globals, small_seed
from cecbench.adapting._values import EvenValues
from cecbench.common import Array, RunWarning, require, unknown, warn_of_run
from cecbench.recorder import CountingCalls, counted_elsewhere, counting_calls, disqualify
from cecbench.runtime import TOLERANCE
from cecbench.suites import BUILT_IN

__all__ = [
    "NATIVE",
    "SUITES",
    "TOLERANCE",
    "VALUE",
    "Adapter",
    "Array",
    "CountedOnce",
    "CountingCalls",
    "EvenBox",
    "EvenValues",
    "Pace",
    "Pilot",
    "RunWarning",
    "begun_as",
    "check_options",
    "count_cpu",
    "counted_elsewhere",
    "counting_calls",
    "defaults_of",
    "disqualify",
    "finite",
    "finite_box",
    "form_of",
    "is_costly",
    "listing",
    "off_centre",
    "parts_of",
    "prepare_off_centre",
    "rehearsed",
    "require",
    "reseeded",
    "seed_of",
    "seeded_globals",
    "single_value",
    "small_seed",
    "solved_at_centre",
    "starts",
    "unknown",
    "until_done",
    "values_or_inf",
    "warn_of_run",
    "with_defaults",
]

#: The names of the suites.
SUITES = tuple(BUILT_IN)
