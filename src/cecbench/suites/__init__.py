"""The competitions as data: a module for each, with its functions and its rules."""

from cecbench.suites._rules import ZERO, Complexity, Rules, Scoring
from cecbench.suites._spec import Benchmark, Spec, Structure
from cecbench.suites._years import BUILT_IN, Case, benchmark, chosen_variants, competition

__all__ = [
    "BUILT_IN",
    "ZERO",
    "Benchmark",
    "Case",
    "Complexity",
    "Rules",
    "Scoring",
    "Spec",
    "Structure",
    "benchmark",
    "chosen_variants",
    "competition",
]
