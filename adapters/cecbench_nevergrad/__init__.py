"""The CEC benchmarks as nevergrad functions. See docs/nevergrad.md."""

from cecbench._checks import require as _require

_require("nevergrad", "cecbench_nevergrad")

from cecbench_nevergrad._function import CECFunction as _Base
from cecbench_nevergrad._minimize import minimize

__all__ = [
    "CEC2005Function",
    "CEC2013Function",
    "CEC2014Function",
    "CEC2015Function",
    "CEC2017Function",
    "CEC2020Function",
    "CEC2021Function",
    "CEC2022Function",
    "minimize",
]


class CEC2005Function(_Base):
    """A function of CEC 2005, as `CEC2005Function(number, dim, budget=None, ...)`."""

    suite = "cec2005"


class CEC2013Function(_Base):
    """A function of CEC 2013, as `CEC2013Function(number, dim, budget=None, ...)`."""

    suite = "cec2013"


class CEC2014Function(_Base):
    """A function of CEC 2014, as `CEC2014Function(number, dim, budget=None, ...)`."""

    suite = "cec2014"


class CEC2015Function(_Base):
    """A function of CEC 2015, as `CEC2015Function(number, dim, budget=None, ...)`."""

    suite = "cec2015"


class CEC2017Function(_Base):
    """A function of CEC 2017, as `CEC2017Function(number, dim, budget=None, ...)`."""

    suite = "cec2017"


class CEC2020Function(_Base):
    """A function of CEC 2020, as `CEC2020Function(number, dim, budget=None, ...)`."""

    suite = "cec2020"


class CEC2021Function(_Base):
    """A function of CEC 2021, as `CEC2021Function(number, dim, budget=None, ...)`."""

    suite = "cec2021"


class CEC2022Function(_Base):
    """A function of CEC 2022, as `CEC2022Function(number, dim, budget=None, ...)`."""

    suite = "cec2022"
