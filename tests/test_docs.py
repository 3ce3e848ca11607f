"""The code of the README, the docs and the examples runs, at small budgets.

The tutorial has a test of its own.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import cecbench
from cecbench.suites import BUILT_IN
from support import AT_TEN, ROOT, WITH_TABLES, cli, curves, save, some_functions

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "data" / "README.md"]
FIRST_READ = ("README",)
#: Later options override earlier ones.
SMALL = {
    "run": ["--functions=1", "--runs=2", "--budget=60", "--debug"],
    "complexity": ["--evaluations=200", "--repeats=1"],
}
#: Caps every recorder's budget in a page's own process.
PREAMBLE = """
import cecbench
_init = cecbench.Recorder.__init__
cecbench.Recorder.__init__ = lambda self, f, budget=None, **options: _init(
    self, f, min(budget or 150, 150), **options
)
"""


def blocks(page, language):
    """A block that needs what a test cannot have follows the comment "not run"."""
    text = page.read_text(encoding="utf-8")
    return re.findall(
        rf"(?<!<!-- not run -->\n)^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL
    )


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    found = (re.search(r"(?:^|bin/)cecbench (.*)", line) for line in lines)
    return [shlex.split(match[1], comments=True) for match in found if match]


def marks_of(page):
    """Each page starts its own processes, so the sweep over all of them is a long test."""
    marks = [] if page.stem in FIRST_READ else [pytest.mark.long]
    if page.stem == "libraries":
        marks.append(pytest.mark.linux)
    return marks


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=marks_of(page))
        for page in PAGES
        if (blocks(page, "python") or commands(page)) and page.stem != "tutorial"
    ],
)
def test_the_code_of_a_page(page):
    shutil.copytree(ROOT / "examples", "examples")
    save("jSO/jSO_1_10.txt", curves(14, 51))
    save("jSO/jSO_3_10.txt", curves(14, 51))
    save("rival/r_1_10.txt", curves(14, 51))
    shutil.make_archive("entry", "zip", "rival")
    scripts = []
    for block in blocks(page, "python"):
        if named := re.match(r"# (\w+\.py)\n", block):
            save(named[1], block)
        else:
            scripts.append(block)
    if scripts:
        done = subprocess.run(
            [sys.executable, "-c", "\n".join([PREAMBLE, *scripts])], capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
    for arguments in commands(page):
        if "results.db" in arguments and not Path("results.db").exists():
            cli("run", "cec2017", "scipy:dual_annealing", "--dim=10", "--functions=1", "--runs=2")
        small = SMALL.get(arguments[0], [])
        dims = ["--dim=10"] if small and arguments[1] in AT_TEN else []
        assert cli(*arguments, *small, *dims)


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("pymoo_de.py", "120 evaluations, ended by the budget"),
        ("nevergrad_portfolio.py", "Portfolio"),
        ("optuna_samplers.py", "Random"),
        ("pycma.py", "120 of 120 evaluations"),
        ("lshade.py", "100000 of 100000 evaluations"),
        ("coevolution.py", "120 of 120 evaluations"),
        pytest.param("bbob.py", "CMA-ES", marks=pytest.mark.linux),
    ],
)
@pytest.mark.long
def test_examples(example, expected):
    assert expected in subprocess.check_output(
        [sys.executable, ROOT / "examples" / example, "120"], text=True
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub("```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
        assert (page.parent / target).exists(), target
    if page.parent.name == "docs":
        lists = (each.read_text(encoding="utf-8") for each in (PAGES[0], ROOT / "docs/suites.md"))
        assert re.search(rf"[/(]{page.name}", "".join(lists))


@pytest.mark.parametrize("suite", ["classical", "engineering", "cec2011"])
def test_the_page_of_an_applied_suite_lists_its_functions(suite):
    text = (ROOT / "docs" / f"{suite}.md").read_text(encoding="utf-8")
    for f in cecbench.suite(suite).functions():
        assert f"| {f.number} | {f.name} | {f.category} |" in text


@pytest.mark.parametrize("suite", WITH_TABLES)
def test_a_suites_page_lists_its_functions(suite):
    text = (ROOT / "docs" / f"{suite}.md").read_text(encoding="utf-8")
    for f in some_functions(suite, variant="111" if suite == "cec2021" else None):
        assert f"| {f.number} | {f.name} | {f.category} | {f.f_opt:g} |" in text


def test_the_windows_form_of_the_first_command_is_the_same():
    (windows,) = blocks(PAGES[0], "powershell")
    assert shlex.split(re.search(r"Scripts\\cecbench (.*)", windows)[1]) == commands(PAGES[0])[0]


def test_the_citation_has_the_version():
    lines = (ROOT / "CITATION.cff").read_text(encoding="utf-8").splitlines()
    assert f"version: {cecbench.__version__}" in lines


def test_the_pages_of_the_constrained_suites_list_their_functions():
    for suite in ("cec2006", "cec2010-constrained", "cec2017-constrained", "cec2020-real-world"):
        text = (ROOT / "docs" / f"{suite}.md").read_text(encoding="utf-8")
        for f in cecbench.suite(suite).functions(10 if "constrained" in suite else None):
            counts = r"\| {} \| {} \|".format(*f.constraint_counts)
            assert re.search(rf"^\| {f.number} \|.*{counts}", text, re.MULTILINE), f


def test_the_table_of_suites_has_their_functions_and_runs():
    text = (ROOT / "docs" / "suites.md").read_text(encoding="utf-8")
    for name, suite in BUILT_IN.items():
        shown = name.replace("2025", "2026")  # the years from 2024 on share a row
        row = next(line for line in text.splitlines() if f"`{shown}`" in line).split(" | ")
        assert (int(row[2]), int(row[5])) == (len(suite.entered), suite.rules.runs), name
