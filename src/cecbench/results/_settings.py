"""A label's optimizer and settings, as the data that a store keeps."""

import ast
import contextlib
import functools
import json
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

_LONGEST_TEXT = 200


def _datum(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if value is None or type(value) in (bool, int, float):
        return value
    if isinstance(value, str):
        return str(value)[:_LONGEST_TEXT]
    text = getattr(value, "__name__", None) or repr(value)
    is_anonymous = re.fullmatch(r"<[\w.<>]+ object at 0x\w+>", str(text))
    return (
        type(value).__name__
        if is_anonymous
        else re.sub(r" at 0x\w+", "", str(text))[:_LONGEST_TEXT]
    )


def as_data(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Numbers, truth values, None and text as they are, and anything else as a short text."""
    return {str(name): _datum(value) for name, value in settings.items()}


@dataclass(frozen=True)
class Configuration:
    """What made a label's runs.

    Attributes:
        optimizer: Its name without any settings, such as "builtin:jSO".
        given: The settings that the user gave.
        defaults: The defaults of its settings, as far as they are known.
        code: For a user's own, a digest that tells it from another of the same name.
        form: How it got constraints: "native", "value", "own" if its code decides, or "none" if
            there were none. It is "" before format 5, when each optimizer got the value.
    """

    optimizer: str
    given: dict[str, Any] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    code: str = ""
    form: str = ""

    @property
    def json(self) -> str:
        """As the store keeps it."""
        return json.dumps(asdict(self))

    @property
    def settings(self) -> dict[str, Any]:
        """All of them, with the given ones first."""
        return self.given | {k: v for k, v in self.defaults.items() if k not in self.given}


@functools.lru_cache(maxsize=1024)
def configuration(spec: str, stored: str | None) -> Configuration:
    """From a store's two columns. Before format 4 there was only the spec."""
    if stored:
        return Configuration(**json.loads(stored))
    name, bracket, options = spec.partition("(")
    given = {}
    with contextlib.suppress(SyntaxError, ValueError, AttributeError):
        call: Any = ast.parse(f"f{bracket}{options}", mode="eval").body
        given = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
    return Configuration(name, as_data(given))
