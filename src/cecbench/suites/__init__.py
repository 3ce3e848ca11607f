"""The competitions as data: a module for each, with its functions and its rules."""

from cecbench.suites._rules import ZERO, Complexity, Rules, Scoring
from cecbench.suites._spec import Spec, Structure, Year
from cecbench.suites._years import YEARS, Case, chosen_variants, competition, year

__all__ = [
    "YEARS",
    "ZERO",
    "Case",
    "Complexity",
    "Rules",
    "Scoring",
    "Spec",
    "Structure",
    "Year",
    "chosen_variants",
    "competition",
    "year",
]
