"""`octave:FILE.m(options)` and `matlab:FILE.m(options)`."""

import functools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from cecbench.adapting import check_options, with_defaults
from cecbench_octave._files import NOTABLE, Mentions, files_of
from cecbench_octave._interpreter import command_of, encoded
from cecbench_octave._program import POPULATION, Files, MatlabFunction

_HEADER = re.compile(r"\s*function\b(?:[^=(\n]*=)?\s*\w+\s*(?:\((?P<arguments>[^)]*)\))?")
_FORMS = "NAME(run) or NAME(population, iterations, lower, upper, dim, objective)"


def _takes_run(path: Path) -> bool:
    """Whether its function has one argument. Raises ValueError unless it has one or six."""
    (mentions := Mentions()).add(path.read_bytes())
    if not (header := _HEADER.match(mentions.code)):
        raise ValueError(f"{path.name} does not begin with a function; write {_FORMS}")
    arguments = re.findall(r"\w+|~", header["arguments"] or "")
    if (count := len(arguments) - (arguments[-1:] == ["varargin"])) not in (1, 6):
        raise ValueError(
            f"{path.stem} takes {count} arguments; call it from a small file with {_FORMS}"
        )
    return count == 1


def _check_usual(name: str, options: dict[str, Any]) -> None:
    check_options(name, options, ["population", "bounds"], ours=["iterations"])
    population = options.get("population", POPULATION)
    if type(population) is not int or population < 1:
        raise ValueError(f"population must be a whole number of at least 1, not {population!r}")
    if options.get("bounds") not in (None, "rows", "scalars"):
        raise ValueError(f"bounds must be 'rows' or 'scalars', not {options['bounds']!r}")


def _set_up(interpreter: str, name: str, options: dict[str, Any]) -> Callable[..., None]:
    path = Path(name).expanduser().resolve()
    if path.suffix != ".m" or not path.is_file():
        raise ValueError(f"there is no .m file {name}; write {interpreter}:FILE.m")
    if not re.fullmatch(r"[A-Za-z]\w*", path.stem, re.ASCII):
        raise ValueError(f"{path.stem!r} cannot name a function; use letters, digits and _")
    command_of(interpreter)
    if takes_run := _takes_run(path):
        encoded(options)
    else:
        _check_usual(path.name, options)
    texts = [value for value in options.values() if isinstance(value, str)]
    files, mentions = files_of(path, texts if takes_run else [])
    words = frozenset(mentions.words & NOTABLE)
    program = MatlabFunction(interpreter, path.stem, takes_run, Files(files), words)
    defaults = {} if takes_run else {"population": POPULATION}
    return with_defaults(functools.partial(program, **options), defaults)


def optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Set up an optimizer that is a file for Octave.

    Args:
        name: The path of the `.m` file. Its function takes a run, or the six usual arguments.
        options: With six arguments, `population` and `bounds`. With one, they become `run.options`.

    Returns:
        A function `optimize(run, rng)`, which holds the program's files as they are now.

    Raises:
        ImportError: Octave is not installed.
        ValueError: The file has no such function, or an option does not suit it.
    """
    return _set_up("octave", name, options)


def matlab_optimizer(name: str, options: dict[str, Any]) -> Callable[..., None]:
    """Do as `optimizer` does, for MATLAB. This has not been run.

    Args:
        name: The path of the `.m` file.
        options: As for `optimizer`.

    Returns:
        A function `optimize(run, rng)`.
    """
    return _set_up("matlab", name, options)
