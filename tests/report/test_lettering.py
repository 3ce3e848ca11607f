"""No two texts of a figure overlap, and none leaves it, whatever the size of the errors."""

import itertools

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text

import cecbench
from cecbench.report._latex_text import escape
from support import cli, save


@pytest.fixture
def collisions(monkeypatch):
    """Collects the texts that collide in the figures that are saved."""
    found, drawn, draw, savefig = [], [], Text.draw, Figure.savefig

    def note(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text():
            drawn.append((text.get_text(), text.get_window_extent(renderer)))

    def check(figure, *arguments, **options):
        savefig(figure, *arguments, **options)
        figure.set_layout_engine("none")
        for axes in figure.axes:
            axes.set_visible(axes.name != "3d")  # whose texts are slanted
        drawn.clear()
        FigureCanvasAgg(figure).draw()
        assert drawn
        for (a, here), (b, there) in itertools.combinations(drawn, 2):
            if here.padded(4, 0).overlaps(there):
                found.append((a, b))
        for text, box in drawn:
            if not all(figure.bbox.padded(1).contains(*corner) for corner in box.corners()):
                found.append((text, "the edge"))

    monkeypatch.setattr(Text, "draw", note)
    monkeypatch.setattr(Figure, "savefig", check)
    return found


def test_a_report(collisions):
    spans = [(3e11, 1e11), (1.2345e11, 1e7), (1.2345e-5, 1e-9), (1e-3, 1e-9), (123456, 1)]
    spans += [(1, 1e9), (329.4574, 1e-12), (1.2345e-5, 0), (0, 0)]
    for (number, (low, span)), k in itertools.product(enumerate(spans, 3), range(2)):
        errors = low + span * np.random.default_rng(k).uniform(size=(14, 51))
        save(f"a{k}/x_{number}_10.txt", -np.sort(-errors, axis=0))
    cecbench.compare({"first": "a0", "second": "a1"}, suite=2017).write()
    assert not collisions, str(collisions)


@pytest.mark.parametrize("span", [1e-12, 1e-6, 1e-3, 1, 1e3])
@pytest.mark.parametrize("low", [1.2345e-5, 329.4574, 9.87654e11])
def test_a_tick_says_where_it_stands(low, span):
    save("a/x_3_10.txt", np.tile(low * (1 + span * np.linspace(0.01, 0.02, 51)), (14, 1)))
    c = cecbench.compare({"a": "a"}, suite=2017, contents="errors")
    axes = c.plot_boxes(3, ax=Figure().add_subplot())
    labels = [float(label.get_text()) for label in axes.get_xticklabels()]
    assert labels == pytest.approx(axes.get_xticks(), rel=1e-12, abs=0)
    assert len(set(labels)) == len(labels) > 1


@pytest.mark.parametrize(("suite", "number"), [(2019, 1), (2019, 2), (2017, 1)])
def test_a_landscape(collisions, suite, number):
    cli("show", suite, number, "--out", "f.png")
    assert not collisions, str(collisions)


def test_any_sign_in_a_name_is_one_that_pdflatex_has():
    assert escape("a\N{MINUS SIGN}∑") == r"a\ensuremath{-}\ensuremath{\sum}"
    assert escape("Bošković-ＤＥ") == "Bošković-DE"  # noqa: RUF001
    assert "[U+72FC]" in escape("狼")
