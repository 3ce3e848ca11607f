"""Tables for notebooks, which need no extra."""

import html
from collections.abc import Iterable, Sequence


def html_table(caption: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table in which all text stays text, also for a notebook's mathematics."""

    def row(tag: str, cells: Iterable[object]) -> str:
        return "".join(f"<{tag}>{html.escape(str(cell))}</{tag}>" for cell in cells)

    body = "".join(f"<tr>{row('td', cells)}</tr>" for cells in rows)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore">{row("p", [caption])}<table>'
        f"<thead><tr>{row('th', header)}</tr></thead><tbody>{body}</tbody></table></div>"
    )
