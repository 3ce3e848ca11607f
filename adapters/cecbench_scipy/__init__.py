"""The CEC benchmarks for scipy.optimize. See docs/scipy.md."""

from typing import TYPE_CHECKING as _CHECKING

from cecbench.adapting import require as _require

_require("scipy", "cecbench_scipy")

from cecbench_scipy._minimize import minimize as minimize
from cecbench_scipy._objective import CECObjective as CECObjective


class CEC2005Objective(CECObjective, suite="cec2005"): ...


class CEC2008Objective(CECObjective, suite="cec2008"): ...


class CEC2010Objective(CECObjective, suite="cec2010"): ...


class CEC2011Objective(CECObjective, suite="cec2011"): ...


class CEC2013Objective(CECObjective, suite="cec2013"): ...


class CEC2013LSGOObjective(CECObjective, suite="cec2013-lsgo"): ...


class CEC2014Objective(CECObjective, suite="cec2014"): ...


class CEC2015Objective(CECObjective, suite="cec2015"): ...


class CEC2015LearningObjective(CECObjective, suite="cec2015-learning"): ...


class CEC2017Objective(CECObjective, suite="cec2017"): ...


class CEC2019Objective(CECObjective, suite="cec2019"): ...


class CEC2020Objective(CECObjective, suite="cec2020"): ...


class CEC2021Objective(CECObjective, suite="cec2021"): ...


class CEC2022Objective(CECObjective, suite="cec2022"): ...


class CEC2024Objective(CECObjective, suite="cec2024"): ...


class CEC2025Objective(CECObjective, suite="cec2025"): ...


class CEC2026Objective(CECObjective, suite="cec2026"): ...


class CEC2006Objective(CECObjective, suite="cec2006"): ...


class CEC2010ConstrainedObjective(CECObjective, suite="cec2010-constrained"): ...


class CEC2017ConstrainedObjective(CECObjective, suite="cec2017-constrained"): ...


class CEC2020RealWorldObjective(CECObjective, suite="cec2020-real-world"): ...


class CEC2024ConstrainedObjective(CECObjective, suite="cec2024-constrained"): ...


class CEC2025ConstrainedObjective(CECObjective, suite="cec2025-constrained"): ...


class CEC2026ConstrainedObjective(CECObjective, suite="cec2026-constrained"): ...


if not _CHECKING:  # type checkers take the same names from the lines above
    __all__ = [name for name in dir() if name[0] != "_"]
