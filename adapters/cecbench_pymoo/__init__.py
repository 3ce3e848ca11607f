"""The CEC benchmarks as pymoo problems. See docs/pymoo.md."""

from cecbench._checks import require as _require

_require("pymoo", "cecbench_pymoo")

from cecbench_pymoo._problem import CECProblem as _Base
from cecbench_pymoo._problem import ProtocolTermination, get_problem

__all__ = [
    "CEC2005Problem",
    "CEC2013Problem",
    "CEC2014Problem",
    "CEC2015Problem",
    "CEC2017Problem",
    "CEC2020Problem",
    "CEC2021Problem",
    "CEC2022Problem",
    "ProtocolTermination",
    "get_problem",
]


class CEC2005Problem(_Base):
    """A function of CEC 2005, as `CEC2005Problem(number, dim, budget=None, ...)`."""

    suite = "cec2005"


class CEC2013Problem(_Base):
    """A function of CEC 2013, as `CEC2013Problem(number, dim, budget=None, ...)`."""

    suite = "cec2013"


class CEC2014Problem(_Base):
    """A function of CEC 2014, as `CEC2014Problem(number, dim, budget=None, ...)`."""

    suite = "cec2014"


class CEC2015Problem(_Base):
    """A function of CEC 2015, as `CEC2015Problem(number, dim, budget=None, ...)`."""

    suite = "cec2015"


class CEC2017Problem(_Base):
    """A function of CEC 2017, as `CEC2017Problem(number, dim, budget=None, ...)`."""

    suite = "cec2017"


class CEC2020Problem(_Base):
    """A function of CEC 2020, as `CEC2020Problem(number, dim, budget=None, ...)`."""

    suite = "cec2020"


class CEC2021Problem(_Base):
    """A function of CEC 2021, as `CEC2021Problem(number, dim, budget=None, ...)`."""

    suite = "cec2021"


class CEC2022Problem(_Base):
    """A function of CEC 2022, as `CEC2022Problem(number, dim, budget=None, ...)`."""

    suite = "cec2022"
