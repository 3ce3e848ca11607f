"""Printing for the command line. Users' text is never read as markup."""

import io
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import click
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from cecbench.common import path_of
from cecbench.runtime import cached, compiled

_NOTES_SHOWN = 12
#: In characters.
_NARROWEST_LABEL, _GAP = 10, 2
#: The exit status after Ctrl-C, as shells give it.
INTERRUPTED = 130


class UserPath(click.Path):
    """A path in which a leading ~ is the home folder, also where the shell has left it."""

    def __init__(self, **checks: Any) -> None:
        super().__init__(path_type=Path, **checks)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """The checked path."""
        return super().convert(path_of(value), param, ctx)


def tolerate_any_locale() -> None:
    """Print a stand-in for what the terminal's encoding lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def announce_compilation() -> None:
    """Compile now if that is due, and say so in a log file too."""
    if cached() is None:
        compiled(announce=True)


def table(header: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> None:
    """Print a table whose first columns are text. Only these are folded, and only in a terminal."""
    texts = [list(map(str, row)) for row in rows]
    shown = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    widths = []
    for i, name in enumerate(header):
        widest = max(map(len, [*name.split(), *(row[i] for row in texts)]), default=0)
        widths.append(min(widest, _NARROWEST_LABEL) if i < labels else widest)
        shown.add_column(Text(name), justify="left" if i < labels else "right", overflow="fold")
    for row in texts:
        shown.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 1000)
    if console.measure(shown, options=console.options.update_width(1000)).maximum > console.width:
        for column, width in list(zip(shown.columns, widths, strict=True))[labels:]:
            column.width = width  # so that its heading breaks between words, and no number does
        console.width = max(console.width, sum(widths) + _GAP * (len(widths) - 1))
    console.print(shown)


def notes(kind: str, texts: Sequence[str], rest: str = "") -> None:
    """Print the first few of some notes on standard error."""
    for text in texts[:_NOTES_SHOWN]:
        click.echo(f"{kind}: {text}", err=True)
    if len(texts) > _NOTES_SHOWN:
        click.echo(f"{kind}: {len(texts) - _NOTES_SHOWN} more{rest}", err=True)
