"""A report on several suites: a folder for each, under a front page."""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import scipy

from cecbench.analysis import Analysis
from cecbench.common import counted
from cecbench.exports import file_names, write_csv
from cecbench.report import _latex, _tables
from cecbench.report._cells import Table, named, numeric
from cecbench.report._form import Form
from cecbench.report._style import Looks
from cecbench.report._write import Folder, fill, replacing


def overall(analyses: Sequence[Analysis]) -> Table:
    """Mean ranks over the ranked problems of all suites, among the algorithms that have all."""
    names = [n for n in analyses[0].algorithms if all(n in c.algorithms for c in analyses)]
    ranks = [
        [
            scipy.stats.rankdata([row[c.algorithms.index(n)] for n in names])
            for row in c.ranks.values()
        ]
        for c in analyses
    ]
    pooled = [row for own in ranks for row in own]
    title = (
        f"Mean ranks on the {counted(len(pooled), 'ranked problem')} of all suites, each of which "
        f"weighs the same{_tables.after(analyses[0])}"
    )
    absent = dict.fromkeys(n for c in analyses for n in c.algorithms if n not in names)
    note = f"Left out, for lack of results on some suite: {', '.join(absent)}." if absent else ""
    rows = []
    if names and pooled:
        means = np.mean(pooled, axis=0)
        places = scipy.stats.rankdata(means, "min").astype(int).tolist()
        for i in np.argsort(means, kind="stable"):
            by_suite = (np.mean(own, axis=0)[i].item() if own else math.nan for own in ranks)
            total = numeric(means[i].item(), ".2f", places[i] == 1)
            cells = (numeric(mean, ".2f") for mean in by_suite)
            rows.append([numeric(places[i], "d"), named(names[i]), total, *cells])
    header = ["Rank", "Algorithm", "Mean rank", *(str(c.benchmark.name) for c in analyses)]
    return Table(title, header, rows, labels=2, note=note)


def write(parts: Sequence[tuple[Analysis, Looks, Form]], out: Path, pdf: bool) -> Path:
    """Write all of it or nothing, and give the front page's path."""
    analyses = [c for c, *_ in parts]
    suites, table = [str(c.benchmark.name) for c in analyses], overall(analyses)
    names = file_names(["index.html", "ranking.csv", "ranking.tex", *suites])[3:]
    with replacing(out, analyses) as front:
        for name, (c, looks, form) in zip(names, parts, strict=True):
            fill(Folder(front.root / name), c, looks, form, pdf)
        rows = (
            [cell.numbers[0] if cell.numbers else cell.text for cell in row] for row in table.rows
        )
        write_csv(front.path("ranking.csv"), ["rank", "algorithm", "mean_rank", *suites], rows)
        front.text("ranking.tex", _latex.latex([table], f"tab:{'-'.join(names)}-ranking"))
        front.page(
            "front.html",
            title=f"Results on {', '.join(suites)}",
            overall=table,
            suites=[(name, c, _tables.ranking(c)) for name, c in zip(names, analyses, strict=True)],
            looks={name: look for _, looks, _ in parts for name, look in looks.items()},
        )
    return out / "index.html"
