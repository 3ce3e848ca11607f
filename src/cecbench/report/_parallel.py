"""Draw a report's figures on all cores."""

import contextlib
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future

import loky

from cecbench.analysis import Analysis
from cecbench.common import can_start_python
from cecbench.processes import guarded, new_processes
from cecbench.report import _style
from cecbench.report._figures import Recipe
from cecbench.report._style import Looks

#: A figure's file in each form that was asked for; empty if there was nothing to draw.
Files = dict[str, bytes]
Scene = tuple[Analysis, Looks, Sequence[str]]

#: A process takes about as long to start as so many figures take to draw.
_FIGURES_A_HELPER = 20
_MOST_HELPERS = 7

#: In a helper: the recipes and what they draw from, and the settings that it keeps until it ends.
_job: list[tuple[Mapping[str, Recipe], Scene]] = []
_settings = contextlib.ExitStack()


def _drawn(recipe: Recipe, scene: Scene) -> Files:
    c, looks, forms = scene
    figure = recipe(c, looks)
    return {form: _style.render(figure, form) for form in forms} if figure else {}


def _take_job(content: bytes) -> None:
    _job.append(pickle.loads(content))
    _settings.enter_context(_style.drawing())


def _drawn_by_helper(name: str) -> Files:
    recipes, scene = _job[0]
    return _drawn(recipes[name], scene)


@contextlib.contextmanager
def drawing_aside(
    recipes: Mapping[str, Recipe], scene: Scene
) -> Iterator[Callable[[], dict[str, Files]]]:
    """Start to draw in other processes. Give what joins in, and then returns all figures."""
    futures: dict[str, Future[Files]] = {}

    def figure(name: str) -> Files:
        """What no helper has begun, or has failed at, is drawn here, where errors show."""
        future = futures.get(name)
        is_helpers = future is not None and not future.cancel() and future.exception() is None
        return futures[name].result() if is_helpers else _drawn(recipes[name], scene)

    def finish() -> dict[str, Files]:
        with _style.drawing():
            done = {name: figure(name) for name in reversed(list(recipes))}
        return {name: done[name] for name in recipes}

    count = min(loky.cpu_count() - 1, len(recipes) // _FIGURES_A_HELPER, _MOST_HELPERS)
    with contextlib.ExitStack() as stack:
        if count and can_start_python():
            job, mark = pickle.dumps((recipes, scene)), stack.enter_context(guarded())
            helpers = new_processes(count, mark, initializer=_take_job, initargs=(job,))
            stack.callback(helpers.shutdown, kill_workers=True)
            with contextlib.suppress(loky.BrokenProcessPool):
                futures.update((name, helpers.submit(_drawn_by_helper, name)) for name in recipes)
        yield finish
