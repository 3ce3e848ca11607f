"""The basic functions with their scales, and the pipelines that several years share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from cecbench.common import Array
from cecbench.kernels import Op
from cecbench.runtime import expression as g
from cecbench.runtime.expression import Node, Step
from cecbench.suites._spec import Formula, Site


@dataclass(frozen=True)
class Basic:
    """A basic function, and the scale that goes with it wherever it appears from 2013 on.

    Attributes:
        signed: Its argument is negated where the centre is negative.
        reads_start: In a hybrid it reads the first entries in place of its own part.
    """

    of: Callable[[Node], Step]
    scale: float = 1.0
    signed: bool = False
    reads_start: bool = False

    def scales(self, centre: Array) -> Array:
        """The factor for each entry."""
        return np.where(self.signed & (centre < 0), -self.scale, self.scale)


SPHERE = Basic(g.sphere)
ELLIPTIC = Basic(g.elliptic)
CIGAR = Basic(g.cigar)
DISCUS = Basic(g.discus)
ZAKHAROV = Basic(g.zakharov)
ROSENBROCK = Basic(g.rosenbrock, 2.048 / 100)
GRIEWANK_ROSENBROCK = Basic(g.griewank_rosenbrock, 5 / 100)
RASTRIGIN = Basic(partial(g.plain, Op.RASTRIGIN), 5.12 / 100)
ACKLEY = Basic(partial(g.plain, Op.ACKLEY))
GRIEWANK = Basic(g.griewank, 6.0)
WEIERSTRASS = Basic(partial(g.plain, Op.WEIERSTRASS), 0.5 / 100)
KATSUURA = Basic(g.katsuura, 5 / 100)
HAPPYCAT = Basic(partial(g.plain, Op.HAPPYCAT), 5 / 100)
HGBAT = Basic(partial(g.plain, Op.HGBAT), 5 / 100)
SCHAFFER6 = Basic(partial(g.plain, Op.SCHAFFER6))
SCHAFFER7 = Basic(g.schaffer7, reads_start=True)
SCHWEFEL = Basic(partial(g.plain, Op.SCHWEFEL), 10.0)
LUNACEK = Basic(lambda z: g.lunacek(z, z), 0.2, signed=True)


def shifted(basic: Basic, at: Site) -> Node:
    """scale * (x - centre)."""
    return g.shift(at.x, at.centre, basic.scales(at.centre))


def rotated(basic: Basic) -> Formula:
    """basic(M (scale * (x - centre)))."""
    return lambda at: basic.of(g.rotate(shifted(basic, at), at.matrix))


def unrotated(basic: Basic) -> Formula:
    """basic(scale * (x - centre))."""
    return lambda at: basic.of(shifted(basic, at))


#: From the parts' shares, in tenths, and a dimension to the parts' sizes.
Cut = Callable[[Sequence[int], int], Sequence[int]]


def last_takes_rest(tenths: Sequence[int], dim: int) -> Sequence[int]:
    """Round each share up, and give the last part what remains."""
    sizes = [-(-share * dim // 10) for share in tenths[:-1]]
    return [*sizes, dim - sum(sizes)]


@dataclass(frozen=True)
class Hybrid:
    """Rotate, permute, cut into parts, and sum a basic function of each scaled part."""

    parts: Sequence[Basic]
    tenths: Sequence[int]
    cut: Cut = last_takes_rest

    def __call__(self, at: Site) -> Step:
        # The permutation and the parts' scales are folded into the rows of the matrix.
        matrix = (np.eye(at.dim) if at.matrix is None else at.matrix)[at.order]
        sizes = self.cut(self.tenths, at.dim)
        layout = [(b, sum(sizes[:i]), sizes[i]) for i, b in enumerate(self.parts)]
        rows = [
            basic.scales(at.centre[:size])[:, None]
            * matrix[0 if basic.reads_start else start :][:size]
            for basic, start, size in layout
        ]
        z = g.rotate(g.shift(at.x, at.centre), np.vstack(rows))
        return g.total([basic.of(g.Part(size, z, start)) for basic, start, size in layout])


@dataclass(frozen=True)
class Composition:
    """Blend components by the distance to their centres. Biases are 0, 100, ... unless given.

    A bare basic function stands for its rotated form.
    """

    components: Sequence[Basic | Formula]
    sigmas: Sequence[float]
    lambdas: Sequence[float]
    biases: Sequence[float] = ()
    weights: Op = Op.BLEND

    def __call__(self, at: Site) -> Step:
        sites = [at.component(k) for k in range(len(self.components))]
        formulas = [rotated(c) if isinstance(c, Basic) else c for c in self.components]
        return g.blend(
            self.weights,
            at.x,
            [formula(site) for formula, site in zip(formulas, sites, strict=True)],
            [site.centre for site in sites],
            sigmas=self.sigmas,
            factors=self.lambdas,
            biases=self.biases or [100.0 * site.k for site in sites],
        )
