"""How long an algorithm that is made already will run, and how to fit that to the budget.

pygmo's objects show their settings only in the text of `get_extra_info`.
"""

import re
from typing import Any

from cecbench_pygmo._algorithms import generations

#: Those whose parameters move from their first step to their last.
_SCHEDULED = ("gwo", "ihs", "simulated_annealing")
#: A schedule counts as cut short if it is this many times as long as the budget allows.
_TOO_LONG = 1.1
#: Those without generations, and the setting that lengthens each.
_OTHER_CURES = {
    "compass_search": "Give it a larger max_fevals and a smaller stop_range",
    "mbh": "Give it a larger stop",
    "nlopt": "Loosen its maxeval and lower its tolerances",
}


def stated(algorithm: Any, setting: str) -> int:
    """The whole number that an algorithm's description gives for a setting; 0 if none."""
    match = re.search(rf"{setting}: (\d+)", algorithm.get_extra_info(), re.IGNORECASE)
    return int(match[1]) if match else 0


class Length:
    """The steps that an algorithm is set to take, beside those that would spend a budget."""

    def __init__(self, algorithm: Any, name: str, evaluations: int, size: int, dim: int) -> None:
        self._name, self._size = name, size
        self._option, self._steps = "gen", stated(algorithm, "generations")
        if name == "simulated_annealing":
            self._option, self._steps = "n_T_adj", stated(algorithm, "temperature adjustments")
            self._size = (
                stated(algorithm, "range adjustments") * stated(algorithm, "bin size") * dim
            )
        self._fitting = generations(name, evaluations, self._size)

    def _advice(self, cure: str = "") -> str:
        cure = cure or f"Give it {self._option}={self._fitting}"
        return f"{cure}, or name it as pygmo:{self._name}, which fits the budget."

    def cut_short(self) -> str:
        """What to say if the budget ends its schedule early; else ""."""
        if self._name in _SCHEDULED and self._steps > _TOO_LONG * self._fitting + 1:
            return f"The budget ends {self._name}'s schedule early. {self._advice()}"
        return ""

    def ended_early(self, spent: int) -> str:
        """What to say when it has returned after so many evaluations, with budget left."""
        cure = _OTHER_CURES.get(self._name, "")
        if not cure and generations(self._name, spent, self._size) < self._steps:
            tolerances = (
                "a larger impstop and evalstop" if self._name == "gaco" else "ftol=0, xtol=0"
            )
            cure = f"Its tolerances stopped it. Give it {tolerances}"
            if self._steps < self._fitting:
                cure += f" and gen={self._fitting}"
        return f"{self._name} ended before the budget, and was called again. {self._advice(cure)}"
