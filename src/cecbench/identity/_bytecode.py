"""What a function's bytecode does, and which names it mentions."""

import dis
import functools
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple

from cecbench.identity._digests import digest

#: As an attribute or a text, as in `model.eval()`, these words mean something else.
_BUILT_IN_LOOKUPS = {"globals", "eval", "exec", "vars", "dir"}


def steps_of(code: CodeType) -> list[dis.Instruction]:
    """Its instructions, but for those that do nothing."""
    return [s for s in dis.get_instructions(code) if s.opname not in ("NOP", "EXTENDED_ARG")]


def _within(code: CodeType) -> Iterator[dis.Instruction]:
    """A function's instructions, with those of the functions that it defines."""
    for step in steps_of(code):
        yield step
        if isinstance(step.argval, CodeType):
            yield from _within(step.argval)


@functools.lru_cache(maxsize=4096)
def bytecode_digest(code: CodeType) -> str:
    """A digest of what code does, whatever its place in the file. It holds for one Python."""
    steps = steps_of(code)

    def operand(step: dis.Instruction) -> object:
        if step.opcode in dis.hasjrel:
            return sum(other.offset < step.argval for other in steps)
        if isinstance(step.argval, CodeType):
            return bytecode_digest(step.argval)
        if step.opcode in dis.hasconst:  # `dis` leaves some of these unresolved
            value = code.co_consts[step.arg or 0]
            return sorted(map(repr, value)) if isinstance(value, frozenset) else repr(value)
        return repr(step.argval)

    names = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    return digest(names, *((step.opname, operand(step)) for step in steps))


class Names(NamedTuple):
    """What a function's code mentions.

    Attributes:
        used: The globals that it reads or sets.
        stored: The globals and the variables of enclosing functions that it sets.
        words: All its names, attributes and texts.
        imports: The level and the name of each module that it imports.
    """

    used: tuple[str, ...]
    stored: frozenset[str]
    words: frozenset[str]
    imports: tuple[tuple[int, str], ...]


@functools.lru_cache(maxsize=4096)
def names_in(code: CodeType) -> Names:
    steps = list(_within(code))
    texts = [step for step in steps if isinstance(step.argval, str)]
    used = tuple({s.argval: 0 for s in texts if s.opname.endswith(("_GLOBAL", "LOAD_NAME"))})
    stored = (s.argval for s in texts if s.opname in ("STORE_GLOBAL", "STORE_DEREF"))
    imports = []
    for i, step in enumerate(steps):
        if step.opname == "IMPORT_NAME":
            level, members = steps[i - 2].argval, steps[i - 1].argval or ()
            below = (f"{step.argval}.{member}".lstrip(".") for member in members)
            imports += [(level, name) for name in (step.argval, *below)]
    words = frozenset(step.argval for step in texts) - (_BUILT_IN_LOOKUPS - set(used))
    return Names(used, frozenset(stored), words, tuple(imports))
