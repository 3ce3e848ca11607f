"""How wide a text is in Times, the type of IEEE papers."""

import functools
import unicodedata

#: The ASCII signs by their widths in Adobe's metrics, in thousandths of the type's size.
_ROMAN = {
    200: '|', 250: ' ,.', 278: '/:;\\ijlt', 333: "!'()-I[]`fr", 389: 'Js', 408: '"',
    444: '?acez', 469: '^', 480: '{}', 500: '#$*0123456789_bdghknopquvxy', 541: '~', 556: 'FPS',
    564: '+<=>', 611: 'ELTZ', 667: 'BCR', 722: 'ADGHKNOQUVXYw', 778: '&m', 833: '%', 889: 'M',
    921: '@', 944: 'W',
}  # fmt: skip
_BOLD = {
    220: '|', 250: ' ,.', 278: '/\\il', 333: "!'()-:;[]`fjt", 389: 'Is', 394: '{}', 444: 'cerz',
    500: '#$*0123456789?J_agovxy', 520: '~', 555: '"', 556: 'Sbdhknpqu', 570: '+<=>', 581: '^',
    611: 'FP', 667: 'BELTZ', 722: 'ACDNRUVXYw', 778: 'GHKOQ', 833: '&m', 930: '@', 944: 'M',
    1000: '%W',
}  # fmt: skip
_WIDTHS = {
    bold: {sign: width / 1000 for width, signs in table.items() for sign in signs}
    for bold, table in ((False, _ROMAN), (True, _BOLD))
}


@functools.lru_cache(maxsize=2**16)
def ems(text: str, bold: bool) -> float:
    """The width as a multiple of the type's size. Any other sign is taken to be a square."""
    letters = (
        sign for sign in unicodedata.normalize("NFD", text) if not unicodedata.combining(sign)
    )
    return sum(_WIDTHS[bold].get(sign, 1.0) for sign in letters)
