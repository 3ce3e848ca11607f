"""Find the files that a program needs, and make the copy of them that runs.

A run sees only this copy. So a file that is overlooked gives an error, and never an unseen change.
"""

import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_MOST_BYTES = 256 * 2**20
_CODE = {".m", ".p", ".oct", ".mex", ".mexa64", ".mexmaci64", ".mexmaca64"}
#: A comment, or a text in quotes. A quote just after a value transposes it.
_PIECES = re.compile(
    r"""(?P<comment>^[ \t]*[%#]\{\s*$(?s:.*?)^[ \t]*[%#]\}|[%#].*|\.\.\..*\n?)"""
    r"""|"(?P<double>[^"\n]*)"|(?<![\w)\]}.'])'(?P<single>(?:[^'\n]|'')*)'""",
    re.MULTILINE,
)
_BARE_ARGUMENT = re.compile(r"\b(?:load|addpath)[ \t]+([^\s(=;,]+)")
_READING = {
    *("load", "fopen", "fileread", "importdata", "csvread", "dlmread", "textread", "xlsread"),
    *("readmatrix", "readtable", "readcell"),
}
_BY_TEXT = {"feval", "eval", "evalc", "str2func", "run"}
_FIGURES = {
    *("figure", "subplot", "axes", "gca", "gcf", "cla", "clf", "close", "drawnow", "waitbar"),
    *("plot", "plot3", "semilogx", "semilogy", "loglog", "line", "stairs", "area", "fill", "bar"),
    *("scatter", "scatter3", "quiver", "histogram", "imagesc", "contour", "contourf", "mesh"),
    *("meshc", "surf", "surfc", "shading", "view", "colorbar", "colormap", "hold", "grid", "box"),
    *("axis", "xlim", "ylim", "zlim", "xticks", "yticks", "xlabel", "ylabel", "zlabel", "title"),
    *("sgtitle", "legend", "text", "annotation", "print", "saveas", "savefig", "exportgraphics"),
    "getframe",
}
#: The names that make a difference to how a program is run.
NOTABLE = {*_FIGURES, "setappdata"}
_SEEDING = re.compile(
    rb"""(?m)(^|[;,])([ \t]*)(?:randn?(?=\s*\(\s*['"](?:seed|state|twister)['"]\s*,)"""
    rb"|rng(?=\s*\(|[ \t]+[\w'])(?![^;\n]*=)|RandStream\.setGlobalStream)"
)
_SAVES_STATE = re.compile(rb"""=\s*(?:rng\b|randn?\s*\(\s*['"](?:seed|state|twister)['"]\s*\))""")
_NOTHING = "function varargout = {}(varargin)\nvarargout = cell(1, nargout);\nend\n"


class Mentions:
    """What some code names, outside its comments.

    Attributes:
        code: The latest code that was added, without its comments and texts.
        words: Its names, with those within texts.
        texts: The parts of its texts between slashes, each up to the first % of a format.
    """

    def __init__(self) -> None:
        self.code, self.words, self.texts = "", set[str](), set[str]()

    def add(self, content: bytes) -> None:
        """Read one more file. Its encoding does not matter to a name."""
        source = content.removeprefix(b"\xef\xbb\xbf").decode(errors="replace")
        quoted = [m["double"] or m["single"] or "" for m in _PIECES.finditer(source)]
        self.code = _PIECES.sub(" ", source)
        self.words |= set(re.findall(r"\w+", self.code))
        self.texts |= {
            part.partition("%")[0]
            for text in (*quoted, *_BARE_ARGUMENT.findall(self.code))
            for part in re.split(r"[/\\]", text)
        } - {""}
        self.words |= {w for text in quoted for w in re.findall(r"^@?(\w+)(?:$|\()", text)}

    def _may_build(self, name: str) -> bool:
        """Whether a name is one of the texts with a number after it."""
        return any(name[: digit.start()] in self.texts for digit in re.finditer(r"\d", name))

    def reach(self, path: Path) -> bool:
        """Whether the code may use a file or a folder."""
        if path.is_dir():
            is_special = path.name == "private" or path.name.lstrip("+@") in self.words
            return is_special or path.name in self.texts or "genpath" in self.words
        if path.suffix in _CODE:
            is_named = path.stem in self.words or path.name in self.texts
            is_method = path.parent.name.startswith("@")
            return (
                is_named or is_method or bool(self.words & _BY_TEXT and self._may_build(path.stem))
            )
        is_named = path.name in self.texts or (path.suffix == ".mat" and path.stem in self.texts)
        return bool(self.words & _READING) and (is_named or self._may_build(path.stem))


def _reached(folder: Path, mentions: Mentions) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if not path.name.startswith(".") and mentions.reach(path):
            if path.is_file():
                yield path
            elif path.is_dir() and not folder.resolve().is_relative_to(path.resolve()):
                yield from _reached(path, mentions)


def files_of(main: Path, texts: list[str]) -> tuple[dict[str, bytes], Mentions]:
    """A program's file and all that it reaches in its folder, by their paths from there.

    Args:
        main: The file.
        texts: The values of its options, which may name files too.

    Raises:
        ValueError: They are too large to send to workers.
    """
    files, mentions, new, size = dict[str, bytes](), Mentions(), [main], 0
    mentions.words |= set(texts)
    mentions.texts |= {part for text in texts for part in PurePosixPath(text).parts}
    while new:
        for path in new:
            if (size := size + path.stat().st_size) > _MOST_BYTES:
                raise ValueError(
                    f"with {path.name}, its files pass {_MOST_BYTES >> 20} MiB. Move large data "
                    "out of its folder, and open them by their full path"
                )
            files[path.relative_to(main.parent).as_posix()] = content = path.read_bytes()
            if path.suffix == ".m":
                mentions.add(content)
        found = _reached(main.parent, mentions)
        new = [path for path in found if path.relative_to(main.parent).as_posix() not in files]
    return dict(sorted(files.items())), mentions


def as_run(files: dict[str, bytes], words: set[str]) -> tuple[dict[str, bytes], list[str]]:
    """The files with no figure and no seeding of their own, and the names of those that seed.

    Each line keeps its number.
    """
    stems, copies, seeding = {PurePosixPath(name).stem for name in files}, dict(files), []
    for name, content in files.items():
        if name.endswith(".m") and not _SAVES_STATE.search(content):
            copies[name], count = _SEEDING.subn(rb"\1\2cecbench_skipped", content)
            seeding += [name] if count else []
    for name in (words.intersection(_FIGURES) | {"cecbench_skipped"}) - stems:
        copies[f"{name}.m"] = _NOTHING.format(name).encode()
    return copies, seeding
