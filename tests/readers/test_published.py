"""Other people's real files, and the figures published from them."""

import json
import re

import numpy as np
import pytest

import cecbench
from cecbench.analysis._analysis import Analysis
from support import PUBLIC, needs_public

pytestmark = needs_public
INDEX = PUBLIC / "result-files" / "index.json"
FILES = json.loads(INDEX.read_text())["files"] if INDEX.exists() else []


@pytest.mark.parametrize("entry", FILES, ids=lambda entry: entry["file"])
def test_each_file_behaves_as_its_index_expects(entry):
    path, expect = INDEX.parent / entry["file"], entry["expect"]
    options = {"suite": entry["suite"].replace("2014-expensive", "2015")}
    if "user hint" in expect:
        with pytest.raises(ValueError, match="--order"):
            cecbench.load(path, **options)
        options["order"] = "dim-function"
    if entry["file"] == "cec2021/M-6-D-10.txt":
        with pytest.raises(ValueError, match="--variants"):
            cecbench.load(path, **options)
        options["variant"] = "111"
    results = cecbench.load(path, **options)
    (series,) = (s for s in results._series if s.case.number == entry["function"])
    assert (series.case.dim, series.runs or None) == (entry["dim"], entry["runs"])
    assert series.case.variant == entry.get("variant", series.case.variant)
    if expect == "summary only":
        assert (series.statistics["mean"], series.statistics["median"]) == (
            entry["final_mean"],
            entry["final_median"],
        )
        return
    assert np.mean(series.errors[-1]) == pytest.approx(entry["final_mean"], rel=1e-12, abs=0)
    assert np.median(series.errors[-1]) == pytest.approx(entry["final_median"], rel=1e-12, abs=0)
    assert (len(series.errors) == 1) == ("final errors only" in expect)
    if "feterm_mean" in entry:
        assert series.spent.mean() == pytest.approx(entry["feterm_mean"])
    else:
        assert series.statistics["mean"] == pytest.approx(
            entry["final_mean_zeroed"], rel=1e-12, abs=0
        )
    if "with a" in expect:
        assert results.warnings
    if expect == "read":
        assert not results.warnings
    if "leave out" in expect:
        assert Analysis(results, None, None).ranked == []


def published(suite):
    """The cells of the table in the entries' README, by algorithm."""
    lines = (PUBLIC / "entries" / suite / "README.md").read_text().splitlines()
    rows = [
        [cell.strip() for cell in line.split("|")[1:-1]]
        for line in lines
        if re.match(r"\| .*\| \d", line)
    ]
    return {row[0].split()[0]: row[1:] for row in rows if "not here" not in row[0]}


def test_the_scores_and_order_of_2017():
    folders = [path for path in (PUBLIC / "entries" / "cec2017").iterdir() if path.is_dir()]
    c, table = Analysis(cecbench.load(folders, suite=2017), None, None), published("cec2017")
    assert (c.order, c.verdict[0]) == (list(table), "Official score")
    for name, score in zip(c.algorithms, c.scores["score1"], strict=True):
        # To the five printed digits. DYYPO's published figure is off by one in the last.
        assert f"{score:#.5g}" == table[name][1 if name == "DYYPO" else 0]


def test_the_figures_of_2021():
    results, table = cecbench.load(PUBLIC / "entries" / "cec2021", suite=2021), published("cec2021")
    c = Analysis(results, "all", None)
    for i, name in enumerate(c.algorithms):
        assert [f"{c.scores[s][i]:.2f}" for s in ("score1", "score2", "total")] == table[name][:3]
    official = Analysis(results, None, None)
    assert official.order[:2] == ["AGSK", "MadDE"]
    assert official.scores["total"][official.algorithms.index("MadDE")] == pytest.approx(
        94.39, abs=0.005
    )
