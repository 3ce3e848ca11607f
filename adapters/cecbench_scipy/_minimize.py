"""Run one of SciPy's optimizers by name."""

from typing import Any

from cecbench import Record
from cecbench.adapting import NATIVE, CountedOnce, EvenValues, until_done
from cecbench_scipy._constraints import form_for, is_form
from cecbench_scipy._drivers import DRIVERS, Start
from cecbench_scipy._objective import CECObjective
from cecbench_scipy._options import check, names_in


def minimize(
    objective: CECObjective, optimizer: str = "differential_evolution", **options: Any
) -> Record:
    """Do a run, until the protocol or the optimizer ends it, and give its record.

    Args:
        objective: Its seed also seeds the optimizer.
        optimizer: differential_evolution, dual_annealing, direct, basinhopping, shgo or minimize.
        options: That function's arguments, such as `popsize=5` or `method="Nelder-Mead"`.
            `constraints` may also be "native" or "value". By default the optimizer gets a
            function's constraints in the form that suits it.

    Returns:
        The run's record.

    Raises:
        ValueError: The optimizer is unknown, or SciPy would ignore an option.
    """
    chosen = options.pop("constraints") if is_form(options) else objective.chosen_form
    check(optimizer, options)
    is_native = form_for(optimizer, options, chosen) == NATIVE
    is_native &= objective.recorder.function.constrained
    given = [options[k] for k in ("x0", "init") if not isinstance(options.get(k, ""), str | None)]
    start, call = given[0] if given else objective.x0, repr((optimizer, options))
    with objective._run_from(start, call) as run, until_done(run):
        # With the user's own derivatives, the values must keep their size too.
        names = ["tol" if name in ("jac", "hess", "hessp") else name for name in names_in(options)]
        values = EvenValues(run, names, of_costs=is_native)
        parts = CountedOnce(run.evaluate) if is_native else None
        begin = Start(run, objective.bounds, objective.x0, objective.run_seed, values, parts)
        DRIVERS[optimizer](begin, options)
    return run.record
