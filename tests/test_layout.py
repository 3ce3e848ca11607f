"""Imports run one way, rooms keep their own, and the public surface is what the reference lists."""

import ast
import graphlib
import importlib
import re
from collections import Counter, defaultdict

import pytest
from radon.complexity import cc_visit

import cecbench
from cecbench import adapting
from support import ROOT

#: A room may import only from those after it. The modules on one line form one room.
ROOMS = [
    "__main__",
    "cli",
    "report",
    "analysis",
    "readers",
    "exports",
    "complexity",
    "campaign",
    "usercode",
    "results",
    "store",
    "optimizers",
    "adapting",
    "recorder record function defining",
    "suites",
    "downloads",
    "identity",
    "runtime",
    "kernels",
    "kernels.simd",
    "processes",
    "common",
]
SOURCE = ROOT / "src" / "cecbench"
MODULES = sorted(set(SOURCE.rglob("*.py")) - {SOURCE / "__init__.py"})
ADAPTERS = sorted(path.name for path in (ROOT / "adapters").glob("cecbench_*"))
FRAMEWORKS = {name.removeprefix("cecbench_") for name in ADAPTERS} - {"scipy"}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, path
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def room(name):
    """The place in ROOMS of a dotted name below cecbench, and what follows the room's name."""
    for i, line in reversed(list(enumerate(ROOMS))):
        for each in line.split():
            if f"{name}.".startswith(f"cecbench.{each}."):
                return i, name.removeprefix(f"cecbench.{each}")
    raise AssertionError(f"{name} is in no room")


def room_of(path):
    return room(".".join(path.relative_to(SOURCE.parent).with_suffix("").parts))[0]


def core_imports(path):
    names = (name for name in imports(path) if name.startswith("cecbench."))
    return [name for name in names if name != "cecbench.__version__"]


def is_private(name):
    is_of_named_tuple = name in ("_replace", "_asdict", "_fields")
    return name.startswith("_") and not name.endswith("__") and not is_of_named_tuple


def private_attributes(path):
    """The underscored attributes that a file defines, and those that it takes from others."""
    defined, taken = set(), set()
    for node in nodes(path):
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
        elif isinstance(node, ast.Attribute):
            (defined if isinstance(node.ctx, ast.Store) else taken).add(node.attr)
    return set(filter(is_private, defined)), set(filter(is_private, taken))


def test_imports_run_one_way():
    for path in MODULES:
        assert not {name.split(".")[0] for name in imports(path)} & {*FRAMEWORKS, *ADAPTERS}, path
        for name in core_imports(path):
            assert room(name)[0] >= room_of(path), (path, name)


def test_no_import_runs_in_a_circle():
    def module_of(name):
        return name if name in paths else name.rpartition(".")[0]

    paths = {
        ".".join(path.relative_to(SOURCE.parent).with_suffix("").parts).removesuffix(
            ".__init__"
        ): path
        for path in MODULES
    }
    graph = {name: set(map(module_of, core_imports(path))) - {name} for name, path in paths.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) >= len(paths)


def test_no_room_imports_anothers_underscored_module():
    for path in MODULES:
        for name in core_imports(path):
            place, rest = room(name)
            assert place == room_of(path) or "._" not in rest, (path, name)


def test_no_room_or_adapter_reads_anothers_underscored_attribute():
    homes = {path: room_of(path) for path in MODULES}
    homes |= {path: path.parent for path in (ROOT / "adapters").glob("*/*.py")}
    del homes[ROOT / "adapters/cecbench_nevergrad/_array.py"]  # what it reads is nevergrad's
    found, owners = {path: private_attributes(path) for path in homes}, defaultdict(set)
    for path, (defined, _) in found.items():
        for name in defined:
            owners[name].add(homes[path])
    for path, (_, taken) in found.items():
        for name in taken & owners.keys():
            assert homes[path] in owners[name], (path, name)


def test_each_room_says_its_job_and_has_its_tests():
    for folder in {path.parent for path in MODULES} - {SOURCE}:
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text("utf-8"))), folder
        if folder.parent == SOURCE:
            assert list((ROOT / "tests" / folder.name).glob("test_*.py")), folder


@pytest.mark.parametrize("adapter", ADAPTERS)
def test_an_adapter_knows_only_the_public_names_and_its_framework(adapter):
    others = {*ADAPTERS, *FRAMEWORKS} - {adapter, adapter.removeprefix("cecbench_")}
    public = {f"{m.__name__}.{name}" for m in (cecbench, adapting) for name in m.__all__}
    for path in (ROOT / "adapters" / adapter).glob("*.py"):
        assert not {name.split(".")[0] for name in imports(path)} & others, path
        assert set(core_imports(path)) <= public, path


def test_no_function_is_too_tangled_and_no_class_name_is_used_twice():
    paths = [*MODULES, *(ROOT / "adapters").glob("*/*.py")]
    for path in paths:
        blocks = cc_visit(path.read_text(encoding="utf-8"))
        assert [block.name for block in blocks if block.complexity > 20] == [], path
    classes = (node for path in paths for node in nodes(path) if isinstance(node, ast.ClassDef))
    counts = Counter(node.name for node in classes if not node.name.startswith(("_", "CEC")))
    assert [name for name, count in counts.items() if count > 1] == []


@pytest.mark.linux
@pytest.mark.parametrize("module", ["cecbench", *ADAPTERS])
def test_the_interface_page_lists_exactly_what_is_public(module):
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    rows = (line.split("|") for line in page.splitlines() if line.startswith("| "))
    (cell,) = (row[2] for row in rows if f"`{module}`" in row[1])
    listed = set(re.findall(r"`(\w+)`", cell)) - {"plans"}
    public = set(importlib.import_module(module).__all__) - {"plans"}
    assert listed <= public
    assert all(name.startswith("CEC20") for name in public - listed)
