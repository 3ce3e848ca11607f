"""Read a function's code without its comments, layout and place in the file."""

import ast
import dis
import functools
import hashlib
from collections import defaultdict
from collections.abc import Iterator
from types import CodeType

_ATTRIBUTES = ("LOAD_ATTR", "LOAD_METHOD")
_SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)


def digest(*parts: object) -> str:
    """A short hash of some text and bytes."""
    hashed = hashlib.sha256()
    for part in parts:
        data = part if isinstance(part, bytes) else str(part).encode(errors="backslashreplace")
        hashed.update(len(data).to_bytes(8) + data)
    return hashed.hexdigest()[:16]


def nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of all functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def _steps(code: CodeType) -> list[dis.Instruction]:
    return [i for i in dis.get_instructions(code) if i.opname not in ("NOP", "EXTENDED_ARG")]


def instructions(code: CodeType) -> str:
    """A digest of what the code does. It holds within one minor version of Python."""
    steps = _steps(code)

    def operand(step: dis.Instruction) -> object:
        if step.opcode in dis.hasjrel:
            return sum(other.offset < step.argval for other in steps)
        if isinstance(step.argval, CodeType):
            return instructions(step.argval)
        if step.opcode in dis.hasconst:  # `dis` leaves some of these unresolved
            value = code.co_consts[step.arg or 0]
            return sorted(map(repr, value)) if isinstance(value, frozenset) else repr(value)
        return repr(step.argval)

    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return digest(names, *((step.opname, operand(step)) for step in steps))


def _reads(code: CodeType, loads: tuple[str, ...]) -> Iterator[list[str]]:
    for each in nested(code):
        chain: list[str] = []
        for step in _steps(each):
            if chain and step.opname in _ATTRIBUTES:
                chain.append(step.argval)
                continue
            if chain:
                yield chain
            chain = []
            if any(load in step.opname for load in loads):  # one step may load two names
                *others, last = step.argval if isinstance(step.argval, tuple) else [step.argval]
                yield from ([other] for other in others if step.opname.startswith("LOAD"))
                chain = [last]


def globals_read(code: CodeType) -> list[list[str]]:
    """Each global that the code reads, with the attributes that it takes of it at once."""
    return list(_reads(code, ("LOAD_GLOBAL", "LOAD_NAME")))


def locals_read(code: CodeType) -> list[list[str]]:
    """The same for its local variables."""
    return list(_reads(code, ("LOAD_FAST", "LOAD_DEREF")))


def imports(code: CodeType) -> Iterator[tuple[str, int, tuple[str, ...]]]:
    """Each import within the code: the module, its leading dots, and the names taken from it."""
    for each in nested(code):
        steps = _steps(each)
        for i, step in enumerate(steps):
            if step.opname == "IMPORT_NAME":
                yield step.argval, steps[i - 2].argval, steps[i - 1].argval or ()


class File:
    """The text of a source file.

    Attributes:
        digest: Of all of it.
        statements: For each global, a digest of the statements that define it.
        codes: The code of its functions.
    """

    def __init__(self, content: bytes) -> None:
        tree = ast.parse(content)
        self.codes = set(nested(compile(content, "", "exec", dont_inherit=True)))
        for node in ast.walk(tree):
            if isinstance(node, (*_SCOPES, ast.Module)) and ast.get_docstring(node) is not None:
                node.body = node.body[1:]
        texts = defaultdict(list)
        for statement in tree.body:
            stored = (
                node.id
                for node in ast.walk(statement)
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
            )
            for name in {statement.name} if isinstance(statement, _SCOPES) else set(stored):
                texts[name].append(ast.unparse(statement))
        self.digest = digest(ast.unparse(tree))
        self.statements = {name: digest(*each) for name, each in texts.items()}


@functools.lru_cache(maxsize=256)
def file_of(content: bytes) -> File:
    """A parsed file; an empty one if it is not valid Python."""
    try:
        return File(content)
    except (SyntaxError, ValueError):
        return File(b"")
