"""Results and Series: the model of runs that campaigns, readers, exports and reports share."""

from cecbench.results._checks import budget_text, faults, list_cases, shortfalls
from cecbench.results._corrections import correction
from cecbench.results._digits import best_half, digit_score, digits
from cecbench.results._mixtures import refuse_mixed_labels, refuse_other_problems
from cecbench.results._results import (
    LOGS,
    MEASURES,
    PARTS,
    RUNS,
    SUMMARY,
    Results,
    all_series,
    cut_at,
    failed_runs,
    is_selection,
    log_rows,
    measure_rows,
    roster,
    runs_table,
    summary_table,
)
from cecbench.results._rivals import SOURCES, about_slopes, builtin_name, departures
from cecbench.results._series import (
    ASSUMED,
    BY_CHECKPOINT,
    KNOWN,
    STATISTICS,
    UNSTATED,
    Series,
    describe,
)
from cecbench.results._settings import Configuration, as_data, configuration
from cecbench.results._stored import from_records, from_store, label_names, relabelled

__all__ = [
    "ASSUMED",
    "BY_CHECKPOINT",
    "KNOWN",
    "LOGS",
    "MEASURES",
    "PARTS",
    "RUNS",
    "SOURCES",
    "STATISTICS",
    "SUMMARY",
    "UNSTATED",
    "Configuration",
    "Results",
    "Series",
    "about_slopes",
    "all_series",
    "as_data",
    "best_half",
    "budget_text",
    "builtin_name",
    "configuration",
    "correction",
    "cut_at",
    "departures",
    "describe",
    "digit_score",
    "digits",
    "failed_runs",
    "faults",
    "from_records",
    "from_store",
    "is_selection",
    "label_names",
    "list_cases",
    "log_rows",
    "measure_rows",
    "refuse_mixed_labels",
    "refuse_other_problems",
    "relabelled",
    "roster",
    "runs_table",
    "shortfalls",
    "summary_table",
]
