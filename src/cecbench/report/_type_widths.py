"""How wide a text is in Times, the type of IEEE papers, by the metrics that matplotlib ships."""

import functools
import re
import unicodedata
from pathlib import Path

import matplotlib as mpl


@functools.cache
def _widths(bold: bool) -> dict[str, float]:
    """Those of the ASCII signs."""
    path = Path(mpl.get_data_path(), "fonts", "afm", "ptmb8a.afm" if bold else "ptmr8a.afm")
    found = re.findall(r"^C (\d+) ; WX (\d+)", path.read_text("latin-1"), re.MULTILINE)
    return {chr(int(code)): int(width) / 1000 for code, width in found if int(code) < 128}


@functools.lru_cache(maxsize=2**16)
def ems(text: str, bold: bool) -> float:
    """The width as a multiple of the type's size. Any other sign is taken to be a square."""
    letters = (
        sign for sign in unicodedata.normalize("NFD", text) if not unicodedata.combining(sign)
    )
    return sum(_widths(bold).get(sign, 1.0) for sign in letters)
