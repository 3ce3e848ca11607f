"""`scipy:NAME(options)` in a campaign."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cecbench import Recorder
from cecbench.adapting import listing, prepare_off_centre, rehearsed, with_defaults
from cecbench_scipy._constraints import form_for, is_form
from cecbench_scipy._minimize import minimize
from cecbench_scipy._objective import CECObjective
from cecbench_scipy._options import NAMES, check


@listing(lambda: NAMES)
def optimizer(
    name: str, options: dict[str, Any]
) -> Callable[[Recorder, np.random.Generator], object]:
    """The entry point for the prefix `scipy:`."""
    chosen = options["constraints"] if is_form(options) else None
    check(name, {k: v for k, v in options.items() if not (chosen and k == "constraints")})
    form = form_for(name, options, chosen)
    if name in ("direct", "shgo"):
        prepare_off_centre()

    def optimize(run: Recorder, rng: np.random.Generator) -> None:
        minimize(CECObjective.for_run(run, rng), name, **options)

    return with_defaults(rehearsed(optimize), {"constraints": form})
