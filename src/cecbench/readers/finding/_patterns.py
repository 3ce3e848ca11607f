"""What a user says of the files' paths: `pattern` and `skip`."""

import fnmatch
import re
from collections.abc import Sequence

from cecbench.common import unknown
from cecbench.readers._function_names import names_of
from cecbench.readers.finding._files import File
from cecbench.readers.finding._names import Name, dims_of_folder
from cecbench.suites import SuiteSpec

#: What each field matches: what may stand before it, and the field itself.
_FIELDS = {
    "algorithm": ("", "[^/]+?"),
    "function": ("f?", "[0-9]{1,5}"),
    "dim": ("", "[0-9]{1,5}"),
    "variant": ("", "[a-z0-9]+"),
    "run": ("", "[0-9]{1,20}"),
}
_WILDCARDS = {"**/": "(?:[^/]+/)*", "*": "[^/]*", "?": "[^/]"}
#: Each of these multiplies the ways in which a path could match.
_MOST_OPEN = 6
_EXAMPLE = "{algorithm}/D{dim}/F{function}.txt"


class Pattern:
    """Such as "D{dim}/{algorithm}-{function}-*.log". It matches the end of a path."""

    def __init__(self, text: str) -> None:
        if not isinstance(text, str) or not text:
            raise ValueError(f'pattern must be a text such as "F{{function}}.txt", not {text!r}')
        self.text, self._fields = text, set[str]()
        pieces = re.split(r"(\{[^{}]*\}|\*\*/|\*+|\?)", text.replace("\\", "/").removeprefix("./"))
        if sum(piece.startswith(("*", "{algorithm")) for piece in pieces) > _MOST_OPEN:
            raise ValueError(f"a pattern may have {_MOST_OPEN} stars at most, unlike {text!r}")
        self._expression = re.compile(f"(?:^|/){''.join(map(self._translated, pieces))}$", re.I)

    def _translated(self, piece: str) -> str:
        if piece.startswith(("*", "?")):
            return _WILDCARDS.get(piece, _WILDCARDS["*"])
        if not re.fullmatch(r"\{.*\}", piece):
            if re.search("[{}]", piece):
                raise ValueError(f"the pattern {self.text!r} has a brace without its partner")
            return re.escape(piece)
        field = piece[1:-1].partition(":")[0].strip()
        if field not in _FIELDS:
            raise unknown("field of a pattern", field, _FIELDS)
        before, own = _FIELDS[field]
        own = f"(?P={field})" if field in self._fields else f"(?P<{field}>{own})"
        self._fields.add(field)
        is_number = field in ("function", "dim", "run")  # which is never split in two
        return f"{before}(?<![0-9]){own}(?![0-9])" if is_number else own

    def name_of(self, file: File, benchmark: SuiteSpec, stated_dim: int = 0) -> Name | None:
        """What the pattern says of a file, or None if it does not match."""
        paths = file.path, file.where.replace(" > ", "/").replace("\\", "/")
        match = next(filter(None, map(self._expression.search, paths)), None)
        if match is None and "function" in self._fields:
            numbered = (names_of(benchmark).numbered(part, False) for part in paths[1].split("/"))
            match = self._expression.search("/".join(numbered))
        if match is None:
            return None
        found = match.groupdict()
        number, dim, run = (
            int(found[k]) if k in found else None for k in ("function", "dim", "run")
        )
        if dim is None:
            dims = dims_of_folder((*file.folders, file.name), benchmark)[1]
            fits = Name("", number, stated_dim, True).fits(benchmark)
            dim = dims.pop() if len(dims) == 1 else stated_dim if number and fits else 0
        variant = found.get("variant") and (benchmark.variant(found["variant"]) or "plain")
        dim = benchmark.dim_meant(number or 0, dim)
        return Name(found.get("algorithm", ""), number, dim, True, variant, run=run, is_given=True)


def is_skipped(path: str, globs: Sequence[str]) -> bool:
    """Whether a glob matches the end of a path, or of a folder above it."""
    parts = path.lower().split("/")
    stretches = ["/".join(parts[i:j]) for j in range(1, len(parts) + 1) for i in range(j)]
    wanted = (glob.lower().replace("\\", "/").removeprefix("./").rstrip("/") for glob in globs)
    return any(fnmatch.filter(stretches, glob) for glob in wanted)


def suggested(file: File, benchmark: SuiteSpec, otherwise: str = _EXAMPLE) -> str:
    """A pattern that may fit a file whose name shows a problem. The user must check it."""
    folder, dims = dims_of_folder(file.folders[-1:], benchmark)
    has_dim, pieces = bool(dims) or benchmark.fixes_dims, re.split("([0-9]+)", file.name)
    places = list(range(1, len(pieces), 2))
    if not has_dim:
        at = next((i for i in reversed(places) if int(pieces[i]) in benchmark.rules.budgets), None)
        if has_dim := at is not None:
            pieces[at or 0] = "{dim}"
    numbers = [i for i in places if pieces[i].isdecimal()]
    at = next((i for i in numbers if 1 <= int(pieces[i]) <= len(benchmark.specs)), None)
    if at is None or not has_dim:
        return otherwise
    for i in numbers:
        pieces[i] = "{function}" if i == at else "*" if i > at else pieces[i]
    above = re.sub(f"{min(dims)}", "{dim}", folder, count=1) + "/" if dims else ""
    return above + "".join(pieces)
