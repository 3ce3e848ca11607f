"""Run a nevergrad optimizer to the end of the protocol, and leave no thread behind."""

import warnings
from typing import Any

import nevergrad as ng

from cecbench import Record
from cecbench.adapting import EvenValues, seeded_globals, unknown, until_done
from cecbench_nevergrad._function import CECFunction
from cecbench_nevergrad._parts import check_parts
from cecbench_nevergrad._threads import mended


def optimizer_class(name: str) -> Any:
    """nevergrad's optimizer of this name."""
    if f"{name} " in ng.optimizers.registry:  # one is registered with a space
        name += " "
    if name not in ng.optimizers.registry:
        raise unknown("nevergrad optimizer", name, ng.optimizers.registry)
    return ng.optimizers.registry[name]


def minimize(
    function: CECFunction,
    optimizer: Any = "NGOpt",
    *,
    num_workers: int = 1,
    executor: Any = None,
    constraints: str | None = None,
) -> Record:
    """Do a run, up to the budget or the target, and give its record.

    Args:
        function: Its seed also seeds the global generators, which some optimizers use.
        optimizer: A name in nevergrad's registry, an optimizer class or a configured optimizer.
        num_workers: Points evaluated at once.
        executor: A thread or process pool to evaluate them in.
        constraints: Another form than the function's: "native" or "value".

    Returns:
        The run's record.

    Raises:
        ValueError: nevergrad has no optimizer of that name.
    """
    kind = optimizer_class(optimizer) if isinstance(optimizer, str) else optimizer
    with seeded_globals(function.run_seed):
        run = function.claim_run()
        with mended(), function._driving(constraints), until_done(run), warnings.catch_warnings():
            # The meta-model's inner search, on no real values, would give this in every step.
            warnings.filterwarnings("ignore", "overflow", RuntimeWarning, "scipy.optimize")
            search = kind(
                function.parametrization,
                budget=run.budget - run.evaluations,
                num_workers=num_workers,
            )
            search.register_callback("ask", ng.callbacks.EarlyStopping(lambda _: run.done))
            # A wizard such as NGOpt has chosen its parts once it has given a point.
            search.register_callback(
                "tell", lambda *_: None if search.num_tell else check_parts(search)
            )
            if not (
                values := EvenValues(run, of_costs=function.is_native)
            ).is_own:  # nevergrad would clip huge ones
                tell = search.tell
                search.tell = lambda point, loss, *rest: tell(point, values.of(loss), *rest)
            violations = [function.violations] if function.is_native else None
            search.minimize(function, executor=executor, constraint_violation=violations)
    return run.record
