"""Results to submission files, tidy CSV and IOHprofiler logs."""

from cecbench.exports import manifest
from cecbench.exports._export import export, remarks
from cecbench.exports._writing import file_names, write_csv

#: Lists a report's files, so that the next one in the same folder leaves no stale score behind,
#: and so that they are not read as results.
REPORT_INVENTORY = ".cecbench-report"

__all__ = ["REPORT_INVENTORY", "export", "file_names", "manifest", "remarks", "write_csv"]
