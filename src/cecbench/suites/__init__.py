"""The suites as data: a module for each competition, and the description of a user's suite."""

from cecbench.suites._constants import Constants
from cecbench.suites._described import (
    UNNAMED,
    Description,
    Row,
    SuiteName,
    described,
    name_from_json,
)
from cecbench.suites._rules import (
    USUAL_EVALUATIONS_A_VARIABLE,
    ZERO,
    Complexity,
    ExtraTable,
    Rules,
    Scoring,
)
from cecbench.suites._spec import Spec, Structure, SuiteSpec
from cecbench.suites._years import (
    BUILT_IN,
    Case,
    benchmark,
    chosen_variants,
    competition,
    is_reserved,
    offered,
    stored_name,
)

__all__ = [
    "BUILT_IN",
    "UNNAMED",
    "USUAL_EVALUATIONS_A_VARIABLE",
    "ZERO",
    "Case",
    "Complexity",
    "Constants",
    "Description",
    "ExtraTable",
    "Row",
    "Rules",
    "Scoring",
    "Spec",
    "Structure",
    "SuiteName",
    "SuiteSpec",
    "benchmark",
    "chosen_variants",
    "competition",
    "described",
    "is_reserved",
    "name_from_json",
    "offered",
    "stored_name",
]
