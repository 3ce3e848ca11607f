"""Draw a report's figures on all cores."""

import collections
import contextlib
import pickle
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence

import loky

from cecbench.analysis import Analysis
from cecbench.common import can_start_python, guarded
from cecbench.report import _style
from cecbench.report._figures import Recipe
from cecbench.report._style import Looks

#: A figure's file in each form that was asked for; empty if there was nothing to draw.
Files = dict[str, bytes]
Scene = tuple[Analysis, Looks, Sequence[str]]

#: A process takes about as long to start as so many figures take to draw.
_FIGURES_A_HELPER = 20
_MOST_HELPERS = 7
#: In a helper: what all its figures are drawn from.
_scenes: list[Scene] = []


def _painted(recipe: Recipe, scene: Scene | None = None) -> Files:
    c, looks, forms = scene or _scenes[0]
    with _style.drawing():
        figure = recipe(c, looks)
        return {form: _style.render(figure, form) for form in forms} if figure else {}


def _take_scene(content: bytes) -> None:
    _scenes.append(pickle.loads(content))


def _taken(waiting: collections.deque[tuple[str, Recipe]]) -> Iterator[tuple[str, Recipe]]:
    """One after another of a queue from which other threads take too."""
    with contextlib.suppress(IndexError):
        while True:
            yield waiting.popleft()


def _serve(
    helper: loky.ProcessPoolExecutor,
    content: bytes,
    waiting: collections.deque[tuple[str, Recipe]],
    done: dict[str, Files],
) -> None:
    """Keep one helper busy. Whatever it fails to draw is drawn at home, where errors show."""
    with contextlib.suppress(Exception):
        helper.submit(_take_scene, content).result()
        for name, recipe in _taken(waiting):
            done[name] = helper.submit(_painted, recipe).result()


@contextlib.contextmanager
def painting(
    recipes: Mapping[str, Recipe], scene: Scene
) -> Iterator[Callable[[], dict[str, Files]]]:
    """Start to draw in other processes. Give what joins in, and then returns all figures."""
    waiting, done = collections.deque(recipes.items()), dict[str, Files]()
    servers: list[threading.Thread] = []

    def finish() -> dict[str, Files]:
        for name, recipe in _taken(waiting):
            done[name] = _painted(recipe, scene)
        for server in servers:
            server.join()
        return {n: done[n] if n in done else _painted(each, scene) for n, each in recipes.items()}

    count = min(loky.cpu_count() - 1, len(recipes) // _FIGURES_A_HELPER, _MOST_HELPERS)
    with contextlib.ExitStack() as stack:
        if count and can_start_python():
            content, mark = pickle.dumps(scene), stack.enter_context(guarded())
            for _ in range(count):
                helper = loky.ProcessPoolExecutor(1, env=mark)
                stack.callback(helper.shutdown, kill_workers=True)
                arguments = helper, content, waiting, done
                servers.append(threading.Thread(target=_serve, args=arguments, daemon=True))
                servers[-1].start()
        yield finish
