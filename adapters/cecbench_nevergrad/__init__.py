"""The CEC benchmarks as nevergrad functions. See docs/nevergrad.md."""

from typing import TYPE_CHECKING as _CHECKING

from cecbench.adapting import require as _require

_require("nevergrad", "cecbench_nevergrad")

from cecbench_nevergrad._function import CECFunction as CECFunction
from cecbench_nevergrad._minimize import minimize as minimize


class CEC2005Function(CECFunction, suite="cec2005"): ...


class CEC2008Function(CECFunction, suite="cec2008"): ...


class CEC2010Function(CECFunction, suite="cec2010"): ...


class CEC2011Function(CECFunction, suite="cec2011"): ...


class CEC2013Function(CECFunction, suite="cec2013"): ...


class CEC2013LSGOFunction(CECFunction, suite="cec2013-lsgo"): ...


class CEC2014Function(CECFunction, suite="cec2014"): ...


class CEC2015Function(CECFunction, suite="cec2015"): ...


class CEC2015LearningFunction(CECFunction, suite="cec2015-learning"): ...


class CEC2017Function(CECFunction, suite="cec2017"): ...


class CEC2019Function(CECFunction, suite="cec2019"): ...


class CEC2020Function(CECFunction, suite="cec2020"): ...


class CEC2021Function(CECFunction, suite="cec2021"): ...


class CEC2022Function(CECFunction, suite="cec2022"): ...


class CEC2024Function(CECFunction, suite="cec2024"): ...


class CEC2025Function(CECFunction, suite="cec2025"): ...


class CEC2026Function(CECFunction, suite="cec2026"): ...


class CEC2006Function(CECFunction, suite="cec2006"): ...


class CEC2010ConstrainedFunction(CECFunction, suite="cec2010-constrained"): ...


class CEC2017ConstrainedFunction(CECFunction, suite="cec2017-constrained"): ...


class CEC2020RealWorldFunction(CECFunction, suite="cec2020-real-world"): ...


class CEC2024ConstrainedFunction(CECFunction, suite="cec2024-constrained"): ...


class CEC2025ConstrainedFunction(CECFunction, suite="cec2025-constrained"): ...


class CEC2026ConstrainedFunction(CECFunction, suite="cec2026-constrained"): ...


if not _CHECKING:  # type checkers take the same names from the lines above
    __all__ = [name for name in dir() if name[0] != "_"]
