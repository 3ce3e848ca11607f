"""How figures look: each algorithm's colour, marker and dashes, and matplotlib's settings."""

import contextlib
import gc
import io
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import matplotlib as mpl
from matplotlib.figure import Figure

# Okabe and Ito's palette without its yellow, then Paul Tol's muted colours. No twelve colours
# stay apart for all readers, so markers and dashes differ too.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#332288", "#999933", "#882255", "#888888", "#117733"),
)
_MARKERS = dict(zip("os^Dv", "●■▲◆▼", strict=True))
_DASHES = ("solid", "dashed", "dotted", "dashdot")
_LONGEST_LABEL = 28


@dataclass(frozen=True)
class Look:
    """How one algorithm is drawn. `symbol` is its marker as a character."""

    colour: str
    marker: str
    symbol: str
    dashes: str
    label: str


def _cut(text: str, start: int) -> str:
    """A long label with its middle left out, but for a few characters from `start` on."""
    half, third = _LONGEST_LABEL // 2, _LONGEST_LABEL // 3
    if len(text) <= _LONGEST_LABEL:
        return text
    if start < half - 1 or start >= len(text) - half:
        return f"{text[: half - 1]}…{text[-half:]}"
    return f"{text[: third - 3]}…{text[start - third // 2 : start + third]}…{text[3 - third :]}"


def _first_difference(texts: Sequence[str]) -> int:
    columns = enumerate(zip(*texts, strict=False))
    return next((i for i, letters in columns if len(set(letters)) > 1), 0)


def _short_labels(algorithms: Sequence[str]) -> list[str]:
    """Labels that fit a figure and stay apart: each shows where it differs, or else a number."""
    texts = ["".join(c if c.isprintable() else " " for c in name) for name in algorithms]
    alike = defaultdict(list)
    for text in texts:
        alike[_cut(text, 0)].append(text)
    labels = [_cut(text, _first_difference(alike[_cut(text, 0)])) for text in texts]
    counts = Counter(label.strip() for label in labels)
    return [
        label if counts[label.strip()] == 1 else f"{label} [{i}]"
        for i, label in enumerate(labels, 1)
    ]


def looks(algorithms: Sequence[str]) -> dict[str, Look]:
    """A look for each algorithm, by its place in the list."""
    found, markers = {}, list(_MARKERS.items())
    for i, (name, label) in enumerate(zip(algorithms, _short_labels(algorithms), strict=True)):
        dashes = _DASHES[i // len(markers) % len(_DASHES)]
        found[name] = Look(_COLOURS[i % len(_COLOURS)], *markers[i % len(markers)], dashes, label)
    return found


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Settings under which labels stay text, whatever the user's matplotlibrc says."""
    with mpl.rc_context(), warnings.catch_warnings():
        mpl.rcdefaults()
        mpl.rcParams.update(
            {
                "font.size": 9,
                "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
                "text.parse_math": False,
                "svg.fonttype": "none",
                "svg.hashsalt": "cecbench",
                "pdf.fonttype": 42,
                "axes.spines.top": False,
                "axes.spines.right": False,
                "axes.axisbelow": True,
                "grid.color": "#e4e4e4",
            }
        )
        warnings.filterwarnings("ignore", "Glyph")  # the reader's fonts draw the text
        # With so many small objects, collecting as often as usual takes a fifth of the time.
        thresholds = gc.get_threshold()
        gc.set_threshold(200_000, 5)
        try:
            yield
        finally:
            gc.set_threshold(*thresholds)


def render(figure: Figure, form: str) -> bytes:
    """The figure as an SVG or PDF file, with no date in it."""
    content = io.BytesIO()
    figure.savefig(
        content, format=form, metadata={"Date" if form == "svg" else "CreationDate": None}
    )
    return content.getvalue()
