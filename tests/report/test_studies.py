"""Grids of settings, budgets that grow with the dimension, logs, and the picture of a search."""

import numpy as np
import pytest

import cecbench
from cecbench.optimizers import gwo
from support import cli, rows_of, save

IDEA = """
import numpy as np

def optimize(run, rng, pop=10, p=0.5):
    x = run.function.x_opt + rng.uniform(-1, 1, (pop, run.dim)) * p * pop / 10
    while not run.done:
        run(x)
        run.log(population=x, step=p)
"""
GRID = "ADE=idea.py:optimize(pop=grid(10, 20), p=grid(0.001, 0.01))"
SMALL = "--functions=1,3", "--runs=3", "--budget=20D", "--debug"


@pytest.fixture
def comparison():
    save("idea.py", IDEA)
    cli("run", "cec2022", GRID, "GWO=builtin:GWO(population=5)", *SMALL)
    return cecbench.compare("results.db")


def test_a_grid_is_one_campaign_that_extends(comparison):
    assert comparison.sensitivity().to_numpy().tolist() == [
        ["ADE(pop=10, p=0.001)", 10, 0.001, 1],
        ["ADE(pop=10, p=0.01)", 10, 0.01, 3],
        ["ADE(pop=20, p=0.001)", 20, 0.001, 2],
        ["ADE(pop=20, p=0.01)", 20, 0.01, 4],
    ]
    heat = comparison.plot_sensitivity("pop", "p")
    assert sorted(text.get_text() for text in heat.texts) == ["1.00", "2.00", "3.00", "4.00"]
    assert comparison.plot_sensitivity("pop").lines[0].get_ydata().tolist() == [2, 3]
    with pytest.raises(ValueError, match="None varies q"):
        comparison.plot_sensitivity("q")
    wider = GRID.replace("10, 20", "10, 20, 30")
    assert "24 runs to do, 48 already stored" in cli("run", "cec2022", wider, *SMALL)


def test_a_grid_from_python_takes_a_name():
    grid = cecbench.grid("DE", "builtin:DE", population=[10, 20])
    results = cecbench.run(2022, grid, dim=10, functions=1, runs=1, budget=50, debug=True)
    assert results.algorithms == ("DE(population=10)", "DE(population=20)")


def test_scalability_shows_the_median_at_each_dimension(comparison):
    assert {(r.dim, r.budget) for r in comparison.results.records()} == {(10, 200), (20, 400)}
    medians = comparison.results.select("GWO", functions=3).summary()["median"].tolist()
    drawn = [line.get_xydata().tolist() for line in comparison.plot_scalability(3).lines]
    assert [[10, medians[0]], [20, medians[1]]] in drawn


def test_logs_and_times_reach_frames_figures_and_the_export(comparison):
    logs = comparison.results.logs()
    assert set(logs["name"]) == {"diversity", "population size", "step"}
    steps = {float(line.get_ydata()[-1]) for line in comparison.plot_log("step", 3, dim=10).lines}
    assert steps == {0.001, 0.01}
    with pytest.raises(ValueError, match="did you mean diversity"):
        comparison.plot_log("diversty", 3, dim=10)
    cli("export", "results.db", "--format=csv")
    assert [float(row["value"]) for row in rows_of("export/logs.csv")] == logs["value"].tolist()
    times = comparison.results.times()
    assert len(times) == 60
    assert (times[["seconds", "cpu_seconds"]] > 0).all(axis=None)


def test_the_report_has_the_study_the_settings_and_the_seconds(comparison):
    folder = comparison.write().parent
    figures = {path.stem for path in (folder / "figures").iterdir()}
    assert {"sensitivity", "scalability", "log-diversity-D10", "log-step-D20"} <= figures
    settings = (folder / "tables/settings.tex").read_text()
    assert "population = 5" in settings
    assert "Mirjalili" in (folder / "index.html").read_text(encoding="utf-8")
    means = comparison.results.times().groupby(["algorithm", "dim"]).mean(numeric_only=True)
    for row in rows_of(folder / "seconds.csv"):
        own = means.loc[row["algorithm"], int(row["dim"])]
        for clock in ("seconds", "cpu_seconds"):
            assert float(row[clock]) == pytest.approx(own[clock])
    assert f"{means.loc['GWO', 10]['seconds']:.3g}" in (folder / "tables/seconds.tex").read_text()


def test_the_curves_are_the_medians_of_the_traces():
    f, runs = cecbench.get(2017, 5, 10), []
    for seed in range(5):
        runs.append(cecbench.Recorder(f, 30, history=True))
        runs[-1](np.random.default_rng(seed).uniform(-100, 100, (30, 10)))
    best = np.minimum.accumulate([run.history.f for run in runs], axis=1) - f.f_opt
    counts, errors = cecbench.compare({"a": runs}).plot_convergence(5).lines[0].get_xydata().T
    assert len(counts) > 14
    np.testing.assert_allclose(errors, np.median(best, axis=0)[counts.astype(int) - 1])


@pytest.mark.parametrize("case", [(2022, 4, 2), (2017, 5, 10), ("engineering", 1)])
def test_the_picture_of_a_search(case):
    run = cecbench.Recorder(cecbench.get(*case), 600, history=True)
    gwo(run, np.random.default_rng(1))
    panels = {axes.get_title().split()[0]: axes for axes in cecbench.plot_search(run).axes[2:]}
    assert panels["x1"].lines[0].get_ydata()[-1] == run.best_x[0]
    assert panels["Best"].lines[0].get_ydata()[-1] in (run.best_error, run.best_f)


def test_a_search_needs_its_history():
    with pytest.raises(ValueError, match="history=True"):
        cecbench.plot_search(cecbench.Recorder(cecbench.get(2022, 4, 2)))


def test_equal_ranks_can_be_read_on_the_heat_map():
    save("idle.py", "def optimize(run, rng, a=0, b=0):\n    run(run.function.x_opt)\n")
    cli("run", "cec2022", "idle.py:optimize(a=grid(1, 2), b=grid(1, 2))", *SMALL)
    heat = cecbench.compare("results.db").plot_sensitivity("a", "b")
    red, green, blue, _ = heat.images[0].to_rgba(2.5)
    assert red + green + blue < 1
    assert [(text.get_text(), text.get_color()) for text in heat.texts] == [("2.50", "white")] * 4


def test_grids_of_two_optimizers_with_one_name_stay_apart_and_can_be_cut():
    for folder, sign in {"old": 1, "new": -1}.items():
        save(f"{folder}/de.py", f"def optimize(run, rng, pop=2):\n    run([{sign} * pop / 10, 0])")
    grids = [f"{name}={name}/de.py:optimize(pop=grid(1, 2, 3))" for name in ("old", "new")]
    f = cecbench.define(np.sum, -1, 1, dim=2)
    results = cecbench.run(f, *grids, runs=1, budget=100, debug=True)
    for at in (None, 50):
        comparison = cecbench.compare(results, at=at)
        for title, slope in {"old": 1, "new": -1}.items():
            line = comparison.plot_sensitivity("pop", optimizer=title).lines[0]
            assert np.diff(line.get_ydata()).tolist() == [slope, slope]
