"""The six real entries of CEC 2024, read correctly and as the organisers read them."""

import re
import zipfile
from dataclasses import replace

import numpy as np
from scipy.io import loadmat

import cecbench
from cecbench.analysis._analysis import Analysis
from cecbench.results import Results
from support import PUBLIC, needs_public

FOLDER = PUBLIC / "entries" / "cec2024"
LISTED = ["BlockEA", "iEACOP", "RDE", "mLSHADE-RL", "L-SRTDE", "jSOa"]
COLUMNS = ["L-SRTDE", "RDE", "BlockEA", "mLSHADE-RL", "jSOa", "iEACOP"]


def printed(label):
    """The numbers in a row of the entries' README."""
    lines = (FOLDER / "README.md").read_text().replace("*", "").splitlines()
    (row,) = (line for line in lines if line.startswith(f"| {label} |"))
    return [float(number) for number in re.findall(r"[\d.]+", row.split("|", 2)[2])]


def computed(comparison, *columns):
    places = map(comparison.algorithms.index, COLUMNS)
    return [comparison.scores[column][i] for i in places for column in columns]


def as_the_organisers_read(series):
    """mLSHADE-RL's file J for problem J, and RDE's first thousand rows."""
    own = {s.case.number: s for s in series if s.algorithm == "mLSHADE-RL"}
    for s in (s for s in series if s.case.official):
        place = s.case.benchmark.place(s.case.number)
        if s.algorithm == "mLSHADE-RL":
            yield replace(own[place], case=s.case)
        elif s.algorithm == "RDE":
            with zipfile.ZipFile(FOLDER / "RDE.zip") as archive:
                (name,) = (n for n in archive.namelist() if n.endswith(f"_F{place}_Min_EV.mat"))
                yield replace(s, errors=np.array(loadmat(archive.open(name))["data"][:1000]))
        else:
            yield s


@needs_public
def test_the_totals():
    results = cecbench.load([FOLDER / f"{name}.zip" for name in LISTED], suite=2024)
    assert list(results.algorithms) == LISTED
    (doubt,) = (text for text in results.warnings if "worse than random" in text)
    assert doubt.startswith("BlockEA")
    both = ("total", "rank_sum")
    averaged = Analysis(results, None, None)
    assert averaged.verdict[0] == "Official score"
    assert computed(averaged, *both) == printed("U-score, ties averaged")
    listed = Analysis(results, None, None, score="listed-ties")
    assert computed(listed, *both) == printed("U-score, ties as listed")

    later = [replace(s, case=s.case._replace(suite="cec2026")) for s in results._series]
    race = Analysis(Results(later), None, None)
    assert computed(race, *both) == printed("2026's rule")
    assert computed(race, "accuracy") == printed("its accuracy points")
    assert computed(race, "speed") == printed("its speed points")

    slips = Results(list(as_the_organisers_read(results._series)))
    theirs = Analysis(slips, None, None, score="listed-ties")
    assert computed(theirs, *both) == printed("published, and computed with ties as listed")
    for place, points in enumerate(theirs.points.values(), 1):
        assert [points[LISTED.index(name)] for name in COLUMNS] == printed(place)
