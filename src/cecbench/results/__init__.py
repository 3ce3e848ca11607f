"""Results and Series: the model of runs that campaigns, readers, exports and reports share."""

from cecbench.results._completeness import list_cases, shortfalls
from cecbench.results._corrections import correction
from cecbench.results._digits import best_half, digit_score, digits
from cecbench.results._faults import faults
from cecbench.results._html import html_table
from cecbench.results._results import (
    RUNS,
    SUMMARY,
    Results,
    all_series,
    failed_runs,
    run_rows,
    summary_table,
)
from cecbench.results._series import STATISTICS, Series, describe
from cecbench.results._settings import Configuration, as_data, configuration
from cecbench.results._stored import from_records, from_store, label_names, relabelled
from cecbench.results._results import LOGS, log_rows, cut_at

__all__ = ["LOGS", "log_rows", "cut_at", 
    "RUNS",
    "STATISTICS",
    "SUMMARY",
    "Configuration",
    "Results",
    "Series",
    "all_series",
    "as_data",
    "best_half",
    "configuration",
    "correction",
    "describe",
    "digit_score",
    "digits",
    "failed_runs",
    "faults",
    "from_records",
    "from_store",
    "html_table",
    "label_names",
    "list_cases",
    "relabelled",
    "run_rows",
    "shortfalls",
    "summary_table",
]
