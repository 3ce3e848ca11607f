"""Users' own problems, from Python and from compiled code."""

import copy
import math
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cecbench
from cecbench.optimizers import jso
from guessing import guess


def area(x):
    return x[0] * x[1]


def limits(x):
    return 5 - x[0] - x[1], x[1] - 3


def areas(x):
    return x[:, 0] * x[:, 1]


def limits_by_row(x):
    return np.column_stack((5 - x[:, 0] - x[:, 1], x[:, 1] - 3))


BOX = [1, 0.5], [9, 4]
FORMS = {
    "python": cecbench.define(area, *BOX, constraints=limits),
    "vectorized": cecbench.define(areas, *BOX, constraints=limits_by_row, vectorized=True),
    "numba": cecbench.define(numba.njit(area), *BOX, constraints=numba.njit(limits)),
    "vectorized numba": cecbench.define(
        numba.njit(areas), *BOX, constraints=numba.njit(limits_by_row), vectorized=True
    ),
}
each_form = pytest.mark.parametrize("f", FORMS.values(), ids=FORMS)


class Counting:
    def __init__(self, fail_at=None, error=ZeroDivisionError):
        self.calls, self.fail_at, self.error = 0, fail_at, error
        self.lock = threading.Lock()

    def __call__(self, x):
        with self.lock:
            self.calls += 1
        if self.calls == self.fail_at:
            raise self.error("mine")
        return float(x @ x)


@each_form
@given(st.lists(st.tuples(st.floats(0, 10), st.floats(0, 5)), min_size=1, max_size=5))
def test_the_rule_for_constraints(f, points):
    def value(x):
        violation = sum(max(0, g) for g in limits(x))
        return 1e15 * (1 + math.log1p(violation)) if violation else area(x)

    assert f(points).tolist() == [value(x) for x in points] == [f(x) for x in points]
    assert f.objective(points).tolist() == [area(x) for x in points]
    assert f.constraints(points).tolist() == [list(limits(x)) for x in points]


@each_form
def test_numba_code_is_called_without_the_interpreter(f):
    from cecbench.function import routine_of

    f([4, 2])
    is_compiled = routine_of(f).header["code"] != cecbench.runtime.machine().call_python
    assert is_compiled == hasattr(routine_of(f).objective, "py_func")


@numba.njit
def compiled_parts(run, x):
    return run.with_constraints(x)


@each_form
@pytest.mark.parametrize("parts", [cecbench.Recorder.with_constraints, compiled_parts])
def test_the_parts_cost_one_evaluation(f, parts):
    run = cecbench.Recorder(f, 2)
    cost, g = parts(run, np.array([1.0, 1.0]))
    assert (cost, g.tolist(), run.evaluations, run.record.feasible) == (1, [3, -2], 1, False)
    parts(run, np.array([4.0, 2.0]))
    assert (run.best_f, run.record.feasible, run.record.errors[-1]) == (8, True, 8)
    with pytest.raises(cecbench.RunFinished):
        parts(run, np.array([4.0, 2.0]))


def test_the_parts_of_a_batch_and_of_a_function_without_constraints():
    costs, g = cecbench.Recorder(FORMS["python"], 1).with_constraints([[4, 2], [1, 1]])
    assert (costs.tolist(), g.tolist()) == ([8, math.inf], [[-1, -1], [math.inf] * 2])
    f = cecbench.get(2017, 5, 10)
    for parts in (cecbench.Recorder.with_constraints, compiled_parts):
        cost, g = parts(cecbench.Recorder(f), np.ones(10))
        assert (cost, g.shape) == (f.objective(np.ones(10)), f.constraints(np.ones(10)).shape)


def test_all_forms_give_a_compiled_optimizer_the_same_run():
    runs = [cecbench.Recorder(f, 600) for f in FORMS.values()]
    for run in runs:
        jso(run, np.random.default_rng(1), population=20)
    assert len({run.record.trace for run in runs}) == 1
    assert runs[0].best_f == pytest.approx(2.25, abs=0.01)


def test_one_call_for_each_counted_evaluation_even_among_threads():
    objective = Counting()
    run = cecbench.Recorder(cecbench.define(objective, -1, 1, dim=30), 1003)

    def search(_):
        with pytest.raises(cecbench.RunFinished):
            for _ in range(1000):
                run(np.zeros((10, 30)))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(search, range(4)))
    assert objective.calls == run.evaluations == 1003


@pytest.mark.parametrize("error", [ZeroDivisionError, KeyboardInterrupt])
def test_an_exception_passes_a_compiled_optimizer_and_the_run_can_go_on(error):
    objective = Counting(fail_at=57, error=error)
    run = cecbench.Recorder(cecbench.define(objective, -1, 1, dim=5), 200)
    with pytest.raises(error, match="mine"):
        jso(run, np.random.default_rng(1))
    assert run.evaluations == 56
    jso(run, np.random.default_rng(1))
    assert (run.evaluations, objective.calls) == (200, 201)


def test_an_exception_of_numba_code_passes_too():
    @numba.njit
    def picky(x):
        if x[0] > 0:
            raise KeyError("positive")
        x[:] = 7
        return 1

    run = cecbench.Recorder(cecbench.define(picky, -1, 1, dim=2), 500)
    with pytest.raises(KeyError, match="positive"):
        run([[-1, 0], [1, 0]])
    assert (run.evaluations, run.best_x.tolist()) == (1, [-1, 0])
    with pytest.raises(KeyError, match="positive"):
        jso(run, np.random.default_rng(1))


def test_an_objective_that_changes_its_argument_spoils_nothing():
    def vandal(x):
        x *= 0
        return 1.0

    f = cecbench.define(vandal, -5, 5, dim=2, constraints=lambda x: [2 - x[0]])
    run, x = cecbench.Recorder(f, history=True), np.array([3.0, 4.0])
    assert run(x) == 1
    assert x.tolist() == run.best_x.tolist() == run.history.x[0].tolist() == [3, 4]


def test_each_coordinate_has_its_own_bounds():
    f = cecbench.define(lambda x: -x.sum(), [1, 1000], [2, 2000])
    run = cecbench.Recorder(f, strict_bounds=True)
    run([[1.5, 1500], [3, 1500], [1.5, 999], [2, 2000], [2, 2001]])
    assert (run.record.out_of_bounds, run.best_error, f.f_opt, f.x_opt) == (3, -2002, None, None)
    assert not run.record.negative_error


def test_nan_is_counted_and_a_nan_constraint_is_violated():
    run = cecbench.Recorder(cecbench.define(lambda x: math.nan, 0, 1, dim=1))
    assert (run([0.5]), run.record.nan_evaluations) == (math.inf, 1)
    assert cecbench.define(area, *BOX, constraints=lambda x: math.nan)([4, 2]) == math.inf


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((area, [0, 2], [1, 1]), {}, "entry 1 has lower 2 and upper 1. Are they crossed"),
        ((area, [0, 1], [1, 1]), {}, "fixed variable"),
        ((area, [0, 0], [1, math.inf]), {}, "upper bound must be finite, but entry 1 is inf"),
        ((area, [0, math.nan], 1), {}, "lower bound must be finite"),
        ((area, [0, 0], [1, 1, 1]), {}, "2 for lower, 3 for upper"),
        ((area, [0, 0], 1), {"dim": 3}, "3 for dim"),
        ((area, 0, 1), {}, "give dim"),
        ((area, 0, 1), {"dim": 10**9}, "at most 10,000"),
        ((area, [], []), {}, "at least 1"),
        ((area, "0", "1"), {"dim": 2}, "flat list of numbers"),
        ((area, -1e308, 1e308), {"dim": 2}, "far apart"),
        ((3, *BOX), {}, "objective must be one function"),
        ((area, *BOX), {"constraints": [limits]}, "constraints must be one function"),
        ((area, *BOX), {"name": "CEC 2017"}, "own suites"),
        ((area, *BOX), {"name": "a\nb"}, "printable"),
        ((area, *BOX), {"f_opt": math.nan}, "f_opt must be a finite number"),
        ((area, *BOX), {"x_opt": [0, 0]}, "within the bounds"),
    ],
)
def test_a_bad_definition_is_refused(arguments, options, cause):
    with pytest.raises(ValueError, match=cause):
        cecbench.define(*arguments, **options)


@pytest.mark.parametrize(
    ("objective", "options", "cause"),
    [
        (lambda x: x, {}, r"one number for a point, not an array of shape \(2,\)"),
        (numba.njit(lambda x: x), {}, "one number for a point"),
        (lambda x: None, {}, "real numbers, not None"),
        (lambda x: "3", {}, "of type str"),
        (lambda x: 1j, {}, "of type complex"),
        (lambda x: -math.inf, {}, "minus infinity"),
        (lambda x: x.sum(), {"vectorized": True}, r"must give shape \(1,\)"),
        (area, {"constraints": lambda x: [x[0] < 3]}, "Write x <= 3 as x - 3"),
        (area, {"constraints": lambda x: [0] * int(x[0])}, "was 2 and is now 3"),
        (
            numba.njit(area),
            {"constraints": numba.njit(lambda x: np.zeros(int(x[0])))},
            "number of constraints of area must not vary",
        ),
        (
            areas,
            {"constraints": lambda x: [x[:, 0], x[:, 1]], "vectorized": True},
            "a row for each",
        ),
    ],
)
def test_a_bad_result_is_refused(objective, options, cause):
    with pytest.raises(ValueError, match=cause):
        cecbench.Recorder(cecbench.define(objective, *BOX, **options))([[2, 2], [3, 2]])


def bowl(dim):
    return cecbench.define(lambda x: x @ x, -5, 5, dim=dim, f_opt=0, x_opt=0, name="bowl")


def test_a_suite_numbers_its_functions_by_name():
    members = [FORMS["python"], bowl(10), bowl(2), cecbench.get(2017, 5, 10)]
    plant = cecbench.define_suite("plant", members, budget=200, runs=3)
    for suite in (plant, pickle.loads(pickle.dumps(plant))):
        found = [(f.suite, f.number, f.dim, f.name) for f in suite.functions()]
        assert found == [
            ("plant", 1, 2, "area"),
            ("plant", 2, 2, "bowl"),
            ("plant", 2, 10, "bowl"),
            ("plant", 3, 10, "cec2017 F5"),
        ]
        assert cecbench.get(suite, 3)(np.ones(10)) == members[3](np.ones(10))
    protocol = cecbench.get(plant, 2, 10).protocol
    assert (protocol.budget, protocol.runs, protocol.checkpoints[:4]) == (200, 3, (2, 4, 6, 10))
    run = cecbench.Recorder(cecbench.get(plant, 2, 2))
    run([0, 0])
    assert not run.done


@pytest.mark.parametrize(
    ("name", "members", "cause"),
    [
        *((name, [bowl(2)], "own suites") for name in ("cec2017", "2022", "Engineering")),
        ("plant", [], "at least one"),
        ("plant", [area], "functions from cecbench.define"),
        ("plant", [bowl(2), bowl(2)], "two functions are named 'bowl' at D = 2"),
    ],
)
def test_a_bad_suite_is_refused(name, members, cause):
    with pytest.raises(ValueError, match=cause):
        cecbench.define_suite(name, members, budget=10)


def test_copies_and_pickles():
    run = cecbench.Recorder(bowl(2), 10)
    run([1, 2])
    for twin in (copy.deepcopy(run), pickle.loads(pickle.dumps(run))):
        assert twin.record == run.record
        assert (twin([0, 1]), twin.evaluations) == (1, 2)
    record = pickle.loads(pickle.dumps(run.record))
    assert record == run.record
    with pytest.raises(ValueError, match="do not hold its code"):
        cecbench.get(record.suite, 1)([0, 0])


def test_a_suites_budget_can_follow_the_dimension():
    bowls = [cecbench.define(lambda x: x @ x, -1, 1, dim=d, name="bowl") for d in (2, 5)]
    functions = cecbench.define_suite("mine", bowls, budget="100D").functions()
    assert [f.protocol.budget for f in functions] == [200, 500]


@pytest.mark.parametrize(("objective", "row"), [(area, "area"), (lambda x: x[0], "F1")])
def test_a_table_calls_a_problem_by_its_name_if_it_has_one(objective, row):
    guess(
        run := cecbench.Recorder(cecbench.define(objective, 0, 1, dim=2), 5),
        np.random.default_rng(1),
    )
    assert cecbench.compare(cecbench.load({"mine": [run]})).table().index[0] == row
