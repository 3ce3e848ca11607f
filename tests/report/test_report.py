import base64
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest

import cecbench
from cecbench.suites._years import BUILT_IN, competition
from support import cli, curves, rows_of, save


def test_the_folder_of_a_report():
    label = "<b>&_%$x^{\\#~[</script>"
    for shift, folder in enumerate("ab"):
        for case in competition(BUILT_IN["cec2022"], [""]):
            errors = curves(16, 30, seed=case.number) + 30 * shift
            save(
                f"{folder}/x_{case.number}_{case.dim}.txt",
                np.vstack([errors, np.full(30, case.benchmark.rules.budget(case.dim))]),
            )
    output = cli("report", f"{label}=a", "=1+1=b", "--suite=2022", "--baseline", "=1+1")
    assert re.search(rf"1 +{re.escape(label)} +21600.000 +1.00 +24 / 0 / 0", output)
    assert rows_of("report/scores.csv") == [
        {"algorithm": label, "total": "21600.0"},
        {"algorithm": "'=1+1", "total": "0.0"},
    ]
    assert len(rows_of("report/summary.csv")) == 48

    page = Path("report/index.html").read_text(encoding="utf-8")
    assert not re.search(r"<b>|</script>|(src|href)=\"(?!data:|#)", page)
    assert re.findall("<h2.*?>(.*?)<", page) == [
        "Official score",
        "Overview",
        "Critical difference",
        "Targets met (ECDF)",
        "Scalability",
        "Functions",
        "How the results were made",
    ]
    pictures = [base64.b64decode(data).decode() for data in re.findall(r'base64,(.*?)"', page)]
    assert len(pictures) == len(list(Path("report/figures").glob("*.svg"))) == 29
    for picture in pictures:
        assert any(label in text for text in ET.fromstring(picture).itertext())
        assert "#0072b2" in picture
    latex = Path("report/tables/comparison-D10-1.tex").read_text(encoding="utf-8")
    assert r"\textless{}b\textgreater{}\&\_\%\$x\textasciicircum{}\{\textbackslash{}\#" in latex
    assert latex.count(r"\textbf") == latex.count("$+$") == 12
    if shutil.which("pdflatex"):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "-draftmode", "all.tex"],
            cwd="report/tables",
            check=True,
            capture_output=True,
        )

    save("report/mine.txt", "kept")
    assert "Unofficial ranking" in cli("report", "a/x_1_10.txt", "b", "--suite=2022", "--pdf")
    assert not Path("report/scores.csv").exists()
    assert Path("report/mine.txt").exists()
    assert Path("report/figures/ecdf.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.filterwarnings("error")
def test_odd_results_still_give_a_report(mine):
    options = {"dim": 10, "functions": 1, "runs": 2, "out": "s.db"}
    cecbench.run(
        2020,
        {"_idle": lambda run, rng: run(np.zeros(run.dim))},
        "mine.py:search",
        budget=50,
        **options,
    )
    save("other/o_7_5.txt", np.full((16, 30), 1e300))
    save("other/o_1_10.txt", curves(16, 30))
    output = cli("report", "s.db", "other")
    assert "No ranking" in output
    assert "The budgets differ on F1 at D=10" in output
    assert "_idle" in cli("report", "s.db")
    assert "_idle" in Path("report/figures/ecdf.svg").read_text(encoding="utf-8")
    assert "did you mean _idle" in cli("report", "s.db", "--baseline=idle", status=2)


def test_a_figure_does_not_depend_on_those_before_it():
    for number, (scale, rows) in enumerate([(1e9, 14), (1, 1), (1e-3, 14), (50, 14), (0, 1)], 3):
        for k in range(2):
            save(f"a{k}/x_{number}_10.txt", curves(14, 51, seed=k)[-rows:] * scale)
    whole = cecbench.load("a0", "a1", suite=2017, contents="errors")
    cecbench.compare(whole, algorithms="a0,a1").write("all")
    for number in range(4, 8):
        cecbench.compare(whole, algorithms="a0,a1", functions=number).write("one")
        alone, after = (Path(folder, f"figures/F{number}-D10.svg") for folder in ("one", "all"))
        assert alone.read_text() == after.read_text()
