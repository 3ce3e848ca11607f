"""What the built-in optimizers share, for `@njit` code. See docs/optimizers.md."""

from cecbench.optimizers.parts._archive import (
    archive_distinct,
    archive_one,
    archive_winners,
    cut_at_random,
)
from cecbench.optimizers.parts._compiling import in_place, part, search
from cecbench.optimizers.parts._draws import Draws, below, normal, positive_cauchy, seeded, uniform
from cecbench.optimizers.parts._eigen import binomial_along, neighbourhood_axes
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
    pick_elite,
    pick_other,
    pick_with_archive,
)
from cecbench.optimizers.parts._population import (
    copy_row,
    curved_size,
    gain,
    gains_of,
    linear_size,
    ranking,
    replace,
    shrink,
    spent,
    start,
)
from cecbench.optimizers.parts._portable import exp, nearest, sin_turns
from cecbench.optimizers.parts._settings import count, number, sizes
from cecbench.optimizers.parts._variation import (
    binomial_trial,
    exponential_trial,
    midpoint_repair,
    random_repair,
)

__all__ = [
    "TERMINAL",
    "Draws",
    "archive_distinct",
    "archive_one",
    "archive_winners",
    "below",
    "biased_mean",
    "binomial_along",
    "binomial_trial",
    "copy_row",
    "count",
    "curved_size",
    "cut_at_random",
    "draw_cr",
    "draw_f",
    "exp",
    "exponential_trial",
    "gain",
    "gains_of",
    "hand_out_by_rank",
    "in_place",
    "lehmer_mean",
    "linear_size",
    "midpoint_repair",
    "nearest",
    "neighbourhood_axes",
    "normal",
    "number",
    "part",
    "pick_by_rank",
    "pick_elite",
    "pick_other",
    "pick_with_archive",
    "positive_cauchy",
    "random_repair",
    "ranking",
    "replace",
    "search",
    "seeded",
    "shrink",
    "sin_turns",
    "sizes",
    "spent",
    "start",
    "uniform",
]
