"""Imports run one way, and the public surface is what the reference lists."""

import ast
import importlib
import inspect

import pytest

import cecbench
from support import ROOT

#: A part may import only from those before it.
LAYERS = [
    *("cecbench_data", "_checks", "kernels", "protocol", "suites", "_points", "function"),
    *("_verify", "_compiled", "recorder", "_adapting", "campaign", "results", "_run", "report"),
    *("cli", "__main__"),
]
FRAMEWORKS = {"pymoo", "nevergrad", "optuna"}
ADAPTERS = [f"cecbench_{name}" for name in (*sorted(FRAMEWORKS), "scipy")]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, path
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer(module):
    package, *rest = module.split(".")
    return (
        package
        if package == "cecbench_data"
        else rest[0]
        if package == "cecbench" and rest
        else None
    )


def test_imports_run_one_way():
    source = ROOT / "src" / "cecbench"
    for path in set(source.rglob("*.py")) - {source / "__init__.py"}:
        own = path.relative_to(source).parts[0].removesuffix(".py")
        for module in imports(path):
            assert module.split(".")[0] not in {*FRAMEWORKS, *ADAPTERS}, (path, module)
            if (other := layer(module)) not in (None, "__version__"):
                assert LAYERS.index(other) <= LAYERS.index(own), (path, module)


@pytest.mark.parametrize("adapter", ADAPTERS)
def test_an_adapter_knows_only_the_core_and_its_framework(adapter):
    others = {*ADAPTERS, *FRAMEWORKS} - {adapter, adapter.removeprefix("cecbench_")}
    for path in (ROOT / "adapters" / adapter).glob("*.py"):
        for module in imports(path):
            assert module.split(".")[0] not in others, (path, module)
            assert layer(module) not in LAYERS[LAYERS.index("campaign") :], (path, module)


def test_the_reference_names_all_that_is_public():
    reference = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    f = cecbench.get(2017, 1, 10)
    run = cecbench.Recorder(f)
    things = f, f.protocol, run, run.record, cecbench.suite(2017), cecbench.Results([])
    names = {
        *cecbench.__all__,
        *(name for thing in things for name in dir(thing) if name[0] != "_"),
    }
    for function in (cecbench.get, cecbench.run, cecbench.load):
        names |= set(inspect.signature(function).parameters)
    for adapter in ADAPTERS:
        names |= {name for name in importlib.import_module(adapter).__all__ if "CEC" not in name}
    assert {name for name in names if name not in reference} == set()
