"""In which form does each optimizer do best with constraints? `python benchmarks/forms.py`

Each does the same seeded runs in both forms: on the eight constrained engineering designs, and on
the problems of CEC 2006 that have equalities and up to ten variables. A pair of runs is compared by
violation and then by cost, to six digits. Arguments choose optimizers by a part of their names.
"""

import sys
import warnings

import cecbench
from _common import table

#: Each optimizer with room for one more option, and its budget.
OPTIMIZERS = {
    "scipy:minimize(method='SLSQP', {})": 1000,
    "scipy:minimize(method='COBYLA', {})": 300,
    "scipy:minimize(method='COBYQA', {})": 100,
    "scipy:minimize(method='trust-constr', {})": 300,
    "scipy:shgo({})": 1000,
    "scipy:differential_evolution({})": 3000,
    "pygmo:nlopt({})": 1000,
    "pygmo:gaco({})": 3000,
    "pygmo:ihs({})": 3000,
    "cma:CMA({})": 2000,
    "pymoo:DE({})": 3000,
    "pymoo:SRES({})": 4000,
    "pymoo:CMAES({})": 1000,
    "nevergrad:CMA({})": 500,
    "optuna:TPE({})": 60,
    "optuna:CmaEs({})": 200,
}
PROBLEMS = {"engineering": "1-7,9", "cec2006": "3,5,11,13,14,15,17,21,23"}


def ends(suite, spec, budget):
    settings = {"functions": PROBLEMS[suite], "runs": 3, "budget": budget, "progress": False}
    records = cecbench.run(suite, {"one": spec}, **settings).records()
    return [(float(f"{r.best_violation:.6g}"), float(f"{r.best_cost:.6g}")) for r in records]


def row(spec, budget):
    cells = [f"`{spec.replace(', {}', '').replace('({})', '')}`", budget]
    for suite in PROBLEMS:
        forms = (spec.format(f"constraints={form!r}") for form in ("native", "value"))
        native, value = (ends(suite, each, budget) for each in forms)
        pairs = list(zip(native, value, strict=True))
        cells.append(f"{sum(a < b for a, b in pairs)} / {sum(a > b for a, b in pairs)}")
        cells.append(" / ".join(str(sum(v == 0 for v, _ in each)) for each in (native, value)))
    return cells


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    chosen = (k for k in OPTIMIZERS.items() if any(part in k[0] for part in sys.argv[1:] or [""]))
    header = ["Optimizer", "Budget", "Designs: native better / worse", "feasible, native / value"]
    table([*header, "Equalities: better / worse", "feasible"], (row(*each) for each in chosen))
