"""Optimizers as users name them: `[label=]prefix:name(options)`, a file, a module or a callable."""

import ast
import functools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from cecbench.campaign._grids import Configured, combinations
from cecbench.campaign._plugins import Optimize, adopted, plugins, programs
from cecbench.common import MAX_LABEL, check_label, is_ours, path_of
from cecbench.identity import bytecode_digest
from cecbench.usercode import Origin

_SPEC = re.compile(r":(?=(?P<name>[\w.+-]+)\s*(?P<options>\(.*\))?\Z)", re.DOTALL)

#: A prefix that is followed by a path. `c:/mine.py:optimize` is a Python file on Windows.
_PROGRAM = (
    r"(?:(?P<label>[^:]*?)=)??(?P<prefix>{}):(?![^=]*?\.py:)"
    r"(?P<name>.+?)(?P<options>\(\s*(?:\w+\s*=.*)?\))?"
)

_LONGEST_FILE_NAME = 255

#: A name, a function, a framework's object or class, or a list or dictionary of these.
Named = object


@dataclass(frozen=True)
class Optimizer:
    """All that a worker on any machine needs to make an optimizer.

    Attributes:
        spec: Its name and options in a normal form, without any folder.
        prefix: The library that names it, such as "pymoo"; "" for the user's own.
        name: Its name in that library.
        origin: Where the user's own code or object comes from.
        base: For an object, itself without `options`.
        snapshot: The key of that code's snapshot, once one is taken.
        code: The digest of that code without `options`, which the labels of a grid share.
        rehearse: Whether its first evaluations are to be tried before the campaign.
        defaults: Its settings that `options` leave as they are, where they can be told.
        remark: What each of its runs is to be noted with.
        form: How it gets constraints, as `results.Configuration` has it.
        family: Only optimizers of one family share a process, since users' code may change its
            state. The named optimizers form one, and so do the settings of one user's function.
    """

    label: str
    spec: str
    prefix: str = ""
    name: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    origin: Origin | None = None
    base: object = field(default=None, compare=False)
    snapshot: str = ""
    code: str = ""
    rehearse: bool = False
    defaults: dict[str, Any] = field(default_factory=dict)
    remark: str = ""
    form: str = ""
    family: str = ""

    def travelling(self) -> "Optimizer":
        """Itself with only what a worker needs. An object's snapshot holds its options."""
        is_object = self.origin is not None and self.origin.kind == "object"
        options = {} if is_object else self.options
        return replace(self, options=options, origin=None, base=None, defaults={})


class _Grid(tuple[Any, ...]):
    """The values of `grid(...)` among an optimizer's options."""


def _literal(node: ast.expr) -> Any:
    match node:
        case ast.Call(ast.Name("grid"), values, []):
            return _Grid(map(ast.literal_eval, values))
    return ast.literal_eval(node)


def _options(text: str, spec: str) -> dict[str, Any]:
    """Keyword arguments, parsed as literals and never evaluated."""
    try:
        call = ast.parse(f"f{text}", mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and not call.args:
            options = {k.arg: _literal(k.value) for k in call.keywords if k.arg}
            if len(options) == len(call.keywords):
                return options
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pass
    raise ValueError(
        f"cannot read the options of {spec!r}: give each once, as a keyword with a literal "
        "value or a grid of them, such as (pop_size=grid(20, 50), variant='DE/rand/1/bin')"
    )


def _call_text(options: Mapping[str, Any], arguments: Iterable[Any] = ()) -> str:
    parts = [*map(repr, arguments), *(f"{key}={options[key]!r}" for key in sorted(options))]
    return re.sub(r" at 0x\w+", "", f"({', '.join(parts)})") if parts else ""


def _split(text: str) -> tuple[str, str, dict[str, Any]]:
    """What stands before the name, the name and the options. All three may hold colons."""
    prefixes = ", ".join(f"{prefix}:NAME" for prefix in sorted(plugins()))
    fault = ValueError(
        f"cannot read the optimizer {text!r}; write {prefixes}, file.py:function, "
        "module:function, octave:FILE.m or c:LIBRARY:FUNCTION, with label= in front if you like"
    )
    for match in _SPEC.finditer(text, 1):
        try:
            return text[: match.start()], match["name"], _options(match["options"] or "()", text)
        except ValueError as error:
            fault = error
    raise fault


def _own_package(module: str) -> str:
    """The package of `module:function` counts as the user's, unless it is a known library."""
    package = module.partition(".")[0]
    return "" if is_ours(package) or package in plugins() else package


def _settings(
    text: str, given: dict[str, Any], more: Mapping[str, Any]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The options, or each combination if they hold a grid, with the ending of its label."""
    for twice in given.keys() & more.keys():
        raise ValueError(f"{text} has the setting {twice} already, so a grid cannot set it")
    varied = {option: values for option, values in given.items() if isinstance(values, _Grid)}
    for ending, own in combinations(varied) if varied else [("", {})]:
        yield ending, given | own | dict(more)


def _from_program(match: re.Match[str], more: Mapping[str, Any]) -> Iterator[Optimizer]:
    """Its adapter reads the files now, and gives an object that holds them."""
    text, prefix, name = match[0], match["prefix"], match["name"].strip()
    for ending, options in _settings(text, _options(match["options"] or "()", text), more):
        spec = f"{prefix}:{path_of(name).name}{_call_text(options)}"
        try:
            optimize = programs()[prefix].load()(name, dict(options))
        except ValueError as error:
            raise ValueError(f"{spec}: {error}") from None
        found = _from_object(optimize, spec, options, getattr(optimize, "func", optimize))
        yield replace(found, label=spec if match["label"] is None else match["label"] + ending)


def _from_text(text: str, more: Mapping[str, Any]) -> Iterator[Optimizer]:
    """One optimizer, or one for each combination if its options hold a grid."""
    pattern = _PROGRAM.format("|".join(map(re.escape, programs())))
    if programs() and (match := re.fullmatch(pattern, text.strip(), re.DOTALL)):
        yield from _from_program(match, more)
        return
    place, name, given = _split(text.strip())
    label, equals = "", ""
    if not (len(place) < _LONGEST_FILE_NAME and path_of(place).is_file()):
        label, equals, place = place.rpartition("=")
    origin = None if place in plugins() else Origin.named(place, name, _own_package(place))
    family = f"{origin.place}:{name}" if origin else ""
    for ending, options in _settings(text, given, more):
        spec = f"{path_of(place).name}:{name}{_call_text(options)}"
        named = ("", "") if origin else (place, name)
        yield Optimizer(
            label + ending if equals else spec, spec, *named, options, origin, family=family
        )


def _from_object(optimize: Optimize, spec: str, options: Mapping[str, Any], base: Any) -> Optimizer:
    code = getattr(getattr(base, "py_func", base), "__code__", None)
    home = getattr(base, "__module__", None)
    family = f"{home} {spec.partition('(')[0]} {bytecode_digest(code) if code else ''}"
    origin = Origin("object", spec, thing=optimize)
    return Optimizer(spec, spec, options=dict(options), origin=origin, base=base, family=family)


def _from_callable(optimize: Optimize) -> Optimizer:
    inner, bound, options = optimize, "", {}
    if isinstance(optimize, functools.partial):
        inner, options = optimize.func, optimize.keywords
        bound = _call_text(options, optimize.args)
    named = getattr(inner, "py_func", inner if hasattr(inner, "__name__") else type(inner))
    return _from_object(optimize, named.__name__ + bound, options, inner)


def _flatten(given: Named, options: Mapping[str, Any]) -> list[Optimizer]:
    if isinstance(given, Configured):
        return _flatten(given.optimizer, given.options)
    if isinstance(given, str):
        return list(_from_text(given, options))
    if optimize := adopted(given, options):
        name = getattr(given, "__name__", None) or getattr(given, "name", None)
        spec = name if isinstance(name, str) and len(name) <= MAX_LABEL else type(given).__name__
        return [_from_object(optimize, spec + _call_text(options), options, given)]
    if callable(given):
        return [_from_callable(functools.partial(given, **options) if options else given)]
    if isinstance(given, Mapping):
        return [replace(one, label=str(k)) for k in given for one in _flatten(given[k], options)]
    if isinstance(given, Iterable):
        return [one for each in given for one in _flatten(each, options)]
    raise ValueError(
        f"an optimizer is a name, a function optimize(run, rng) or an object of "
        f"pymoo, nevergrad, optuna, mealpy or pygmo, not {given!r}"
    )


def parse(given: Iterable[Named]) -> list[Optimizer]:
    """The optimizers, each with a label of its own."""
    optimizers = [one for each in given for one in _flatten(each, {})]
    if not optimizers:
        raise ValueError("name at least one optimizer, such as pymoo:DE")
    for label, count in Counter(optimizer.label for optimizer in optimizers).items():
        check_label(label)
        if count > 1:
            raise ValueError(f"two optimizers have the label {label!r}; write label=optimizer")
    return optimizers
