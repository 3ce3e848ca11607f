"""Results and Series: the model of runs that campaigns, readers, exports and reports share."""

from cecbench.results._checks import faults, list_cases, shortfalls
from cecbench.results._corrections import correction
from cecbench.results._mixtures import refuse_mixed_labels, refuse_other_problems
from cecbench.results._results import (
    LOGS,
    RUNS,
    SUMMARY,
    Results,
    all_series,
    cut_at,
    failed_runs,
    is_selection,
    log_rows,
    roster,
    run_rows,
    summary_table,
)
from cecbench.results._rivals import SOURCES, builtin_name, departures
from cecbench.results._series import STATISTICS, Series, best_half, describe, digit_score, digits
from cecbench.results._settings import Configuration, as_data, configuration
from cecbench.results._stored import from_records, from_store, label_names, relabelled

__all__ = [
    "LOGS",
    "RUNS",
    "SOURCES",
    "STATISTICS",
    "SUMMARY",
    "Configuration",
    "Results",
    "Series",
    "all_series",
    "as_data",
    "best_half",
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
    "refuse_mixed_labels",
    "refuse_other_problems",
    "relabelled",
    "roster",
    "run_rows",
    "shortfalls",
    "summary_table",
]
