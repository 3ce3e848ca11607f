"""The sums that recur in the constrained suites of 2010 and 2017."""

from cecbench.kernels import Op
from cecbench.runtime import expression
from cecbench.runtime.terms import Term, dot, square
from cecbench.suites._spec import Site


def shifted(at: Site) -> Term:
    """x - o."""
    return Term(expression.shift(at.x, at.centre))


def squares(z: Term) -> Term:
    """sum z_i^2."""
    return dot(z, z)


def steps(z: Term) -> Term:
    """sum (z_i - z_(i+1))^2."""
    return squares(z[:-1] - z[1:])


def bends(z: Term) -> Term:
    """sum (z_i^2 - z_(i+1))^2."""
    return squares(square(z[:-1]) - z[1:])


def ridge(z: Term) -> Term:
    """sum (z_1 + ... + z_i)^2."""
    return z.mapped(Op.PREFIX_SQUARES, size=1)


def rastrigin(z: Term) -> Term:
    """sum z_i^2 - 10 cos(2 pi z_i) + 10, which reaches 0 where the organisers' does."""
    return Term(expression.rounded_rastrigin(z.node))


def rosenbrock(z: Term, offset: float = 0.0) -> Term:
    """Rosenbrock's function of z + offset."""
    return Term(expression.rosenbrock(z.node, offset))


def griewank(z: Term, of_squares: Term) -> Term:
    """Griewank's function of z, given `squares(z)`."""
    cosines = Term(expression.griewank_cosines(z.node, expression.places_of(len(z))))
    return of_squares / 4000 - cosines + 1
