"""Optimizers in `.m` files, under real Octave."""

import os
import shutil
import signal
import subprocess
import warnings
from pathlib import Path

import numpy as np
import psutil
import pytest

import cecbench
import cecbench_octave
from cecbench_octave._interpreter import ProgramError, close_idle
from support import COMMAND, ROOT, cli, save, tiny_campaign, wait_until

pytestmark = pytest.mark.linux
needs_octave = pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is absent")
USUAL = "function f = {}(N, T, lb, ub, dim, fobj)\n{}\nend\n"
#: Each point's first coordinate tells how far its schedule has come.
CLOCK = """
for i = 1:{first}, fobj(zeros(1, dim)); end
for t = 1:T
    for i = 1:{cost}, f = fobj([t / T, zeros(1, dim - 1)]); end
end"""


@pytest.fixture(scope="module", autouse=True)
def _no_interpreter_is_left():
    yield
    close_idle()


def done(file, budget=200, f=None, seed=1, **options):
    run = cecbench.Recorder(f or cecbench.get(2017, 5, 10), budget, history=True)
    cecbench_octave.optimizer(str(file), options)(run, np.random.default_rng(seed))
    return run


def usual(body, name="rival"):
    return save(f"{name}.m", USUAL.format(name, body))


def own(body, name="mine"):
    return save(f"{name}.m", f"function {name}(run)\n{body}\nend\n")


def test_without_octave_it_says_what_to_install(monkeypatch):
    monkeypatch.setenv("PATH", "")
    for prefix, advice in (("octave", "apt install octave"), ("matlab", "MATLAB's bin folder")):
        assert advice in cli("run", "cec2017", f"{prefix}:{own('')}", status=2)


@needs_octave
def test_the_example_solves_a_bowl_and_its_seed_decides():
    file, f = ROOT / "examples" / "pack.m", cecbench.get(2013, 1, 2)
    first, again, other = (done(file, 1001, f, seed, population=10) for seed in (1, 1, 2))
    assert first.record == again.record != other.record
    assert first.best_error < 1e-4
    assert first.history.f.tolist() == f(first.history.x).tolist()


@needs_octave
@pytest.mark.parametrize(
    ("first", "cost"), [("0", "N"), ("2 * N", "3 * N + 1"), ("N", "ceil(2 * N * (1 - t / T)) + 1")]
)
def test_the_schedule_ends_with_the_budget(first, cost):
    run = done(usual(CLOCK.format(first=first, cost=cost)), 1500, population=5)
    assert run.evaluations == 1500
    assert run.history.x[:, 0].max() > 0.9
    assert np.argmax(run.history.x[:, 0]) > 0.97 * 1500


@needs_octave
def test_a_program_that_counts_evaluations_gets_the_budget():
    body = "for used = N:N:T + N - 1, fobj(used / T * ones(N, dim)); end"
    assert done(usual(body), 3000).history.x[-1, 0] == pytest.approx(1, abs=0.02)


@needs_octave
def test_prints_figures_helpers_data_and_its_own_seeding_do_not_disturb():
    save("private/start.m", "function X = start(N, dim)\nX = rand(N, dim) * load('size.txt');\nend")
    save("size.txt", "50")
    file = usual("""rand('seed', sum(100 * clock)); rng(1);
    for t = 1:T
        X = start(N, dim), f = fobj(X);
        figure(1); semilogy(f); hold on; set(gca, 'FontSize', 9); title('f'); drawnow
    end
    fclose('all');""")
    with pytest.warns(UserWarning, match="seed stands in"):
        first, again, other = (done(file, seed=seed) for seed in (1, 1, 2))
    assert first.record == again.record != other.record
    assert 49 < first.history.x.max() < 50


@needs_octave
def test_scalar_bounds_are_given_where_rows_fail():
    file = usual("for t = 1:T, fobj(lb * ones(1, dim) + (ub - lb) * rand(N, dim)); end")
    f = cecbench.define(sum, [0, 1000, -3], [1e-3, 2000, -2])
    for run in (done(file), done(file, f=f)):
        shares = (run.history.x - run.lower) / (run.upper - run.lower)
        assert (run.evaluations, run.record.out_of_bounds) == (200, 0)
        assert (np.ptp(shares, axis=0) > 0.9).all()


@needs_octave
def test_errors_come_with_their_file_and_line():
    save("step.m", "function y = step(x)\n% a comment\ny = x(99);\nend\n")
    with pytest.raises(ProgramError, match=r"out of bound.*step.m, line 3; rival.m, line 2"):
        done(usual("step(1);"))
    with pytest.raises(ProgramError, match=r"dimension 10.*3 by 3.*mine.m, line 2"):
        done(own("run.evaluate(eye(3));"))
    with pytest.raises(ProgramError, match=r"line 2"):
        done(own("x = = 1;"))
    with pytest.raises(ProgramError, match="status 7"):
        done(own("exit(7);"))
    with pytest.raises(ZeroDivisionError):
        done(own("run.evaluate([0 0]);"), f=cecbench.define(lambda x: 1 // 0, 0, 1, dim=2))


@needs_octave
def test_no_state_passes_between_runs():
    save("helper.m", "function n = helper()\npersistent k\nk(end + 1) = 1; n = numel(k);\nend")
    file = own("""global g; g(end + 1) = 1;
    setappdata(0, 'n', [getappdata(0, 'n'), 1]);
    run.evaluate([helper(), numel(g), numel(getappdata(0, 'n')), zeros(1, 7)]);""")
    assert [done(file).history.x[0, :3].tolist() for _ in range(2)] == [[1, 1, 1]] * 2


@needs_octave
def test_options_are_data_and_numbers_keep_their_bits():
    text = "'); exit(3); % \N{GREEK SMALL LETTER MU}\n"
    file = own("""o = run.options;
    assert(islogical(o.flag) && isempty(o.none) && strcmp(o.more.names{2}, 'b'));
    run.evaluate([o.x, o.table(2, 1), numel(o.text), run.budget, run.init_upper(1:4)]');""")
    x = [0.1, 5e-324, -np.pi]
    options = {"x": x, "table": [[1, 2], [3, 4]], "text": text, "flag": True, "none": None}
    run = done(file, **options, more={"names": ["a", "b"]})
    assert run.history.x.tolist() == [[*x, 3, len(text.encode()), 200, *[100] * 4]]


@needs_octave
def test_parts_batches_and_the_end_of_a_run():
    file = own("""X = run.lower + rand(3, run.dim) .* (run.upper - run.lower);
    [cost, g, h, violation] = run.parts(X);
    assert(size(g), [3 2]); assert(size(h), [3 3]); assert(all(violation > 0));
    run.evaluate([cost(2), g(2, 1), h(2, 3), violation(2)]);
    assert(isempty(run.evaluate(zeros(0, run.dim))));
    while ~run.done(), values = run.evaluate(repmat(X, 1000, 1)); end
    assert(isinf(values(end)));
    while true, try, run.evaluate(X); end, end""")
    run = done(file, 5000, f := cecbench.get(2006, 5))
    cost, g, h, violation = f.evaluate(run.history.x[1])
    assert run.history.x[3].tolist() == [cost, g[0], h[2], violation]
    assert run.evaluations == 5000


@needs_octave
def test_only_the_files_that_it_reaches_are_in_the_resume_check():
    save("a (b)/step.m", "function x = step(n)\nx = rand(1, n);\nend\n")
    body = "results = 'r'; % as in other\nwhile true, run.evaluate(step(run.dim)); end"
    save("a (b)/mine.m", f"function mine(run)\n{body}\nend\n")
    spec, place = "one=octave:a (b)/mine.m(rate=grid(1, 2))", {"out": "a (b)/results.db"}
    assert len(tiny_campaign(spec, **place).algorithms) == 2
    save("a (b)/other.m", "function other()\nend\n")
    results = tiny_campaign(spec, runs=2, **place)
    assert (results.times()["cpu_seconds"] > 0).tolist() == [True] * 4
    save("a (b)/step.m", "function x = step(n)\nx = -rand(1, n);\nend\n")
    with pytest.raises(ValueError, match=r"has changed.*step\.m"):
        tiny_campaign(spec, runs=3, **place)


@needs_octave
def test_what_cannot_be_run_is_refused_with_its_cause():
    save("script.m", "% function script(run)\nx = 1;")
    save("three.m", "function [a, ...\n b] = three(x, y, ...\n z)\nend")
    save("my-own.m", "function f(run)\nend")
    for spec, cause in {
        "none.m": "there is no .m file",
        "script.m": "does not begin with a function",
        "three.m": "takes 3 arguments",
        "my-own.m": "cannot name a function",
        f"{usual('')}(populaton=9)": "did you mean population",
        f"{usual('')}(iterations=9)": "cecbench sets",
    }.items():
        assert cause in cli("run", "cec2017", f"octave:{spec}", status=2)


def is_over(pid):
    return not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


@needs_octave
@pytest.mark.parametrize(
    "ending", ["timeout", *(pytest.param(s, marks=pytest.mark.long) for s in ("SIGINT", "SIGKILL"))]
)
def test_the_interpreter_ends_with_the_campaign(ending):
    mark = Path("pid").resolve()
    own("f = fopen(run.options.file, 'w'); fprintf(f, '%d', getpid()); fclose(f); while true, end")
    spec = f"octave:mine.m(file={str(mark)!r})"
    if ending == "timeout":
        with warnings.catch_warnings(action="ignore"):
            assert "timeout" in tiny_campaign(spec, timeout=3).failures()["cause"][0]
    else:
        with subprocess.Popen([*COMMAND, "run", "cec2017", spec, "--dim=10"]) as campaign:
            wait_until(lambda: mark.exists() and mark.read_text())
            os.kill(campaign.pid, getattr(signal, ending))
    wait_until(lambda: is_over(int(mark.read_text())), 10)
