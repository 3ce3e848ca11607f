"""Optimizers as users name them: `[label=]prefix:name(options)`, a file, a module or a callable."""

import ast
import functools
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from cecbench.campaign._plugins import Optimize, adopted, plugins
from cecbench.common import MAX_LABEL, check_label, path_of
from cecbench.usercode import Fingerprint, Parcel

_SPEC = re.compile(r":(?=(?P<name>[\w.+-]+)\s*(?P<options>\(.*\))?\Z)", re.DOTALL)

#: A name, a function, a framework's object or class, or a list or dictionary of these.
Named = object


@dataclass(frozen=True)
class Optimizer:
    """All that a worker on any machine needs to make an optimizer.

    Attributes:
        spec: Its name and options in a normal form, without any folder.
        prefix: The library that names it, such as "pymoo"; "" for the user's own.
        name: Its name in that library.
        parcel: The user's own code or object.
        rehearse: Whether its first evaluations are to be tried before the campaign.
    """

    label: str
    spec: str
    prefix: str = ""
    name: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    parcel: Parcel | None = None
    rehearse: bool = False

    @property
    def family(self) -> str:
        """Only optimizers of one family share a process, since users' code may change its state.

        The named optimizers form one family, and so do the settings of one function of a user's.
        """
        if self.parcel is None:
            return ""
        if self.parcel.kind != "object":
            return f"{self.parcel.place}:{self.parcel.name}"
        return f"{self.spec.partition('(')[0]} {self.parcel.fingerprint.first}"

    def travelling(self) -> "Optimizer":
        """Itself without the digests, which no run needs."""
        if self.parcel is None:
            return self
        bare = Fingerprint(first=self.parcel.fingerprint.first)
        return replace(self, parcel=replace(self.parcel, fingerprint=bare))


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
    if not (len(place) < 255 and path_of(place).is_file()):
        label, equals, place = place.rpartition("=")
    spec = f"{path_of(place).name}:{name}{_call_text(options)}"
    label = label if equals else spec
    if place in plugins():
        return Optimizer(label, spec, place, name, options)
    return Optimizer(label, spec, options=options, parcel=Parcel.named(place, name))


def _from_object(optimize: Optimize, spec: str) -> Optimizer:
    return Optimizer(spec, spec, parcel=Parcel("object", spec, thing=optimize))


def _from_callable(optimize: Optimize) -> Optimizer:
    inner, bound = optimize, ""
    if isinstance(optimize, functools.partial):
        inner, bound = optimize.func, _call_text(optimize.keywords, optimize.args)
    named = getattr(inner, "py_func", inner if hasattr(inner, "__name__") else type(inner))
    return _from_object(optimize, named.__name__ + bound)


def _flatten(given: Named) -> list[Optimizer]:
    if isinstance(given, str):
        return [_from_text(given)]
    if optimize := adopted(given, {}):
        name = getattr(given, "__name__", None) or getattr(given, "name", None)
        spec = name if isinstance(name, str) and len(name) <= MAX_LABEL else type(given).__name__
        return [_from_object(optimize, spec)]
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
