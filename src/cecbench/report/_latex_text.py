"""Any text, as LaTeX that compiles without further packages and prints it."""

import functools
import re
import unicodedata

from cecbench.report._cells import OUTSIDE, UNKNOWN

# ruff: noqa: RUF001


def _named(signs: str, names: str) -> dict[str, str]:
    pairs = zip(signs, names.split(), strict=True)
    return {sign: rf"\ensuremath{{\{name}}}" for sign, name in pairs}


_COMMANDS = {
    **_named(
        "αβγδεζηθικλμ", "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu"
    ),
    **_named("νξπρσςτυφχψω", "nu xi pi rho sigma varsigma tau upsilon varphi chi psi omega"),
    **_named("ΓΔΘΛΞΠΣΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"),
    **_named("≤≥≈≠≡∼∝≪≫∈∉⊂⊃", "leq geq approx neq equiv sim propto ll gg in notin subset supset"),
    **_named("∞∑∏∫√∂∇∆∅∀∃", "infty sum prod int surd partial nabla Delta emptyset forall exists"),
    **_named("∓∗∘⋅⊕⊗∩∪∧∨‖′", "mp ast circ cdot oplus otimes cap cup wedge vee Vert prime"),
    **_named("↔⇒⇐⇔⋆★", "leftrightarrow Rightarrow Leftarrow Leftrightarrow star star"),
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`'"},  # they would start an option or form a ligature
    "\N{MINUS SIGN}": r"\ensuremath{-}",
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    OUTSIDE: r"\dag{}",
    UNKNOWN: "--",
}
#: What pdfLaTeX prints in any font encoding, beside ASCII and its accented letters.
_PRINTABLE = "¡¢£¥§©ª¬®°±²³µ¶·¹º¼½¾¿×÷ßÆæØøŁłŒœı—‘’“”‡•…‰€™←↑→↓"
_ACCENTED = re.compile("[A-Za-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327]")
_LAST_WITH_COMMAND = "\u017e"


@functools.cache
def _sign(sign: str) -> str:
    if sign in _COMMANDS:
        return _COMMANDS[sign]
    if sign.isspace() or unicodedata.category(sign) == "Cc":
        return " "
    is_accented = _ACCENTED.fullmatch(unicodedata.normalize("NFD", sign))
    if sign.isascii() or sign in _PRINTABLE or (is_accented and sign <= _LAST_WITH_COMMAND):
        return sign
    if (plain := unicodedata.normalize("NFKC", sign)) != sign:
        return "".join(map(_sign, plain))
    # XeLaTeX and LuaLaTeX print it if their font has it. pdfLaTeX would stop, so it gets the code.
    return rf"\ifdefined\Umathchar{{}}{sign}\else{{[U+{ord(sign):04X}]}}\fi{{}}"


def escape(text: str) -> str:
    """Text that LaTeX prints as it is."""
    pieces = re.split("(?<=-)(?=-)", unicodedata.normalize("NFC", text))
    return "{}".join("".join(map(_sign, piece)) for piece in pieces)
