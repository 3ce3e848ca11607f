"""What the built-in optimizers share, for `@njit` code. See docs/optimizers.md.

These arguments mean the same in all parts, unless a part says otherwise:

- `run` is the recorder, and `s` the stream of draws. `box` holds the lower and the upper bounds.
- `pool` has the members, a row each, and after them any archive. `n` is the number of members,
  `values` holds their values, and `order` their rows, best first.
- `points` and `trials` have a row for each member, and `i` is the row of the trial at hand.
- `gains` has each member's gain, which is 0 where its trial has failed. `cr` is a crossover rate.
- `archive` has an entry in each row, and `g` is a distribution, which the part may change.
- With constraints, `parts` has a row for each point: its cost, its mean violation, each g and each
  h. `inequalities` is the number of the g.
- `function` is one that numba can compile. A check takes a setting's `name` and its `value`.
"""

from cecbench.optimizers.parts._archive import (
    archive_distinct,
    archive_one,
    archive_winners,
    cut_at_random,
)
from cecbench.optimizers.parts._bulk import fill_levy, fill_normal, fill_uniform
from cecbench.optimizers.parts._compiling import apart, in_place, part, search
from cecbench.optimizers.parts._constraints import (
    COST,
    FIRST_CONSTRAINT,
    VIOLATION,
    column,
    comes_first,
    evaluate_one,
    evaluate_parts,
    excess,
    keep_best,
    ranking_by,
    redraw,
    reorder,
    start_with_parts,
    take,
    violation_of,
)
from cecbench.optimizers.parts._covariance import (
    Gaussian,
    draw_steps,
    follow_step,
    gaussian,
    learn_covariance,
    refresh,
)
from cecbench.optimizers.parts._draws import (
    Draws,
    below,
    cauchy,
    normal,
    positive_cauchy,
    seeded,
    uniform,
)
from cecbench.optimizers.parts._eigen import (
    axes_of,
    binomial_along,
    cross_along,
    decompose,
    multiply,
    neighbourhood_axes,
)
from cecbench.optimizers.parts._memory import (
    TERMINAL,
    biased_mean,
    draw_cr,
    draw_f,
    hand_out_by_rank,
    lehmer_mean,
)
from cecbench.optimizers.parts._picking import (
    pick_by_rank,
    pick_by_slope,
    pick_elite,
    pick_other,
    pick_three,
    pick_with_archive,
)
from cecbench.optimizers.parts._population import (
    Indices,
    copy_row,
    curved_size,
    gain,
    gains_of,
    linear_size,
    log_population,
    ranking,
    replace,
    shrink,
    spent,
    start,
)
from cecbench.optimizers.parts._portable import exp, log, nearest, power, quick_exp, sin_turns
from cecbench.optimizers.parts._repair import (
    LEVEL_GENERATIONS,
    best_violations,
    is_hard,
    level_at,
    prober,
    repair,
)
from cecbench.optimizers.parts._settings import (
    check_memory,
    count,
    has_own_units,
    in_a_competition,
    number,
    repairs,
    scattered,
    sizes,
)
from cecbench.optimizers.parts._swarm import clamp, evaluate, lead, mirrored
from cecbench.optimizers.parts._variation import (
    binomial_trial,
    exponential_trial,
    midpoint_repair,
    random_repair,
)
from cecbench.runtime import TOLERANCE

__all__ = [
    "COST",
    "FIRST_CONSTRAINT",
    "LEVEL_GENERATIONS",
    "TERMINAL",
    "TOLERANCE",
    "VIOLATION",
    "Draws",
    "Gaussian",
    "Indices",
    "apart",
    "archive_distinct",
    "archive_one",
    "archive_winners",
    "axes_of",
    "below",
    "best_violations",
    "biased_mean",
    "binomial_along",
    "binomial_trial",
    "cauchy",
    "check_memory",
    "clamp",
    "column",
    "comes_first",
    "copy_row",
    "count",
    "cross_along",
    "curved_size",
    "cut_at_random",
    "decompose",
    "draw_cr",
    "draw_f",
    "draw_steps",
    "evaluate",
    "evaluate_one",
    "evaluate_parts",
    "excess",
    "exp",
    "exponential_trial",
    "fill_levy",
    "fill_normal",
    "fill_uniform",
    "follow_step",
    "gain",
    "gains_of",
    "gaussian",
    "hand_out_by_rank",
    "has_own_units",
    "in_a_competition",
    "in_place",
    "is_hard",
    "keep_best",
    "lead",
    "learn_covariance",
    "lehmer_mean",
    "level_at",
    "linear_size",
    "log",
    "log_population",
    "midpoint_repair",
    "mirrored",
    "multiply",
    "nearest",
    "neighbourhood_axes",
    "normal",
    "number",
    "part",
    "pick_by_rank",
    "pick_by_slope",
    "pick_elite",
    "pick_other",
    "pick_three",
    "pick_with_archive",
    "positive_cauchy",
    "power",
    "prober",
    "quick_exp",
    "random_repair",
    "ranking",
    "ranking_by",
    "redraw",
    "refresh",
    "reorder",
    "repair",
    "repairs",
    "replace",
    "scattered",
    "search",
    "seeded",
    "shrink",
    "sin_turns",
    "sizes",
    "spent",
    "start",
    "start_with_parts",
    "take",
    "uniform",
    "violation_of",
]
