import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import cecbench
from cecbench.cli import main
from cecbench.store._opening import exclusive
from support import cli, save


def campaign(out, *more, spec="a=mine.py:search", functions="1", status=0):
    options = ("--dim=10", "--runs=2", "--budget=60", "--debug", f"--functions={functions}")
    return cli("run", "cec2022", spec, *options, f"--out={out}", *more, status=status)


def finals(path):
    results = cecbench.load(path)
    return {
        (label, record.number, i): record.best_f
        for label in results.algorithms
        for i, record in enumerate(results.records(label))
    }


def test_list_rename_and_drop(mine):
    campaign("s.db")
    campaign("s.db", spec="b'; --=mine.py:solve")
    before = finals("s.db")
    assert "mine.py:solve" in cli("store", "list", "s.db")
    assert "already" in cli("store", "rename", "s.db", "b'; --", "a", status=2)
    assert "'c'" in cli("store", "drop", "s.db", "c", status=2)
    refused = CliRunner().invoke(main, ["store", "drop", "s.db", "a"], input="n\n")
    assert "Drop 2 runs of cec2022 under 'a'?" in refused.output
    assert finals("s.db") == before
    cli("store", "rename", "s.db", "a", "c")
    cli("store", "drop", "s.db", "b'; --", "--yes")
    assert finals("s.db") == {("c", *key[1:]): f for key, f in before.items() if key[0] == "a"}
    assert "0 runs to do" in campaign("s.db", spec="c=mine.py:search")


def test_merged_stores_equal_one_campaign(mine):
    campaign("one.db")
    campaign("two.db", functions="2")
    campaign("both.db", functions="1,2")
    assert cli("store", "merge", "all.db", "one.db", "two.db").count("Added 2 runs") == 2
    assert cli("store", "merge", "all.db", "one.db", "both.db").count("Added 0 runs") == 2
    assert finals("all.db") == finals("both.db")
    assert "0 runs to do" in campaign("all.db", functions="1,2")


def test_a_conflict_is_named_and_changes_nothing(mine):
    campaign("s.db")
    campaign("fine.db", functions="2")
    campaign("seed.db", "--seed=5")
    before = finals("s.db")
    assert "seed is 5" in cli("store", "merge", "s.db", "fine.db", "seed.db", status=2)
    save("mine.py", mine.read_text().replace("(7, run.dim)", "(7 + 0, run.dim)[::1]) + 1 + (0"))
    cecbench.run(2022, "a=mine.py:search", dim=10, functions=1, runs=2, budget=60, out="edit.db")
    assert "the code differs" in cli("store", "merge", "s.db", "edit.db", status=2)
    assert "other results" in cli("store", "merge", "s.db", "edit.db", "--accept-edit", status=2)
    assert finals("s.db") == before
    cli("store", "merge", "new.db", "s.db", "seed.db", status=2)
    assert not Path("new.db").exists()


@pytest.mark.parametrize(
    "verb", ["drop s.db a -y", "rename s.db a b", "merge s.db t.db", "merge t.db s.db"]
)
def test_a_store_in_use_is_refused(mine, verb):
    campaign("s.db")
    shutil.copy("s.db", "t.db")
    with exclusive(Path("s.db"), create=False):
        assert "s.db" in cli("store", *verb.split(), status=2)
    assert finals("s.db") == finals("t.db")


def test_redo_says_what_it_drops(mine):
    campaign("s.db", functions="1,2")
    campaign("s.db", spec="b=mine.py:search")
    output = campaign("s.db", "--redo", "--seed=3")
    assert "4 stored runs of 'a' in s.db will be dropped" in output
    assert "2 runs to do" in output
    assert sorted(key[:2] for key in finals("s.db")) == [("a", 1)] * 2 + [("b", 1)] * 2
