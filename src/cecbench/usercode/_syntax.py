"""Fingerprint code that has files, by their syntax trees.

All of a file counts, except its comments, its docstrings, its `__main__` block, and the undecorated
top-level functions and classes whose names no statement that counts mentions.
"""

import ast
import contextlib
import importlib.util
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from cecbench.usercode._files import Source, UserFiles
from cecbench.usercode._fingerprint import Fingerprint, digest

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_MAIN_TESTS = ("__name__ == '__main__'", "'__main__' == __name__")
#: Stands among the mentioned names once code can reach a function or class without naming it.
_ANY_NAME = "*"
_LOOKUP_CALLS = {"globals", "locals", "vars", "dir", "eval", "exec", "getmembers", "attrgetter"}
_LOOKUP_WORDS = {"__dict__", "__subclasses__", "__init_subclass__", "metaclass"}
#: Calls that run a file without an import statement.
_IMPORT_CALLS = {"import_module", "__import__", "run_path", "spec_from_file_location", "exec"}
_READS_ENVIRONMENT = re.compile(r"(?:environ(?:\.get\(|\[)|getenv\()'([^']+)'")


def _canonical(node: object) -> object:
    """A tree as lists, without the empty fields that one version of Python has and another not."""
    if isinstance(node, ast.Constant):
        return repr(node.value)
    if isinstance(node, ast.AST):
        fields = [(name, _canonical(value)) for name, value in ast.iter_fields(node) if value]
        return [type(node).__name__, *fields]
    return list(map(_canonical, node)) if isinstance(node, list) else node


def _names_set(statement: ast.stmt) -> list[str]:
    if isinstance(statement, _DEFINITIONS):
        return [statement.name]
    names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
    return list(dict.fromkeys(node.id for node in names if isinstance(node.ctx, ast.Store)))


def _calls(statement: ast.stmt) -> Iterator[tuple[str, list[ast.expr]]]:
    """The last name and the arguments of each call."""
    for node in ast.walk(statement):
        match node:
            case ast.Call(ast.Name(name) | ast.Attribute(attr=name), arguments):
                yield name, arguments


def _words(statement: ast.stmt) -> set[str]:
    """The names that a statement mentions, also in text."""
    words = set()
    for node in ast.walk(statement):
        match node:
            case ast.Name(word, ast.Load()) | ast.Attribute(attr=word) | ast.alias(word):
                words.add(word)
            case ast.keyword(str(word)) | ast.FunctionDef("__init_subclass__" as word):
                words.add(word)
            case ast.Constant(str(word)):
                words.add(word)
    words.discard(_ANY_NAME)
    for name, arguments in _calls(statement):
        is_computed = len(arguments) > 1 and not isinstance(arguments[1], ast.Constant)
        looks_up = name == "getattr" and is_computed and ast.unparse(arguments[0]) != "self"
        if looks_up or name in _LOOKUP_CALLS:
            words.add(_ANY_NAME)
    return words | {_ANY_NAME} if words & _LOOKUP_WORDS else words


def _imports(statement: ast.stmt, package: str) -> Iterator[str]:
    """The modules that a statement may import."""
    for node in ast.walk(statement):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with contextlib.suppress(ImportError):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (base, *(f"{base}.{alias.name}" for alias in node.names))


def _parsed(content: bytes) -> ast.Module:
    """A file's tree without docstrings. One that cannot be parsed is a single constant."""
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):
        return ast.Module([ast.Expr(ast.Constant(content))], [])
    for node in ast.walk(tree):
        if isinstance(node, (*_DEFINITIONS, ast.Module)) and ast.get_docstring(node) is not None:
            node.body = node.body[1:]
    return tree


class _File:
    """A file's top-level statements, and those of them that are not yet known to count."""

    def __init__(
        self, module: str, source: Source, is_optional: Callable[[ast.stmt], bool]
    ) -> None:
        self._is_optional = is_optional
        self.source, self.title = source, source.title(module)
        self.package = self.title.rpartition("/")[0].replace("/", ".")
        self.tree = _parsed(source.content)
        self.statements: list[ast.stmt] = []
        for each in self.tree.body:
            is_main = isinstance(each, ast.If) and ast.unparse(each.test) in _MAIN_TESTS
            self.statements += each.orelse if isinstance(each, ast.If) and is_main else [each]
        self.waiting = set(self.statements)

    def newly_reached(self, words: set[str]) -> list[ast.stmt]:
        found = [
            each
            for each in self.waiting
            if not self._is_optional(each) or not words.isdisjoint({*_names_set(each), _ANY_NAME})
        ]
        self.waiting.difference_update(found)
        return found

    def fingerprint(self) -> Fingerprint:
        trees, order, variables = defaultdict(list), [], {}
        for each in (each for each in self.statements if each not in self.waiting):
            is_import = isinstance(each, ast.Import | ast.ImportFrom)
            name = next(iter(_names_set(each)), "imports" if is_import else "other statements")
            trees[f"{self.title}: {name}"].append(_canonical(each))
            if not self._is_optional(each):
                order.append(name)
            if not isinstance(each, ast.FunctionDef):
                for variable in _READS_ENVIRONMENT.findall(ast.unparse(each)):
                    variables[f"the variable {variable}"] = digest(os.environ.get(variable))
        parts = {name: digest(each) for name, each in trees.items()}
        parts[f"{self.title}: the order of its statements"] = digest(order)
        texts = defaultdict(list)
        for each in self.tree.body:
            for name in _names_set(each):
                texts[f"{self.title}: {name}"].append(ast.unparse(each))
        return Fingerprint(
            parts | variables,
            files={self.title: digest(ast.unparse(self.tree))},
            released={name: digest(*each) for name, each in texts.items()},
        )


def _is_optional(statement: ast.stmt) -> bool:
    return isinstance(statement, _DEFINITIONS) and not statement.decorator_list


def _is_optional_for_a_problem(statement: ast.stmt) -> bool:
    """Also what only compiles a function, and what only makes problems or a suite."""
    if isinstance(statement, ast.FunctionDef):
        names = (ast.unparse(getattr(each, "func", each)) for each in statement.decorator_list)
        return all(name.rpartition(".")[2] in ("njit", "jit") for name in names)
    if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
        return any(name in ("define", "define_suite") for name, _ in _calls(statement))
    return _is_optional(statement)


class Reach:
    """The statements of the user's files that count, starting from some modules and names.

    Args:
        finder: It has loaded the code. The modules that functions import later are added to it.
        modules: Further modules to start from.
        words: The names to start from.
        package: An installed package that counts as the user's.
        of_problem: The names are those that one defined function uses, and the values that it
            holds are known, so that the other problems in its file can be left out.
    """

    def __init__(
        self,
        finder: UserFiles,
        modules: Iterable[str],
        words: Iterable[str],
        package: str = "",
        *,
        of_problem: bool = False,
    ) -> None:
        self.words = set(words)
        self._finder, self._package = finder, package
        self._is_optional = _is_optional_for_a_problem if of_problem else _is_optional
        self._files: dict[str, _File] = {}
        for module in (*finder.sources, *modules):
            self._add(module)
        while reached := [
            (file, each) for file in self._files.values() for each in file.newly_reached(self.words)
        ]:
            for file, statement in reached:
                self._follow(file, statement)

    def _add(self, module: str) -> None:
        if module in self._files or not module:
            return
        self._add(module.rpartition(".")[0])
        spec = self._finder.located(module)
        source, origin = self._finder.sources.get(module), str(spec and spec.origin)
        if source is None and module.split(".")[0] == self._package and origin.endswith(".py"):
            source = Source(origin, Path(origin).read_bytes())
        if source is not None:
            self._files[module] = _File(module, source, self._is_optional)

    def _follow(self, file: _File, statement: ast.stmt) -> None:
        self.words |= _words(statement)
        for module in _imports(statement, file.package):
            self._add(module)
        for name, arguments in _calls(statement):
            match name, arguments:
                case "import_module" | "__import__", [ast.Constant(str(module))]:
                    self._add(module)
                case _ if name in _IMPORT_CALLS:
                    self._add_all_beside(file)

    def _add_all_beside(self, file: _File) -> None:
        folder = Path(file.source.path).parent
        for path in (*folder.glob("*.py"), *folder.glob("*/*.py")):
            name = ".".join(path.relative_to(folder).with_suffix("").parts)
            self._add(f"{file.package}.{name}".strip(".").removesuffix(".__init__"))

    @property
    def fingerprint(self) -> Fingerprint:
        """That of all the statements that count."""
        found = Fingerprint()
        for file in self._files.values():
            found = found.joined(file.fingerprint())
        return found
