"""The CEC benchmarks as pymoo problems. See docs/pymoo.md."""

from typing import TYPE_CHECKING as _CHECKING

from cecbench.adapting import require as _require

_require("pymoo", "cecbench_pymoo")

from cecbench_pymoo._problem import CECProblem as CECProblem
from cecbench_pymoo._problem import ProtocolTermination as ProtocolTermination
from cecbench_pymoo._problem import get_problem as get_problem


class CEC2005Problem(CECProblem, suite="cec2005"): ...


class CEC2008Problem(CECProblem, suite="cec2008"): ...


class CEC2010Problem(CECProblem, suite="cec2010"): ...


class CEC2011Problem(CECProblem, suite="cec2011"): ...


class CEC2013Problem(CECProblem, suite="cec2013"): ...


class CEC2013LSGOProblem(CECProblem, suite="cec2013-lsgo"): ...


class CEC2014Problem(CECProblem, suite="cec2014"): ...


class CEC2015Problem(CECProblem, suite="cec2015"): ...


class CEC2015LearningProblem(CECProblem, suite="cec2015-learning"): ...


class CEC2017Problem(CECProblem, suite="cec2017"): ...


class CEC2019Problem(CECProblem, suite="cec2019"): ...


class CEC2020Problem(CECProblem, suite="cec2020"): ...


class CEC2021Problem(CECProblem, suite="cec2021"): ...


class CEC2022Problem(CECProblem, suite="cec2022"): ...


class CEC2024Problem(CECProblem, suite="cec2024"): ...


class CEC2025Problem(CECProblem, suite="cec2025"): ...


class CEC2026Problem(CECProblem, suite="cec2026"): ...


class CEC2006Problem(CECProblem, suite="cec2006"): ...


class CEC2010ConstrainedProblem(CECProblem, suite="cec2010-constrained"): ...


class CEC2017ConstrainedProblem(CECProblem, suite="cec2017-constrained"): ...


class CEC2020RealWorldProblem(CECProblem, suite="cec2020-real-world"): ...


class CEC2024ConstrainedProblem(CECProblem, suite="cec2024-constrained"): ...


class CEC2025ConstrainedProblem(CECProblem, suite="cec2025-constrained"): ...


class CEC2026ConstrainedProblem(CECProblem, suite="cec2026-constrained"): ...


if not _CHECKING:  # type checkers take the same names from the lines above
    __all__ = [name for name in dir() if name[0] != "_"]
