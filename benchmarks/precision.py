"""CEC 2013's users of the asymmetry transform on uniform points: `python benchmarks/precision.py`.

Against the organisers' program, as pygmo holds it, the deviation is a share of the reference
tables' tolerance. For F7, both are also compared with the same formula in mpmath.
"""

import argparse

import mpmath
import numpy as np

import cecbench
from _common import table, uniform
from cecbench.suites import benchmark

#: F21 is one too, through F3. pygmo has another F5 in it.
USERS = (3, 7, 8, 9, 11, 12, 13, 20, 24, 25, 26, 27, 28)


def tolerance(program, x, value, rng):
    """1e-10 + 1e-12 |value|, plus 8 times the largest change under 24 nudges of up to 2 ulp."""
    nudged = x + rng.integers(-2, 3, (24, len(x))) * np.spacing(x)
    return 1e-10 + 1e-12 * abs(value) + 8 * max(abs(program(y)[0] - value) for y in nudged)


def shares(f, points):
    """Each point's deviation from the organisers' program, over its tolerance. Small ones are
    over the part of the tolerance that needs no nudges."""
    import pygmo

    program, rng = pygmo.problem(pygmo.cec2013(f.number, f.dim)).fitness, np.random.default_rng(1)
    theirs = np.array([program(x)[0] for x in points])
    gaps = np.abs(f(points) - theirs)
    found = gaps / (1e-10 + 1e-12 * np.abs(theirs))
    for i in np.flatnonzero(found > 0.25):
        found[i] = gaps[i] / tolerance(program, points[i], theirs[i], rng)
    return found, theirs


def exact_f7(x):
    """F7 in 100 bits, from the same doubles."""
    n, suite = len(x), benchmark(2013)
    at = suite.site(suite.spec(7, n), n)
    with mpmath.workprec(100):

        def rotated(matrix, vector):
            return [mpmath.fdot(row, vector) for row in matrix.tolist()]

        y = [mpmath.mpf(a) - b for a, b in zip(x.tolist(), at.centre.tolist(), strict=True)]
        z = [
            (v ** (1 + 0.5 * i * mpmath.sqrt(v) / (n - 1)) if v > 0 else y[i])
            * mpmath.mpf(10) ** (mpmath.mpf(i) / (2 * n - 2))
            for i, v in enumerate(rotated(at.matrix, y))
        ]
        z = rotated(at.component(1).matrix, z)
        lengths = [mpmath.hypot(z[i], z[i + 1]) for i in range(n - 1)]
        terms = (mpmath.sqrt(s) * (1 + mpmath.sin(50 * mpmath.root(s, 5)) ** 2) for s in lengths)
        return float((mpmath.fsum(terms) / (n - 1)) ** 2 - 800)


def rows(numbers, count):
    for number in numbers:
        row = [f"F{number}"]
        for dim in (10, 30, 50):
            f = cecbench.get(2013, number, dim)
            points = uniform(f, count * (4 if number == 7 else 1))
            found, theirs = shares(f, points)
            row.append(f"{found.max():.2f}")
            if number == 7:
                exact = np.array([exact_f7(x) for x in points[:count]])
                ours, others = (np.abs(v[:count] / exact - 1) for v in (f(points), theirs))
                row[-1] += f"; from mpmath {ours.max():.1e}, the organisers' {others.max():.1e}"
        yield row


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, default=USERS)
    parser.add_argument("--points", type=int, default=3000)
    options = parser.parse_args()
    table(["Function", "D = 10", "D = 30", "D = 50"], rows(options.numbers, options.points))
