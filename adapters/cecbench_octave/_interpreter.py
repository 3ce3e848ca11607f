"""An Octave or MATLAB process, and the exchange with it over two pipes of its own.

All that crosses is doubles. Python sends a job, which is a tree of values. The interpreter then
sends requests, each of which begins with a number of points or with one of the codes below, until
it says that the job has ended. Matrices go column after column.
"""

import atexit
import contextlib
import os
import shutil
import subprocess
import threading
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from cecbench import Recorder, RunFinished
from cecbench.adapting import Array, count_cpu

_IS_DONE, _PARTS, _ENDED = -1, -2, -3
_NUMBERS, _TRUTHS, _TEXT, _CELLS, _STRUCT = range(1, 6)
#: A program that catches so many ends of its run will never stop by itself.
_MOST_REFUSALS = 1000
_PIPE_BYTES = 1 << 16
CLIENT = Path(__file__).with_name("client")
COMMANDS = {
    "octave": ("octave-cli", "--norc", "--no-history", "--quiet", "--eval", "cecbench_serve"),
    "matlab": ("matlab", "-nojvm", "-singleCompThread", "-batch", "cecbench_serve"),
}
_HOW_TO_INSTALL = {
    "octave": "Install GNU Octave, as with `apt install octave` or `brew install octave`",
    "matlab": "Put MATLAB's bin folder on the PATH, or write octave: to run the file in Octave",
}


class ProgramError(Exception):
    """An error in Octave or MATLAB, with the files and the lines where it arose."""


class Dialect(NamedTuple):
    """Which interpreter to use, and whether its prints are shown."""

    name: str
    speaks: bool


def command_of(name: str) -> list[str]:
    """How to start an interpreter. Raises ImportError if it is not installed."""
    program, *arguments = COMMANDS[name]
    if os.name == "nt":
        raise ImportError(f"{name}: needs pipes that Windows lacks. Use cecbench under WSL")
    if (path := shutil.which(program)) is None:
        raise ImportError(f"there is no {program} on the PATH. {_HOW_TO_INSTALL[name]}")
    return [path, *arguments]


def encoded(value: object) -> list[float]:
    """A value as its kind, its size and its contents. Raises ValueError for any other kind."""
    if isinstance(value, str):
        return [_TEXT, 1, len(data := value.encode(errors="replace")), *data]
    if isinstance(value, Mapping):
        if odd := [key for key in value if not (str(key).isidentifier() and str(key).isascii())]:
            raise ValueError(f"{odd[0]!r} cannot name a field of a struct")
        return [_STRUCT, *encoded(_Cells(part for pair in value.items() for part in pair))[1:]]
    with contextlib.suppress(ValueError):  # rows of several lengths
        array = np.atleast_2d(np.empty((0, 0)) if value is None else np.array(value))
        if array.ndim == 2 and array.dtype.kind in "biuf" and not isinstance(value, _Cells):
            kind = _TRUTHS if array.dtype == bool else _NUMBERS
            return [kind, *array.shape, *array.ravel("F").tolist()]
    if not isinstance(value, list | tuple):
        raise ValueError(f"{value!r} has no counterpart in Octave")
    return [_CELLS, 1, len(value), *(number for each in value for number in encoded(each))]


class _Cells(list[Any]):
    """A list that stays a cell array, whatever it holds."""


class Interpreter:
    """A process that does one job at a time.

    Attributes:
        shares_core: Whether it answers sooner on Python's own core, once that has been tried.
    """

    shares_core: bool | None = None

    def __init__(self, dialect: Dialect) -> None:
        command, output = command_of(dialect.name), None if dialect.speaks else subprocess.DEVNULL
        (self._in, their_out), (their_in, self._out) = os.pipe(), os.pipe()
        pipes = {"TO": their_out, "FROM": their_in}
        names = {f"CECBENCH_{way}_PYTHON": f"/dev/fd/{end}" for way, end in pipes.items()}
        self._name, self._received = dialect.name, b""
        self.process = subprocess.Popen(
            command,
            cwd=CLIENT,
            env=os.environ | names,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            pass_fds=list(pipes.values()),
            start_new_session=True,  # Ctrl-C is for Python, which then ends it
        )
        for end in pipes.values():
            os.close(end)

    def close(self) -> None:
        """End it at once."""
        if self._in >= 0:
            self.process.kill()
            self.process.wait()
            os.close(self._in)
            os.close(self._out)
            self._in = -1

    @property
    def is_alive(self) -> bool:
        """Whether it can take another job."""
        return self._in >= 0 and self.process.poll() is None

    def _fill(self, size: int) -> None:
        chunks, missing = [self._received], size - len(self._received)
        while missing > 0:
            if not (chunk := os.read(self._in, _PIPE_BYTES)):
                status = self.process.wait()
                raise ProgramError(f"{self._name} ended within the run, with the status {status}")
            chunks.append(chunk)
            missing -= len(chunk)
        self._received = b"".join(chunks)

    def _take(self, count: int) -> Array:
        self._fill(size := 8 * count)
        numbers, self._received = np.frombuffer(self._received, count=count), self._received[size:]
        return numbers

    def _send(self, numbers: Array) -> None:
        data = numbers.tobytes("F")
        while data:
            data = data[os.write(self._out, data) :]

    def _points(self, n: int, dim: int) -> Array:
        return np.ascontiguousarray(self._take(n * dim).reshape(dim, n).T)

    def _serve_points(self, evaluate: Callable[[Array], Any], dim: int) -> None:
        """Answer requests for single points, for as long as nothing else comes."""
        size, one = 8 * (1 + dim), np.float64(1).tobytes()
        request, value = np.empty(1 + dim + _PIPE_BYTES // 8), np.empty(1)
        point, first, room = request[1 : 1 + dim], request[:1].data.cast("B"), [request.data]
        reply = value.data
        while (count := os.readv(self._in, room)) == size and first == one:
            try:
                value[0] = evaluate(point)
            except RunFinished:
                break
            os.write(self._out, reply)
        self._received = request.data.cast("B")[:count].tobytes()

    def _answer(self, request: int, run: Recorder, evaluate: Callable[[Array], Any]) -> bool:
        """Gives whether it had to say that the run is over."""
        if request == _IS_DONE:
            self._send(np.array([float(run.done)]))
            return False
        n = int(self._take(1)[0]) if request == _PARTS else request
        points = self._points(n, run.dim)
        try:
            if request == _PARTS:
                cost, g, h, violation = run.evaluate(points)
                table = np.column_stack([cost, violation, g, h]).ravel("F")
                self._send(np.concatenate([[g.shape[1], h.shape[1]], table]))
            else:
                self._send(evaluate(points))
        except RunFinished:
            self._send(np.full(2 if request == _PARTS else n, np.nan))
            return True
        return False

    def _exchange(self, run: Recorder, evaluate: Callable[[Array], Any]) -> str:
        """Answer the job's requests, and give what went wrong, if anything did."""
        refusals, request, dim = 0, 0, run.dim
        while refusals < _MOST_REFUSALS:
            if request == 1 and not self._received:
                self._serve_points(evaluate, dim)
            if (request := int(self._take(1)[0])) == _ENDED:
                seconds, length = self._take(2)
                count_cpu(float(seconds))
                return self._take(int(length)).astype(np.uint8).tobytes().decode(errors="replace")
            refusals += self._answer(request, run, evaluate)
        self.close()
        return ""

    def do(self, job: Mapping[str, Any], run: Recorder, evaluate: Callable[[Array], Any]) -> None:
        """Let the interpreter call an optimizer.

        Args:
            job: What `cecbench_serve.m` reads.
            run: It answers what is asked beside values.
            evaluate: It gives the values of a point or a batch.

        Raises:
            ProgramError: The program failed. Any other exception is the objective's.
        """
        try:
            self._send(np.array([1, *encoded(job)], float))
            identifier, _, message = self._exchange(run, evaluate).partition("\n")
        except BaseException:
            self.close()
            raise
        if identifier.strip() != "cecbench:finished" and message.strip():
            raise ProgramError("; ".join(filter(None, map(str.strip, message.splitlines()))))


_IDLE: dict[tuple[int, Dialect], Interpreter] = {}
_LOCK = threading.Lock()


@contextlib.contextmanager
def borrowed(dialect: Dialect) -> Iterator[Interpreter]:
    """This process's interpreter, which is started if there is none to spare."""
    with _LOCK:
        found = _IDLE.pop(key := (os.getpid(), dialect), None)
    if found is not None and not found.is_alive:
        found.close()
    interpreter = found if found is not None and found.is_alive else Interpreter(dialect)
    try:
        yield interpreter
    finally:
        with _LOCK:
            if _IDLE.setdefault(key, interpreter) is not interpreter:
                interpreter.close()


@atexit.register
def close_idle() -> None:
    """End the interpreters that this process has started."""
    for key in [key for key in _IDLE if key[0] == os.getpid()]:
        _IDLE.pop(key).close()
