"""What a file's syntax adds to the values in memory.

A function goes by its syntax where that is known, so that it is the same under every version of
Python. Comments, docstrings and layout are left out.
"""

import ast
import functools
import linecache
import warnings
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from types import CodeType
from typing import Any

from cecbench.identity._bytecode import bytecode_digest, steps_of
from cecbench.identity._digests import digest

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_MAIN_TESTS = ("__name__ == '__main__'", "'__main__' == __name__")
#: Calls whose results tell when or where a file was imported.
_CIRCUMSTANCES = {
    *("time", "time_ns", "perf_counter", "monotonic", "now", "utcnow", "today", "strftime"),
    *("ctime", "asctime", "getpid", "gethostname", "uuid1", "uuid4", "mkdtemp", "mkstemp"),
}


def canonical(node: object) -> object:
    """A tree as lists, without the empty fields that one version of Python has and another not."""
    if isinstance(node, ast.Constant):
        return repr(node.value)
    if isinstance(node, ast.AST):
        fields = [(name, canonical(value)) for name, value in ast.iter_fields(node) if value]
        return [type(node).__name__, *fields]
    return list(map(canonical, node)) if isinstance(node, list) else node


def _executed(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes of a statement, but for the functions that it only defines."""
    if not isinstance(node, _FUNCTIONS):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _executed(child)


def names_set(statement: ast.stmt) -> list[str]:
    """The names that a statement defines or assigns to."""
    if isinstance(statement, _DEFINITIONS):
        return [statement.name]
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return list(dict.fromkeys(node.id for node in names if isinstance(node.ctx, ast.Store)))


def names_read(statement: ast.stmt) -> list[str]:
    """The names whose values a statement uses."""
    names = (node for node in _executed(statement) if isinstance(node, ast.Name))
    return list(dict.fromkeys(node.id for node in names if isinstance(node.ctx, ast.Load)))


def _dotted(node: ast.AST) -> list[str]:
    """The names in an expression such as `np.random.seed(1)`, from the left."""
    match node:
        case ast.Name(name):
            return [name]
        case ast.Attribute(value, name):
            return [*_dotted(value), name]
        case ast.Call(value) | ast.Subscript(value):
            return _dotted(value)
    return [""]


def _calls(statement: ast.stmt) -> Iterator[list[str]]:
    return (_dotted(node) for node in _executed(statement) if isinstance(node, ast.Call))


def _acted_on(statement: ast.stmt) -> Iterator[list[str]]:
    """What a statement calls for the effect alone, or assigns into."""
    for node in _executed(statement):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
            yield _dotted(node.value)
        elif isinstance(node, ast.Attribute | ast.Subscript) and type(node.ctx) is ast.Store:
            yield _dotted(node)


def _leaves_no_state(names: list[str]) -> bool:
    """Runs seed the global generators, workers get `sys.path`, and NumPy keeps little else."""
    is_plain_numpy = names[0] == "numpy" and not names[-1].startswith("set")
    return is_plain_numpy or names[-1] == "seed" or names[:2] == ["sys", "path"]


class SourceFile:
    """A module's syntax. One that cannot be parsed is empty.

    Attributes:
        statements: Those at its top level, but for its `__main__` block.
    """

    def __init__(self, content: bytes | str) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):  # its import has given them
                self._tree = ast.parse(content)
                self._code = compile(self._tree, "", "exec", dont_inherit=True)
        except (SyntaxError, ValueError):
            self._tree, self._code = ast.parse(""), compile("", "", "exec")
        for node in ast.walk(self._tree):
            if (
                isinstance(node, (*_DEFINITIONS, ast.Module))
                and ast.get_docstring(node) is not None
            ):
                node.body = node.body[1:]
        self.statements: list[ast.stmt] = []
        for each in self._tree.body:
            is_main = isinstance(each, ast.If) and ast.unparse(each.test) in _MAIN_TESTS
            self.statements += each.orelse if isinstance(each, ast.If) and is_main else [each]
        self._digests: dict[str, dict[str, str]] = {}

    @staticmethod
    def of(namespace: Mapping[str, Any], file: str = "") -> "SourceFile":
        """A module's file as it was imported, if its loader has kept that; else as it is now."""
        content = getattr(namespace.get("__loader__"), "content", None)
        if content is None:
            files = file, str(namespace.get("__file__"))  # a pickle may have lost the first
            for each in files:
                linecache.checkcache(each)
            content = "".join(next(filter(None, map(linecache.getlines, files)), ()))
        return _parsed(content)

    @functools.cached_property
    def _functions(self) -> dict[str, list[tuple[CodeType, Any]]]:
        """By qualified name, the code and the tree of each function."""
        trees = {
            (node.lineno, node.end_lineno, node.col_offset, node.end_col_offset): node
            for node in ast.walk(self._tree)
            if isinstance(node, _FUNCTIONS)
        }
        found, waiting = defaultdict(list), [self._code]
        while waiting:
            parent = waiting.pop()
            if any(isinstance(constant, CodeType) for constant in parent.co_consts):
                for step in steps_of(parent):
                    if isinstance(code := step.argval, CodeType):
                        waiting.append(code)
                        if tree := trees.get(tuple(step.positions or ())):  # type: ignore[arg-type]
                            found[code.co_qualname].append((code, tree))
        return found

    def digest_of(self, code: CodeType) -> str | None:
        """That of a function's arguments and body, or None if this file does not compile to it."""
        name = code.co_qualname
        if name not in self._digests:
            self._digests[name] = {
                bytecode_digest(own): digest(
                    [each.arg for each in ast.walk(tree.args) if isinstance(each, ast.arg)],
                    canonical(tree.body),
                )
                for own, tree in self._functions.get(name, ())
            }
        return self._digests[name].get(bytecode_digest(code))

    @functools.cached_property
    def imported(self) -> list[str]:
        """The modules that it may import. A relative name begins with dots."""
        found: list[str] = []
        for node in ast.walk(self._tree):
            if isinstance(node, ast.Import):
                found += (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = "." * node.level + (f"{node.module}." if node.module else "")
                found += (base + alias.name for alias in node.names)
        return found

    @functools.cached_property
    def _aliases(self) -> dict[str, str]:
        """For each name that it imports by an absolute path, that path."""
        found = {}
        for node in ast.walk(self._tree):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    top = alias.name.partition(".")[0]
                    found[alias.asname or top] = alias.name if alias.asname else top
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
        return found

    @functools.cached_property
    def circumstantial(self) -> dict[str, list[ast.stmt]]:
        """The globals that come from the clock, the process or the machine, and what sets them."""
        found: dict[str, list[ast.stmt]] = {}
        for each in self.statements:
            asks = any(names[-1] in _CIRCUMSTANCES for names in _calls(each))
            if isinstance(each, ast.Assign | ast.AnnAssign) and (
                asks or found.keys() & names_read(each)
            ):
                for name in names_set(each):
                    found.setdefault(name, []).append(each)
        return found

    @functools.cached_property
    def setups(self) -> list[tuple[str, ast.stmt]]:
        """The statements that its import runs for their effect on another module, and that one.

        An example is `simulator.configure(mesh=8)`. No value of the file's shows such a setting.
        """
        helpers = {each.name: each for each in self.statements if isinstance(each, ast.FunctionDef)}
        found, waiting = [], list(self.statements)
        for statement in waiting:
            for first, *rest in _acted_on(statement):
                names = [*self._aliases.get(first, "").split("."), *rest]
                if names[0] and not _leaves_no_state(names):
                    found.append((".".join(names), statement))
            for first, *_ in _calls(statement):
                waiting += helpers.pop(first).body if first in helpers else []
        return found

    def plain_statements(self, but_calls_of: Collection[str]) -> list[ast.stmt]:
        """Those that are neither definitions nor imports, and call none of some functions."""
        return [
            each
            for each in self.statements
            if not isinstance(each, (*_DEFINITIONS, ast.Import, ast.ImportFrom))
            and not any(names[-1] in but_calls_of for names in _calls(each))
        ]


_parsed = functools.lru_cache(maxsize=256)(SourceFile)
