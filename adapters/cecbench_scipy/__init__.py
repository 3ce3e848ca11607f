"""The CEC benchmarks for scipy.optimize. See docs/scipy.md."""

from cecbench._checks import require as _require

_require("scipy", "cecbench_scipy")

from cecbench_scipy._minimize import minimize
from cecbench_scipy._objective import CECObjective as _Base

__all__ = [
    "CEC2005Objective",
    "CEC2013Objective",
    "CEC2014Objective",
    "CEC2015Objective",
    "CEC2017Objective",
    "CEC2020Objective",
    "CEC2021Objective",
    "CEC2022Objective",
    "minimize",
]


class CEC2005Objective(_Base):
    """A function of CEC 2005, as `CEC2005Objective(number, dim, budget=None, ...)`."""

    suite = "cec2005"


class CEC2013Objective(_Base):
    """A function of CEC 2013, as `CEC2013Objective(number, dim, budget=None, ...)`."""

    suite = "cec2013"


class CEC2014Objective(_Base):
    """A function of CEC 2014, as `CEC2014Objective(number, dim, budget=None, ...)`."""

    suite = "cec2014"


class CEC2015Objective(_Base):
    """A function of CEC 2015, as `CEC2015Objective(number, dim, budget=None, ...)`."""

    suite = "cec2015"


class CEC2017Objective(_Base):
    """A function of CEC 2017, as `CEC2017Objective(number, dim, budget=None, ...)`."""

    suite = "cec2017"


class CEC2020Objective(_Base):
    """A function of CEC 2020, as `CEC2020Objective(number, dim, budget=None, ...)`."""

    suite = "cec2020"


class CEC2021Objective(_Base):
    """A function of CEC 2021, as `CEC2021Objective(number, dim, budget=None, ...)`."""

    suite = "cec2021"


class CEC2022Objective(_Base):
    """A function of CEC 2022, as `CEC2022Objective(number, dim, budget=None, ...)`."""

    suite = "cec2022"
