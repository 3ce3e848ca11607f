"""The CEC benchmarks as nevergrad functions. See docs/nevergrad.md."""

from typing import TYPE_CHECKING as _CHECKING

from cecbench.adapting import require as _require

_require("nevergrad", "cecbench_nevergrad")

from cecbench_nevergrad._function import CECFunction as _Base
from cecbench_nevergrad._minimize import minimize as minimize


class CEC2005Function(_Base, suite="cec2005"): ...


class CEC2010Function(_Base, suite="cec2010"): ...


class CEC2013Function(_Base, suite="cec2013"): ...


class CEC2013LSGOFunction(_Base, suite="cec2013-lsgo"): ...


class CEC2014Function(_Base, suite="cec2014"): ...


class CEC2015Function(_Base, suite="cec2015"): ...


class CEC2017Function(_Base, suite="cec2017"): ...


class CEC2019Function(_Base, suite="cec2019"): ...


class CEC2020Function(_Base, suite="cec2020"): ...


class CEC2021Function(_Base, suite="cec2021"): ...


class CEC2022Function(_Base, suite="cec2022"): ...


class CEC2024Function(_Base, suite="cec2024"): ...


class CEC2025Function(_Base, suite="cec2025"): ...


class CEC2026Function(_Base, suite="cec2026"): ...


if not _CHECKING:  # type checkers take the same names from the lines above
    __all__ = [name for name in dir() if name[0] != "_"]
