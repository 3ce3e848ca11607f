"""How a comparison looks: tables, LaTeX, the workbook, figures and the page."""

from cecbench.report._compare import compare, draw, headline

__all__ = ["compare", "draw", "headline"]
