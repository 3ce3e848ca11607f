"""L-SHADE (Tanabe and Fukunaga, CEC 2014), as a model for an optimizer of your own.

    cecbench run cec2014 examples/lshade.py:optimize --dim 10 --out lshade.db

An optimizer is a function of a recorder and a NumPy generator. This one is compiled: inside
`@njit` code the recorder is called as in Python, and the run never returns to the interpreter.
"""

import numpy as np
from numba import njit

import cecbench

# The competition's settings.
MEMBERS_PER_DIM = 18
FEWEST_MEMBERS = 4
MEMORY_SLOTS = 6
ARCHIVE_RATE = 2.6
BEST_SHARE = 0.11
TERMINAL = -1.0  # in the memory of crossover rates: use rate 0


def optimize(run: cecbench.Recorder, rng: np.random.Generator, archive_trials: bool = True) -> None:
    """Minimise until the run is over.

    The paper archives a beaten parent. The competition's code archived the winning trial by
    mistake, and that is the default here; `archive_trials=False` follows the paper.
    """
    search(run, rng, archive_trials)


@njit(cache=True, inline="always")
def below(rng, n):
    """A uniform index below n."""
    return int(rng.random() * n)


@njit(cache=True)
def nearest(value):
    """The nearest whole number, with halves going up."""
    return int(value + 0.5)


@njit(cache=True)
def draw_parameters(rng, memory_f, memory_cr, n):
    """Each member's scale factor and crossover rate, about one slot of the memories."""
    f, cr = np.zeros(n), np.zeros(n)
    for i in range(n):
        slot = below(rng, MEMORY_SLOTS)
        if memory_cr[slot] != TERMINAL:
            cr[i] = min(1.0, max(0.0, rng.normal(memory_cr[slot], 0.1)))
        while f[i] <= 0:
            f[i] = min(1.0, memory_f[slot] + 0.1 * np.tan(np.pi * (rng.random() - 0.5)))
    return f, cr


@njit(cache=True)
def build_trials(rng, x, values, archive, f, cr, lower, upper):
    """Mutation towards one of the best members, binomial crossover, and repair at the bounds."""
    n, dim = x.shape
    best = np.argsort(values)[: max(2, nearest(BEST_SHARE * n))]
    trials = x.copy()
    for i in range(n):
        p, a, b = best[below(rng, len(best))], i, i
        while a == i:
            a = below(rng, n)
        while b in (i, a):
            b = below(rng, n + len(archive))
        forced = below(rng, dim)
        for j in range(dim):
            if rng.random() < cr[i] or j == forced:
                other = x[b, j] if b < n else archive[b - n, j]
                value = x[i, j] + f[i] * (x[p, j] - x[i, j]) + f[i] * (x[a, j] - other)
                if value < lower[j]:
                    value = (lower[j] + x[i, j]) / 2
                elif value > upper[j]:
                    value = (upper[j] + x[i, j]) / 2
                trials[i, j] = value
    return trials


@njit(cache=True)
def lehmer_mean(values, weights):
    """sum(w v^2) / sum(w v), or the terminal mark if all values are 0."""
    total = np.sum(weights * values)
    return np.sum(weights * values * values) / total if total > 0 else TERMINAL


@njit(cache=True)
def copy_row(target, i, source, k):
    """target[i] = source[k], in a form that compiles far sooner."""
    for j in range(source.shape[1]):
        target[i, j] = source[k, j]


@njit(cache=True)
def search(run, rng, archive_trials):
    """The generations."""
    first_size = MEMBERS_PER_DIM * run.dim
    x = run.init_lower + rng.random((first_size, run.dim)) * (run.init_upper - run.init_lower)
    values = run(x)
    memory_f, memory_cr, slot = np.full(MEMORY_SLOTS, 0.5), np.full(MEMORY_SLOTS, 0.5), 0
    archive, archived = np.empty((nearest(ARCHIVE_RATE * first_size), run.dim)), 0

    while not run.done:
        f, cr = draw_parameters(rng, memory_f, memory_cr, len(x))
        trials = build_trials(rng, x, values, archive[:archived], f, cr, run.lower, run.upper)
        trial_values = run(trials)  # rows past the end of the run come back as infinity

        gains = np.zeros(len(x))
        for i in range(len(x)):
            if trial_values[i] < values[i]:
                gains[i] = values[i] - trial_values[i]
                place = archived if archived < len(archive) else below(rng, archived)
                copy_row(archive, place, trials if archive_trials else x, i)
                archived = max(archived, place + 1)
            if trial_values[i] <= values[i]:
                copy_row(x, i, trials, i)
                values[i] = trial_values[i]

        if gains.any():  # as in the authors' code, a terminal mark lasts until its next update
            memory_f[slot], memory_cr[slot] = lehmer_mean(f, gains), lehmer_mean(cr, gains)
            slot = (slot + 1) % MEMORY_SLOTS

        size = nearest(first_size + (FEWEST_MEMBERS - first_size) * run.evaluations / run.budget)
        if size < len(x):
            survivors = np.argsort(values)[:size]
            x, values = x[survivors], values[survivors]
            archive = archive[: int(ARCHIVE_RATE * size)]
            archived = min(archived, len(archive))


if __name__ == "__main__":
    recorder = cecbench.Recorder(cecbench.get("cec2014", 9, dim=10))
    optimize(recorder, np.random.default_rng(1))
    print(recorder)
