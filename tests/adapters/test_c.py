"""Optimizers in shared libraries, built here with a real compiler."""

import shutil
import subprocess
import warnings

import numpy as np
import pytest

import cecbench
import cecbench_c
from support import ROOT, cli, save, tiny_campaign

pytestmark = [pytest.mark.linux, pytest.mark.skipif(not shutil.which("cc"), reason="no compiler")]

GUESS = """
static int calls;
void optimize(cecbench_run *run) {
    double x[7 * 10], values[7];
    if (calls++) abort();
    do for (int i = 0; i < 7 * run->dim; i++) x[i] = %s * (rand() / (double)RAND_MAX);
    while (run->evaluate(run, x, 7, values));
}
"""


def build(code, name="lib.so", compiler="cc", ending="c"):
    source = save(f"source.{ending}", f'#include <stdlib.h>\n#include "cecbench.h"\n{code}')
    flags = "-shared", "-fPIC", "-Wall", "-Werror", f"-I{cecbench_c.include()}"
    subprocess.run([compiler, *flags, source, "-o", name], check=True)


def done(f, budget, seed=1, **options):
    run = cecbench.Recorder(f, budget, history=True)
    cecbench_c.optimizer("lib.so:optimize", options)(run, np.random.default_rng(seed))
    return run


def test_it_counts_as_python_does_and_no_state_passes_between_runs():
    build(GUESS % 100)
    f = cecbench.get(2017, 5, 10)
    first, again, other = (done(f, 100, seed) for seed in (1, 1, 2))
    (replayed := cecbench.Recorder(f, 100))(first.history.x)
    assert first.evaluations == 100
    assert first.record == again.record == replayed.record != other.record


def test_the_example_and_its_option():
    build((ROOT / "examples" / "climb.c").read_text())
    f = cecbench.get(2013, 1, 10)
    assert done(f, 20_000).record.stop == "target"
    assert done(f, 500).record != done(f, 500, children=20).record
    with pytest.warns(UserWarning, match="never read its option 'child'"):
        done(f, 50, child=3)


def test_an_objectives_exception_comes_through_and_ends_the_calls():
    build("""void optimize(cecbench_run *run) {
        double x[2] = {0}, value;
        for (int i = 0; i < 9; i++) run->evaluate(run, x, 1, &value);
    }""")
    calls = []
    f = cecbench.define(lambda x: calls.append(x) or 1 / (3 - len(calls)), 0, 1, dim=2)
    with pytest.raises(ZeroDivisionError):
        done(f, 100)
    assert len(calls) == 3


@pytest.mark.parametrize("width", [1, 2, 5, 7])
@pytest.mark.parametrize("constrained", [True, False])
def test_the_parts_of_a_point(width, constrained):
    build(f"""#include <stdio.h>
    void optimize(cecbench_run *run) {{
        double x[] = {{0.1, 0.2, 0.7, 0.4, 0.3, 0.3}}, rows[3 * {width} + 3];
        rows[3 * {width}] = run->evaluate_parts(run, x, 3, rows, {width});
        rows[3 * {width} + 1] = run->inequalities, rows[3 * {width} + 2] = run->equalities;
        FILE *out = fopen("rows", "wb");
        fwrite(rows, sizeof rows, 1, out), fclose(out);
    }}""")
    limits = {"constraints": lambda x: x - 0.25, "equalities": lambda x: x[0] - x[1]}
    f = cecbench.define(sum, 0, 1, dim=2, **limits if constrained else {})
    assert done(f, 2).evaluations == 2
    cost, g, h, violation = f.evaluate([[0.1, 0.2], [0.7, 0.4]])
    expected = np.column_stack([cost, violation, g, h, np.zeros((2, 5))])[:, :width]
    found = np.fromfile("rows")
    assert found[: 2 * width].tolist() == expected.ravel().tolist()
    assert found[2 * width] == np.inf
    assert found[-3:].tolist() == [0, 2 * constrained, constrained]


def test_a_crash_fails_its_run_alone_and_a_new_build_is_not_resumed():
    crashing = (GUESS % 100).replace("calls++", "calls++ || run->dim == 2")
    build(crashing)
    with warnings.catch_warnings(action="ignore"):
        results = tiny_campaign("fast=c:lib.so:optimize", dim=[2, 10], runs=1)
    assert [record.dim for record in results.records("fast")] == [10]
    assert "SIGABRT" in results.failures()["cause"][0]
    build(GUESS % 50)
    with pytest.raises(ValueError, match="has changed"):
        tiny_campaign("fast=c:lib.so:optimize")


def test_what_cannot_be_run_is_refused_with_its_cause():
    build(GUESS % 1)
    for spec, cause in {
        "c:lib.so": "c:LIBRARY:FUNCTION",
        "c:none.so:optimize": "there is no file none.so",
        "c:source.c:optimize": "cannot be loaded as a shared library",
        "c:lib.so:optimise": 'extern "C"',
        "c:lib.so:optimize(kind='x')": "options are numbers",
    }.items():
        assert cause in cli("run", "cec2017", spec, status=2)


@pytest.mark.skipif(not shutil.which("c++"), reason="no compiler")
def test_the_manuals_way_with_a_program_for_the_organisers_code():
    page = (ROOT / "docs" / "other-languages.md").read_text(encoding="utf-8")
    program = """
    int g_problem_size, g_max_num_evaluations;
    void cec17_test_func(double *x, double *f, int nx, int mx, int func_num);
    void search(int func_num) {
        double x[100] = {0}, f[2];
        for (int used = 0; used < g_max_num_evaluations; used += 2) {
            x[0] = rand() % 100;
            cec17_test_func(x, f, g_problem_size, 2, func_num);
        }
    }
    """
    build(program + page.split("```cpp\n")[1].split("```")[0], compiler="c++", ending="cpp")
    assert done(cecbench.get(2017, 5, 10), 51).evaluations == 51
