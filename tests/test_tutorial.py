"""The tutorial works when its blocks are followed in order."""

import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import cecbench
from support import COMMAND, PUBLIC, ROOT, cli, place_entries_of_2024, rows_of, save

TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
BLOCKS = re.findall(r"^```(\w+)\n(.*?)^```", TEXT, re.MULTILINE | re.DOTALL)
#: For the commands that have one of these words. Later options override earlier ones.
SMALL = {
    "pilot": ["--functions=5", "--runs=2"],
    "jSO=builtin:jSO": ["--functions=1,5", "--runs=2"],
    "--pdf": ["--functions=1,5"],
    "complexity": ["--evaluations=200", "--repeats=1"],
    "EA4eig=builtin:EA4eig": ["--functions=4,9", "--runs=2", "--budget=3000", "--debug"],
    "real.db": ["--functions=17,19", "--runs=2", "--budget=30000"],
    "tanks.db": ["--runs=2"],
    "2000D": ["--functions=4,9", "--runs=2", "--budget=300", "--debug"],
}


def execute(line, small):
    program, *arguments = shlex.split(line)
    if small:
        arguments += [flag for word in arguments for flag in SMALL.get(word, [])]
    if not PUBLIC.is_dir() and "published:all" in arguments:
        arguments.remove("published:all")
    if small and program == "cecbench":  # a process of its own is not the point
        return subprocess.CompletedProcess(COMMAND, 0, cli(*arguments), "")
    start = {"cecbench": COMMAND, "python": [sys.executable]}[program]
    return subprocess.run([*start, *arguments], capture_output=True, encoding="utf-8")


def assert_shows(shown, printed):
    """Each line of the page, in order. Spacing is free, and "..." stands for anything."""
    words = re.sub("─", "", shown).split()
    pattern = " ".join(map(re.escape, words)).replace(r" \.\.\.", ".*")
    assert re.search(pattern, " ".join(re.sub("─", "", printed).split())), printed


def follow(small):
    place_entries_of_2024("downloads")
    for (language, block), (_, following) in zip(BLOCKS, [*BLOCKS[1:], ("", "")], strict=True):
        if language in ("python", "latex"):
            save(re.match(r"[#%] (\S+)\n", block)[1], block)
        elif language == "sh":
            for line in block.splitlines():
                done = execute(line, small)
                assert done.returncode == following.startswith("Traceback"), done.stderr
        elif not (done.args[: len(COMMAND)] == COMMAND and (small or not PUBLIC.is_dir())):
            assert_shows(block, done.stdout + done.stderr)


def assert_the_paper_is_made(functions):
    assert "NarrowDE" in Path("table.tex").read_text(encoding="utf-8")
    assert Path("f5.pdf").read_bytes().startswith(b"%PDF")
    assert Path("paper/figures/convergence-D30.pdf").is_file()
    with zipfile.ZipFile("submission/NarrowDE.zip") as archive:
        assert sum("_CEC26_SOP_F" in name for name in archive.namelist()) == functions
    back = {row["algorithm"]: float(row["mean_rank"]) for row in rows_of("check/ranking.csv")}
    ranking = cecbench.compare("paper.db").ranking()
    assert back == dict(zip(ranking["algorithm"], ranking["mean_rank"], strict=True))
    if shutil.which("pdflatex"):
        subprocess.run(["pdflatex", "-halt-on-error", "-interaction=batchmode", "main"], check=True)
    assert all(Path(f"{name}.pdf").exists() for name in ("convergence", "diversity", "grid"))
    if shutil.which("kpsewhich") and not subprocess.call(["kpsewhich", "IEEEtran.cls"]):
        for _ in range(2):
            subprocess.run(["pdflatex", "-interaction=batchmode", "article"], check=True)
        log = Path("article.log").read_text(errors="replace")
        assert not re.search("Overfull|too large|undefined references|multiply", log)


@pytest.mark.long
def test_with_few_functions_and_runs():
    follow(small=True)
    assert_the_paper_is_made(functions=2)


@pytest.mark.long
@pytest.mark.timeout(3600)
def test_at_full_size_with_the_printed_rankings():
    follow(small=False)
    assert_the_paper_is_made(functions=29)
    totals = cecbench.compare("paper.db").scores()["total"].tolist()
    assert [float(row["total"]) for row in rows_of("check/scores.csv")] == totals
