"""The CEC benchmarks as optuna objectives. See docs/optuna.md."""

from typing import TYPE_CHECKING as _CHECKING

from cecbench.adapting import require as _require

_require("optuna", "cecbench_optuna")

from cecbench_optuna._minimize import minimize as minimize
from cecbench_optuna._objective import CECObjective as _Base


class CEC2005Objective(_Base, suite="cec2005"): ...


class CEC2010Objective(_Base, suite="cec2010"): ...


class CEC2013Objective(_Base, suite="cec2013"): ...


class CEC2013LSGOObjective(_Base, suite="cec2013-lsgo"): ...


class CEC2014Objective(_Base, suite="cec2014"): ...


class CEC2015Objective(_Base, suite="cec2015"): ...


class CEC2017Objective(_Base, suite="cec2017"): ...


class CEC2019Objective(_Base, suite="cec2019"): ...


class CEC2020Objective(_Base, suite="cec2020"): ...


class CEC2021Objective(_Base, suite="cec2021"): ...


class CEC2022Objective(_Base, suite="cec2022"): ...


class CEC2024Objective(_Base, suite="cec2024"): ...


class CEC2025Objective(_Base, suite="cec2025"): ...


class CEC2026Objective(_Base, suite="cec2026"): ...


if not _CHECKING:  # type checkers take the same names from the lines above
    __all__ = [name for name in dir() if name[0] != "_"]
