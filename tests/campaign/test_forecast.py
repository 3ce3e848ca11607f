"""A long campaign says early how long each optimizer will take."""

import time

import cecbench
from cecbench.campaign import _forecast


def quick(run, rng):
    print("quick")
    run(run.lower)


def slow(run, rng):
    print("slow")
    time.sleep(0.01)
    run(run.lower)


def test_each_optimizer_is_tried_early_and_a_slow_one_is_announced(monkeypatch, capsys):
    monkeypatch.setattr(_forecast, "_SECONDS_BEFORE_SCOUTING", -1)
    settings = {"dim": 10, "functions": "1,2", "runs": 3, "debug": True, "progress": True}
    results = cecbench.run("cec2022", quick, slow, budget=10**6, **settings)
    shown = capsys.readouterr()
    assert shown.out.split() == ["quick", "slow", *["quick"] * 5, *["slow"] * 5]
    assert len(results.records("slow")) == len(results.records("quick")) == 6
    (line,) = (line for line in shown.err.splitlines() if line.startswith("slow will take"))
    assert " hours of one core" in line or " days of one core" in line
