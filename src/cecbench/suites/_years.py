"""The suites by name."""

import re

from cecbench.suites import (
    _cec2005,
    _cec2013,
    _cec2014,
    _cec2015,
    _cec2017,
    _cec2020,
    _cec2021,
    _cec2022,
)
from cecbench.suites._spec import Year

_MODULES = (_cec2005, _cec2013, _cec2014, _cec2015, _cec2017, _cec2020, _cec2021, _cec2022)
YEARS: dict[str, Year] = {module.YEAR.name: module.YEAR for module in _MODULES}


def year(suite: str | int) -> Year:
    """The suite that "cec2017", "CEC 2017" or 2017 names."""
    name = "cec" + re.sub(r"^cec[ _-]?", "", str(suite).strip().lower())
    if name not in YEARS:
        raise ValueError(f"unknown suite {suite!r}; choose from {', '.join(YEARS)}")
    return YEARS[name]
