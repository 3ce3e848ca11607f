"""Optimizers as users name them: `[label=]prefix:name(options)`, a file, a module or a callable."""

import _thread
import ast
import functools
import hashlib
import inspect
import io
import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import cloudpickle

from cecbench.campaign._plugins import Optimize, adopted, plugins
from cecbench.campaign._user_files import Source
from cecbench.campaign._uses import Uses
from cecbench.common import MAX_LABEL, check_label

_SPEC = re.compile(r":(?=(?P<name>[\w.+-]+)\s*(?P<options>\(.*\))?\Z)", re.DOTALL)

#: A name, a function, a framework's object or class, or a list or dictionary of these.
Named = object


@dataclass(frozen=True)
class Optimizer:
    """All that a worker on any machine needs to make an optimizer.

    Attributes:
        spec: Its name and options in a normal form, without any folder.
        place: The prefix, the file's path or the module's name.
        content: The file's bytes, or the pickled callable.
        code: The digest of its source that format 1 stores; "" if there is none.
        folder: Where the user's own imports are looked for first.
        sources: The user's modules that it imports, as they were when the campaign began.
        uses: What the resume check compares.
        rehearse: Whether its first evaluations are to be tried before the campaign.
        thing: The callable itself, in the process that was given it.
    """

    label: str
    spec: str
    kind: Literal["plugin", "file", "module", "callable"]
    place: str = ""
    name: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    content: bytes = b""
    code: str = ""
    folder: str = ""
    sources: dict[str, Source] = field(default_factory=dict)
    uses: Uses = field(default_factory=Uses)
    rehearse: bool = False
    thing: object = field(default=None, compare=False)


def _options(text: str, spec: str) -> dict[str, Any]:
    """Keyword arguments, parsed as literals and never evaluated."""
    try:
        call = ast.parse(f"f{text}", mode="eval").body
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Name) and not call.args:
            options = {k.arg: ast.literal_eval(k.value) for k in call.keywords if k.arg}
            if len(options) == len(call.keywords):
                return options
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pass
    raise ValueError(
        f"cannot read the options of {spec!r}: give each once, as a keyword with a literal "
        "value, such as (pop_size=50, variant='DE/rand/1/bin')"
    )


def source_digest(source: str | bytes) -> str:
    """What format 1 knows of an optimizer's code. It must stay as it is, for those stores."""
    try:
        source = ast.unparse(ast.parse(source))
    except (SyntaxError, ValueError):  # loading reports a file's; a lambda's line is no statement
        source = repr(source)
    return hashlib.sha256(source.encode()).hexdigest()[:16]


def _call_text(options: Mapping[str, Any], arguments: Iterable[Any] = ()) -> str:
    parts = [*map(repr, arguments), *(f"{key}={options[key]!r}" for key in sorted(options))]
    return re.sub(r" at 0x\w+", "", f"({', '.join(parts)})") if parts else ""


def _split(text: str) -> tuple[str, str, dict[str, Any]]:
    """What stands before the name, the name and the options. All three may hold colons."""
    prefixes = ", ".join(f"{prefix}:NAME" for prefix in sorted(plugins()))
    fault = ValueError(
        f"cannot read the optimizer {text!r}; write {prefixes}, file.py:function or "
        "module:function, with label= in front if you like"
    )
    for match in _SPEC.finditer(text, 1):
        try:
            return text[: match.start()], match["name"], _options(match["options"] or "()", text)
        except ValueError as error:
            fault = error
    raise fault


def _from_text(text: str) -> Optimizer:
    place, name, options = _split(text.strip())
    label, equals = "", ""
    if not (len(place) < 255 and Path(place).is_file()):
        label, equals, place = place.rpartition("=")
    path = Path(place).expanduser()
    spec = f"{path.name}:{name}{_call_text(options)}"
    found = Optimizer(label if equals else spec, spec, "module", place, name, options)
    if place in plugins():
        return replace(found, kind="plugin")
    if path.suffix != ".py":
        return replace(found, folder=str(Path.cwd()))
    if not path.is_file():
        raise ValueError(f"there is no file {place} for the optimizer {text!r}")
    path, content = path.resolve(), path.read_bytes()
    return replace(
        found,
        kind="file",
        place=str(path),
        folder=str(path.parent),
        content=content,
        code=source_digest(content),
    )


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A lock, as in optuna's genetic samplers, arrives as a new one."""

    def reducer_override(self, thing: object) -> Any:
        if isinstance(thing, _thread.LockType):
            return _thread.allocate_lock, ()
        return super().reducer_override(thing)


def pickled(thing: object, spec: str) -> bytes:
    """A callable as a worker gets it."""
    try:
        _Pickler(content := io.BytesIO()).dump(thing)
        return content.getvalue()
    except Exception as error:
        raise ValueError(f"{spec} cannot be sent to a worker process: {error}") from error


def _from_callable(optimize: Optimize) -> Optimizer:
    inner, bound = optimize, ""
    if isinstance(optimize, functools.partial):
        inner, bound = optimize.func, _call_text(optimize.keywords, optimize.args)
    named = getattr(inner, "py_func", inner if hasattr(inner, "__name__") else type(inner))
    try:
        code = source_digest(textwrap.dedent(inspect.getsource(named)))
    except (OSError, TypeError):
        code = ""
    spec = named.__name__ + bound
    return Optimizer(spec, spec, "callable", code=code, thing=optimize)


def _flatten(given: Named) -> list[Optimizer]:
    if isinstance(given, str):
        return [_from_text(given)]
    if optimize := adopted(given, {}):
        name = getattr(given, "__name__", None) or getattr(given, "name", None)
        spec = name if isinstance(name, str) and len(name) <= MAX_LABEL else type(given).__name__
        return [Optimizer(spec, spec, "callable", thing=optimize)]
    if callable(given):
        return [_from_callable(given)]
    if isinstance(given, Mapping):
        return [replace(one, label=str(label)) for label in given for one in _flatten(given[label])]
    if isinstance(given, Iterable):
        return [one for each in given for one in _flatten(each)]
    raise ValueError(
        f"an optimizer is a name, a function optimize(run, rng) or an object of "
        f"pymoo, nevergrad, optuna, mealpy or pygmo, not {given!r}"
    )


def parse(given: Iterable[Named]) -> list[Optimizer]:
    """The optimizers, each with a label of its own."""
    optimizers = [one for each in given for one in _flatten(each)]
    if not optimizers:
        raise ValueError("name at least one optimizer, such as pymoo:DE")
    labels = [optimizer.label for optimizer in optimizers]
    for label in labels:
        check_label(label)
        if labels.count(label) > 1:
            raise ValueError(f"two optimizers have the label {label!r}; write label=optimizer")
    return optimizers
