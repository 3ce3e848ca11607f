"""What Python and the compiled code agree on: operations, limits and structures."""

import enum
import functools
import math

import numpy as np

from cecbench.common import MAX_BUDGET

#: Vectors and constants are padded to a multiple of this, which every lane width divides.
PAD = 16
#: Entries in the evaluator's workspace, which lives on the stack.
WORKSPACE = 768
#: A lone point has at least so many, since its entries do not take a lane each.
LONE_WORKSPACE = 8 * WORKSPACE

#: The trace keeps the last improvement in each of 2^4 intervals per doubling of the evaluations.
TRACE_BITS = 4
TRACE_SLOTS = (MAX_BUDGET.bit_length() - TRACE_BITS + 1) << TRACE_BITS


def padded(size: int, multiple: int = PAD) -> int:
    """The size rounded up to a multiple."""
    return -(-size // multiple) * multiple


class Op(enum.IntEnum):
    """The evaluator's operations. Each is the kernel of the same name in lower case."""

    # _transforms
    SHIFT = enum.auto()
    ROTATE = enum.auto()
    ADD = enum.auto()
    SKEW = enum.auto()
    OSCILLATE = enum.auto()
    OSCILLATE_ALL = enum.auto()
    OSCILLATE_AND_SKEW = enum.auto()
    ROUND_HALF_UP = enum.auto()
    ROUND_HALF_AWAY = enum.auto()
    SINE = enum.auto()
    # _groups
    CENTRE = enum.auto()
    SELECT = enum.auto()
    ROTATE_EACH = enum.auto()
    # _basic
    SQUARES = enum.auto()
    POWERS = enum.auto()
    PREFIX_SQUARES = enum.auto()
    LARGEST = enum.auto()
    ZAKHAROV = enum.auto()
    ROSENBROCK = enum.auto()
    GRIEWANK_ROSENBROCK = enum.auto()
    RASTRIGIN = enum.auto()
    ROUNDED_RASTRIGIN = enum.auto()
    LUNACEK = enum.auto()
    ACKLEY = enum.auto()
    RIPPLE = enum.auto()
    ACKLEY_OF_SUMS = enum.auto()
    COSINES = enum.auto()
    GRIEWANK = enum.auto()
    WEIERSTRASS = enum.auto()
    KATSUURA = enum.auto()
    HAPPYCAT = enum.auto()
    HGBAT = enum.auto()
    SCHAFFER6 = enum.auto()
    SCHAFFER7 = enum.auto()
    LEVY = enum.auto()
    SCHWEFEL = enum.auto()
    # _models
    CHEBYSHEV = enum.auto()
    LENNARD_JONES = enum.auto()
    # _algebra
    SCALED = enum.auto()
    AFFINE = enum.auto()
    SUBTRACT = enum.auto()
    TIMES = enum.auto()
    OVER = enum.auto()
    INNER = enum.auto()
    WAVE = enum.auto()
    MAGNITUDES = enum.auto()
    ROOTS = enum.auto()
    SIGNS = enum.auto()
    EXPONENTIALS = enum.auto()
    HIGHEST = enum.auto()
    PICKED = enum.auto()
    # _combine
    ADD_UP = enum.auto()
    MULTIPLY_UP = enum.auto()
    ROOT = enum.auto()
    NOISE = enum.auto()
    DISTANCES = enum.auto()
    BLEND = enum.auto()
    BLEND_NEAREST = enum.auto()


def _integers(names: str) -> list[tuple[str, str]]:
    return [(name, "i8") for name in names.split()]


def _doubles(names: str) -> list[tuple[str, str]]:
    return [(name, "f8") for name in names.split()]


#: One operation. `z`, `w` and `out` are workspace entries, and `c` indexes the constants.
#: A sum of `long` entries or more is taken in strands.
STEP = np.dtype(_integers("op size z w out out_size c long"))

#: The steps from `first` to `end` renew the terms that depend on one group of variables.
PIECE = np.dtype(_integers("first end"))
#: Each piece has a bit in one word.
MOST_PIECES = 63

#: A function. `steps` and `constants` are addresses. `uniforms` and `result` are workspace
#: entries, the first negative if there is no noise. The point occupies the first entries,
#: and those up to `extent` are cleared for a lone point.
#: `gain` is the largest factor on the point before a sparse rotation, or 0 if there is none.
#: A large-scale function has `count` pieces at the address `pieces`. Its steps from `finish` on
#: combine their terms, and `owners` is the address of a word for each variable, with the bits of
#: the pieces that read it. The values of `constraints` constraints follow the result.
PROGRAM = np.dtype(
    _integers("dim steps length constants extent uniforms result count pieces finish owners")
    + _integers("constraints")
    + _doubles("bias gain")
)

#: What a port remembers of its last point. A workspace begins PAD words after its start.
MEMO = np.dtype(_integers("lock is_filled"))

#: A counter-based stream of noise.
STREAM = np.dtype(_integers("key position"))

#: Every infeasible point has at least this value, and every feasible one less.
PENALTY = 1e15
#: An equality is met up to this.
TOLERANCE = 1e-4
#: A table of parts has a column for each point. Its rows are these two, each g, and each h.
COST, VIOLATION, FIRST_CONSTRAINT = range(3)
_HIGHEST_COST = math.nextafter(PENALTY, 0)


def value_of(cost: float, violation: float) -> float:
    """A constrained point's single value, for optimizers that take only one."""
    if violation > 0:
        return PENALTY * (1 + math.log1p(violation))
    return _HIGHEST_COST if PENALTY <= cost < math.inf else cost


#: A function that is code and not a program. `code` is the address of a C function, as described
#: in `_routines.py`. Both numbers of constraints are UNKNOWN until it has given some. With
#: `only_finite`, a point is infeasible if any of its parts is not finite. `sign` is -1 if the cost
#: is maximised. `steps` is 0, or the address of a STEPPED for each variable. Then come Python's
#: objects: what evaluates Python code, `PyArray_Empty`, and the exception for minus infinity.
#: Where the code is `call_program`, the address of a PROGRAM stands in place of the first.
ROUTINE = np.dtype(
    _integers("inequalities equalities dim code vectorized constrained only_finite sign steps")
    + _integers("callback empty error message")
)
UNKNOWN = -1
#: A variable's step as a fraction, its bounds, and the first and last multiple within those.
STEPPED = np.dtype(_doubles("numerator denominator lower upper first last"))

RUNNING, BUDGET, TARGET = range(3)
#: What a call gives in place of a count: the run had ended, or a Python exception is set.
FINISHED, FAILED = -1, -2

#: What every run counts. The history's two addresses are 0 if none is kept. `reached` of its
#: `slots` checkpoints and `met` of its `steps` levels of accuracy lie behind it. The cube from
#: `lower` to `upper` lies within the box. If it is not all of it, `box` is the address of the
#: lower and then the upper bounds. `claimed` counts the evaluations that routines have begun.
#: `rung` is the address of the next error on a falling ladder, and `crossings` that of `crossed`
#: pairs of an evaluation and its error, one for each improvement that passed a rung.
#: With constraints, the best point is kept at each checkpoint too if `keeps_points` is 1.
TALLY = np.dtype(
    [
        *_integers("lock dim budget strict evaluations stop outside traced"),
        *_integers("slots reached steps met history_x history_f box nans claimed"),
        *_integers("rung crossings crossed first_feasible keeps_points largest_batch"),
        *_doubles("f_opt target lower upper best_f first_error best_cost best_violation"),
        ("trace_at", "i8", (TRACE_SLOTS,)),
        ("trace_error", "f8", (TRACE_SLOTS,)),
    ]
)


@functools.cache
def whole_tally(
    slots: int, steps: int, dim: int, constrained: bool, keeps_points: bool
) -> np.dtype[np.void]:
    """A TALLY, and then the doubles whose number depends on the run. The checkpoints end in 0."""
    sizes = dict(checkpoints=slots + 1, errors=slots, levels=steps, met_at=steps, best_x=dim)
    if constrained:
        sizes |= dict(costs=slots, violations=slots, trace_violation=TRACE_SLOTS)
        sizes |= dict(points=slots * dim * keeps_points)
    return np.dtype([*TALLY.descr, *((name, "f8", (size,)) for name, size in sizes.items())])


#: The addresses that a call needs. Either `program` or `routine` is 0, and `tally` is 0 for an
#: uncounted function. `call`, `call_routine` and `hand_over` are entry points. Then come
#: `numpy.ndarray`, its float64 dtype, `PyArray_Empty`, and the Python function for unusual calls.
#: `memo` is 0 unless the program has pieces. Where Python is to get all parts, `evaluation` is
#: their class, and `from_table` makes one of a batch's flat table. `nothing` is an empty array.
#: The start of the structure that code in another language gets, and what `state` points to.
FOREIGN = np.dtype(_integers("state evaluate evaluate_parts inequalities equalities"))
FOREIGN_STATE = np.dtype(_integers("error_type error traceback failed port constrained"))

PORT = np.dtype(
    _integers("dim program routine stream tally call call_routine ndarray float64 empty fallback")
    + _integers("memo hand_over evaluation from_table nothing")
)
