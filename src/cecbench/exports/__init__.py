"""Results to submission files, tidy CSV and IOHprofiler logs."""

from cecbench.exports import manifest
from cecbench.exports._export import export, remarks
from cecbench.exports._writing import Files, file_names, write_csv

__all__ = ["Files", "export", "file_names", "manifest", "remarks", "write_csv"]
