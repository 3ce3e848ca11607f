"""Each public name says what it takes and gives, and its example runs."""

import doctest
import importlib
import inspect
import re

import numpy as np
import pytest

import cecbench
from support import ROOT

ADAPTERS = sorted(path.name for path in (ROOT / "adapters").glob("cecbench_*"))
MODULES = ["cecbench", "cecbench.adapting", "cecbench.optimizers", "cecbench.optimizers.parts"]
EVERY = [*MODULES, *(pytest.param(name, marks=pytest.mark.linux) for name in ADAPTERS)]


def public(module):
    """Its functions and classes, and the methods of those, by name."""
    module = importlib.import_module(module)
    for name in module.__all__:
        thing = getattr(module, name)
        thing = getattr(thing, "py_func", thing)
        if inspect.isfunction(thing) or (inspect.isclass(thing) and "cec" in thing.__module__):
            yield name, thing
        for key, member in vars(thing).items() if inspect.isclass(thing) else ():
            member = getattr(member, "__func__", member)
            if inspect.isfunction(member) and (key[0] != "_" or key == "__call__"):
                yield f"{name}.{key}", member


@pytest.mark.parametrize("module", EVERY)
def test_arguments_and_results_are_described(module):
    """A module of many small parts describes their common arguments once."""
    shared = importlib.import_module(module).__doc__ if module in MODULES[1:] else ""
    for name, thing in public(module):
        text = inspect.getdoc(thing) or ""
        assert text, name
        if inspect.isfunction(thing):
            signature = inspect.signature(thing)
            for each in signature.parameters.keys() - {"self", "cls", "_", "__"}:
                is_listed = re.search(rf"^ +(\w+, )*{each}[:,]", text, re.MULTILINE)
                assert is_listed or f"`{each}`" in shared, (name, each)
            if signature.return_annotation not in (None, "None") and not shared:
                assert re.search("^(Returns|Yields):", text, re.MULTILINE), name


@pytest.mark.parametrize("module", EVERY)
def test_the_examples_run(module):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    for name, thing in [*public(module), ("a.module", importlib.import_module(module))]:
        names = {"cecbench": cecbench, "np": np}
        example = doctest.DocTestParser().get_doctest(thing.__doc__ or "", names, name, None, 0)
        assert example.examples or module != "cecbench" or "." in name, name
        assert runner.run(example).failed == 0, name
