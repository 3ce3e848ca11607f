"""Which samplers get constraints, and how a trial holds them."""

import optuna
from optuna.samplers import BaseSampler
from optuna.trial import BaseTrial

from cecbench import Evaluation
from cecbench.adapting import NATIVE, TOLERANCE, VALUE, finite

#: Constraints can be set on a trial since optuna 5.
IS_OFFERED = hasattr(BaseTrial, "set_constraint")
#: The samplers that follow constraints, or that look at no value anyway.
_UNHARMED = ("TPE", "NSGAII", "NSGAIII", "GP", "Random", "QMC", "Grid", "BruteForce")


def usual_form(sampler: BaseSampler | type) -> str:
    """CmaEs would minimise the bare cost, and so may a user's own sampler."""
    kinds = tuple(getattr(optuna.samplers, f"{name}Sampler") for name in _UNHARMED)
    kind = sampler if isinstance(sampler, type) else type(sampler)
    return NATIVE if IS_OFFERED and issubclass(kind, kinds) else VALUE


def check_offered(chosen: str | None) -> None:
    """Raise ValueError if the user asks for what the installed optuna lacks."""
    if chosen == NATIVE and not IS_OFFERED:
        raise ValueError(f"native constraints need optuna 5, and this is {optuna.__version__}")


def set_constraints(trial: BaseTrial, parts: Evaluation) -> None:
    """Each g as it is, and each h as abs(h) - 1e-4."""
    _, g, h, _ = finite(parts)
    for letter, values in (("g", g), ("h", abs(h) - TOLERANCE)):
        for i, value in enumerate(values.tolist(), 1):
            trial.set_constraint(f"{letter}{i}", value)
