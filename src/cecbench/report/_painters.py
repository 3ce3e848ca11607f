"""Draw a report's figures on all cores."""

import collections
import contextlib
import pickle
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future

import loky

from cecbench.analysis import Analysis
from cecbench.common import can_start_python, guarded, new_process
from cecbench.report import _style
from cecbench.report._figures import Recipe
from cecbench.report._style import Looks

#: A figure's file in each form that was asked for; empty if there was nothing to draw.
Files = dict[str, bytes]
Scene = tuple[Analysis, Looks, Sequence[str]]

#: A process takes about as long to start as so many figures take to draw.
_FIGURES_A_HELPER = 20
_MOST_HELPERS = 7
#: A helper has further figures at hand, so that it need not wait for this busy process.
_QUEUED = 3
#: In a helper: the recipes and what they draw from, and the settings that it keeps until it ends.
_job: list[tuple[Mapping[str, Recipe], Scene]] = []
_settings = contextlib.ExitStack()


def _painted(recipe: Recipe, scene: Scene) -> Files:
    c, looks, forms = scene
    figure = recipe(c, looks)
    return {form: _style.render(figure, form) for form in forms} if figure else {}


def _take_job(content: bytes) -> None:
    _job.append(pickle.loads(content))
    _settings.enter_context(_style.drawing())


def _painted_by_helper(name: str) -> Files:
    recipes, scene = _job[0]
    return _painted(recipes[name], scene)


def _taken(waiting: collections.deque[str]) -> Iterator[str]:
    """One after another of a queue from which other threads take too."""
    with contextlib.suppress(IndexError):
        while True:
            yield waiting.popleft()


def _serve(
    helper: loky.ProcessPoolExecutor,
    content: bytes,
    waiting: collections.deque[str],
    done: dict[str, Files],
) -> None:
    """Keep one helper busy. Whatever it fails to draw is drawn at home, where errors show."""
    with contextlib.suppress(Exception):
        helper.submit(_take_job, content).result()
        under_way: collections.deque[tuple[str, Future[Files]]] = collections.deque()
        for name in _taken(waiting):
            under_way.append((name, helper.submit(_painted_by_helper, name)))
            if len(under_way) == _QUEUED:
                oldest, future = under_way.popleft()
                done[oldest] = future.result()
        done.update((name, future.result()) for name, future in under_way)


@contextlib.contextmanager
def painting(
    recipes: Mapping[str, Recipe], scene: Scene
) -> Iterator[Callable[[], dict[str, Files]]]:
    """Start to draw in other processes. Give what joins in, and then returns all figures."""
    waiting, done = collections.deque(recipes), dict[str, Files]()
    servers: list[threading.Thread] = []

    def finish() -> dict[str, Files]:
        with _style.drawing():
            for name in _taken(waiting):
                done[name] = _painted(recipes[name], scene)
            for server in servers:
                server.join()
            return {n: done[n] if n in done else _painted(r, scene) for n, r in recipes.items()}

    count = min(loky.cpu_count() - 1, len(recipes) // _FIGURES_A_HELPER, _MOST_HELPERS)
    with contextlib.ExitStack() as stack:
        if count and can_start_python():
            content, mark = pickle.dumps((recipes, scene)), stack.enter_context(guarded())
            for _ in range(count):
                helper = new_process(mark)
                stack.callback(helper.shutdown, kill_workers=True)
                arguments = helper, content, waiting, done
                servers.append(threading.Thread(target=_serve, args=arguments, daemon=True))
                servers[-1].start()
        yield finish
