"""How figures look: each algorithm's colour, marker and dashes, and matplotlib's settings."""

import contextlib
import functools
import io
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import matplotlib as mpl
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cecbench.common import rare_collections, unknown

# Okabe and Ito's palette without its yellow, then Paul Tol's muted colours. No twelve colours
# stay apart for all readers, so markers and dashes differ too.
_COLOURS = (
    *("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"),
    *("#332288", "#999933", "#882255", "#888888", "#117733"),
)
_MARKERS = dict(zip("os^Dv", "●■▲◆▼", strict=True))
_DASHES = ("solid", "dashed", "dotted", "dashdot")
_LONGEST_LABEL = 28
#: In inches: just within a column of IEEEtran and its whole text, and the height of a full figure.
COLUMN, TWO_COLUMNS, PAGE_HEIGHT = 3.48, 7.13, 8.8
#: In points. Journals ask for no smaller text than the first.
SMALL, NORMAL = 7, 8
#: The keys of a user's style, and the field of `Look` that each sets.
_STYLE_KEYS = {
    "color": "colour",
    "colour": "colour",
    "marker": "marker",
    "linestyle": "dashes",
    "ls": "dashes",
    "linewidth": "width",
    "lw": "width",
    "label": "label",
}
#: Type 42 embeds a real font, where matplotlib's default of Type 3 fails publishers' checks.
_REAL_FONTS: Any = {"pdf.fonttype": 42, "ps.fonttype": 42}
#: For figures that users get. Labels stay text.
TEXT_SETTINGS: Any = {
    "text.parse_math": False,
    "font.size": NORMAL,
    "axes.titlesize": NORMAL,
    "axes.labelsize": NORMAL,
    "figure.titlesize": NORMAL,
    "xtick.labelsize": SMALL,
    "ytick.labelsize": SMALL,
    "legend.fontsize": SMALL,
}


@dataclass(frozen=True)
class Look:
    """How one algorithm is drawn."""

    colour: Any
    marker: str
    dashes: Any
    label: str
    width: float = 1.1

    @property
    def symbol(self) -> str:
        """Its marker as a character."""
        return _MARKERS.get(self.marker, "●")

    @functools.cached_property
    def css(self) -> str:
        """Its colour for a page."""
        return to_hex(self.colour)

    def line(self, size: float = 3.5, thinner: float = 1.0) -> dict[str, Any]:
        """As matplotlib's arguments."""
        return {
            "color": self.colour,
            "linestyle": self.dashes,
            "marker": self.marker,
            "markersize": size,
            "linewidth": self.width * thinner,
        }


Looks = Mapping[str, Look]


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


def _restyled(look: Look, name: str, style: Mapping[str, Any]) -> Look:
    if not isinstance(style, Mapping):
        raise ValueError(f'the style of {name} must be like {{"color": "grey"}}, not {style!r}')
    for key in style.keys() - _STYLE_KEYS.keys():
        raise unknown("key of a style", key, _STYLE_KEYS)
    look = replace(look, **{_STYLE_KEYS[key]: value for key, value in style.items()})
    try:
        look = replace(look, label=str(look.label))
        to_hex(look.colour)
        Line2D([], [], **look.line())
    except (ValueError, TypeError) as error:
        raise ValueError(f"the style of {name} cannot be drawn: {error}") from None
    return look


def looks(
    algorithms: Sequence[str], roster: Sequence[str], styles: Mapping[str, Mapping[str, Any]]
) -> dict[str, Look]:
    """A look for each algorithm: by its place among all labels of the sources, or as styled."""
    for name in styles.keys() - set(roster):
        raise unknown("algorithm in styles", name, roster)
    found, markers = {}, list(_MARKERS)
    for name, label in zip(algorithms, _short_labels(algorithms), strict=True):
        i = roster.index(name)
        dashes = _DASHES[i // len(markers) % len(_DASHES)]
        look = Look(_COLOURS[i % len(_COLOURS)], markers[i % len(markers)], dashes, label)
        found[name] = _restyled(look, name, styles.get(name, {}))
    return found


def _save(figure: Figure, fname: Any, **options: Any) -> None:
    # A PdfPages embeds its fonts when it is closed, and by the settings of that moment.
    with mpl.rc_context({} if hasattr(fname, "infodict") else _REAL_FONTS):
        type(figure).savefig(figure, fname, **options)


def embed_real_fonts(figure: Figure) -> None:
    """Have a figure's `savefig` embed real fonts, whatever the user's settings are by then."""
    vars(figure)["savefig"] = functools.partial(_save, figure)


@contextlib.contextmanager
def drawing() -> Iterator[None]:
    """Settings under which labels stay text, whatever the user's matplotlibrc says."""
    with mpl.rc_context(), warnings.catch_warnings(), rare_collections():
        mpl.rcdefaults()
        mpl.rcParams.update(
            {
                **TEXT_SETTINGS,
                **_REAL_FONTS,
                "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
                "svg.fonttype": "none",
                "svg.hashsalt": "cecbench",
                "axes.spines.top": False,
                "axes.spines.right": False,
                "axes.axisbelow": True,
                "grid.color": "#e4e4e4",
            }
        )
        warnings.filterwarnings("ignore", "Glyph")  # the reader's fonts draw the text
        yield


def render(figure: Figure, form: str) -> bytes:
    """The figure as an SVG or PDF file, with no date in it."""
    content = io.BytesIO()
    figure.savefig(
        content, format=form, metadata={"Date" if form == "svg" else "CreationDate": None}
    )
    return content.getvalue()
