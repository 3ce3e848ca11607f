"""The lean parametrization gives the points of nevergrad's own, bit for bit."""

import copy
import pickle
import warnings
from concurrent.futures import ProcessPoolExecutor

import nevergrad as ng
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from nevergrad.parametrization._datalayers import Bound

import cecbench
from cecbench.adapting import seeded_globals
from cecbench_nevergrad import CECFunction, minimize
from cecbench_nevergrad._draws import LeanRandomState

SAMPLE = ["OnePlusOne", "TwoPointsDE", "DE", "PSO", "CMA", "Portfolio", "TBPSA", "ES", "RecES"]
FUNCTIONS = {
    "equal": lambda: cecbench.get(2017, 5, 10),
    "unequal": lambda: cecbench.get("cec2011", 8),
    "unbounded": lambda: cecbench.get(2005, 7, 10),
}


class Stock(CECFunction):
    _array_class, _generator_class = ng.p.Array, np.random.RandomState


def made(kind, f, budget):
    function = kind.of(f, budget=budget, seed=3)
    function.recorder = cecbench.Recorder(function.recorder.function, budget, history=True)
    return function


def points(kind, f, name, budget):
    minimize(function := made(kind, f, budget), name)
    return function.recorder.history.x.tobytes()


@pytest.mark.parametrize("box", FUNCTIONS)
@pytest.mark.parametrize("name", SAMPLE)
def test_a_sample_of_optimizers(name, box):
    assert points(CECFunction, FUNCTIONS[box](), name, 90) == points(
        Stock, FUNCTIONS[box](), name, 90
    )


def outcome(kind, name):
    """Some optimizers need other packages, or fail on any parametrization."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return points(kind, cecbench.get(2017, 5, 10), name, 12 if "BOSplit" in name else 70)
    except Exception as error:
        return type(error.__cause__ or error)  # an error in a thread may come wrapped


@pytest.mark.long
@pytest.mark.parametrize("name", sorted(ng.optimizers.registry))
def test_every_registered_optimizer(name):
    assert outcome(CECFunction, name) == outcome(Stock, name)


def is_low(x):
    return x[0] < 0


def changed(change):
    """The change, made to an array in place."""
    return lambda array: (change(array), array)[1]


CHANGES = {
    "sigma": lambda array: array.set_mutation(sigma=3.0),
    "sigma of a child": changed(lambda array: array.spawn_child().set_mutation(sigma=3.0)),
    "mutable sigma": lambda array: array.set_mutation(sigma=ng.p.Log(lower=1, upper=30)),
    "constraint": changed(lambda array: array.register_cheap_constraint(is_low)),
    "integers": lambda array: array.copy().set_integer_casting(),
    "bounds": lambda array: Bound(-99.9, 99.9, method="clipping")(array),
    "tabu": changed(lambda array: array.specify_tabu_length(5)),
    "no generator": changed(lambda array: setattr(array, "random_state", None)),
    "arithmetic": lambda array: array * 0.5,
    "container": ng.p.Instrumentation,
    "deep copy": copy.deepcopy,
}


@pytest.mark.parametrize("name", ["TwoPointsDE", "RecES"])
@pytest.mark.parametrize("change", CHANGES)
def test_a_user_changes_it_and_pickles_the_optimizer(change, name):
    def search(kind):
        f = made(kind, cecbench.get(2017, 5, 10), 200)
        with seeded_globals(1):
            optimizer = ng.optimizers.registry[name](CHANGES[change](f.parametrization), budget=200)
            for step in range(70):
                candidate = optimizer.ask()
                optimizer.tell(candidate, f(*candidate.args))
                optimizer = pickle.loads(pickle.dumps(optimizer)) if step == 45 else optimizer
            return f.recorder.history.x.tobytes(), candidate.generation, np.random.rand()

    assert search(CECFunction) == search(Stock)


def test_a_pool_of_processes():
    with ProcessPoolExecutor(1) as pool:
        functions = [made(kind, cecbench.get(2017, 5, 10), 40) for kind in (CECFunction, Stock)]
        assert len({minimize(f, "PSO", executor=pool).best_f for f in functions}) == 1


def test_it_keeps_nevergrads_rules():
    array = CECFunction.of(cecbench.get(2017, 5, 10), seed=1).parametrization
    child = array.spawn_child()
    child.value[0] = 101
    assert child.value[0] == 99
    assert child.uid != array.uid
    with pytest.raises(ValueError, match="Only data between"):
        child.value = np.full(10, 101.0)
    with pytest.raises(RuntimeError, match="frozen"):
        array.set_standardized_data(np.zeros(10))


@given(st.integers(0, 2**31), st.integers(2, 300))
def test_the_generator_gives_numpys_numbers(seed, n):
    def draws(g):
        found = g.choice(n, size=2, replace=False), g.choice([True, False]), g.choice([*range(n)])
        return repr([*found, g.uniform(0, 1), g.uniform(size=2), g.uniform(0, n), g.choice(n)])

    assert draws(LeanRandomState(seed)) == draws(np.random.RandomState(seed))
