"""An export or a report that refuses or fails leaves everything as it was."""

import subprocess
from pathlib import Path

import pytest

import cecbench
from guessing import guess
from support import COMMAND, cli, save, tiny_campaign


@pytest.mark.linux
def test_a_full_disk_leaves_the_last_export_whole():
    import resource

    tiny_campaign(guess, runs=30, debug=True)
    cli("export", "results.db", "--format=csv")
    whole = Path("export/runs.csv").read_bytes()
    failed = subprocess.run(
        [*COMMAND, "export", "results.db", "--format=csv"],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192)),
        capture_output=True,
    )
    assert failed.returncode == 2
    assert Path("export/runs.csv").read_bytes() == whole


def test_an_export_does_not_replace_that_of_another_label():
    labels = ("\N{GREEK SMALL LETTER ALPHA}-DE", "\N{GREEK SMALL LETTER BETA}-DE")
    for i, label in enumerate(labels):
        tiny_campaign({label: guess}, out=f"{i}.db", debug=True)
        cli("export", f"{i}.db", "--out=submission")
    assert set(cecbench.load("submission").algorithms) == set(labels)


def test_a_report_does_not_overwrite_its_own_source():
    source = save("summary.csv", text := "algorithm,function,dim,mean,std\ntheirs,1,10,5.5,1.5\n")
    assert "summary.csv" in cli("report", source, "--suite=2017", "--out=.", status=2)
    assert source.read_text() == text


def test_a_csv_export_keeps_a_budget_of_1_and_labels_that_differ_in_a_space():
    tiny_campaign({"DE": guess, "DE ": guess}, budget=1, runs=3, debug=True)
    cli("export", "results.db", "--format=csv")
    results = cecbench.load("export/runs.csv")
    assert (len(results.algorithms), results.runs().checkpoint.max()) == (2, 1)
