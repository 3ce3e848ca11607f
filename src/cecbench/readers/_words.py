"""What words say, wherever they stand: in names, headings, titles, sheets or variables."""

import re

# These are alternatives for regular expressions, in lower case and without groups that capture.
MEAN = "means?|avg|ave?|aver(?:age)?"
STATISTIC = {
    "best": "best|min(?:imum)?",
    "worst": "worst|max(?:imum)?",
    "median": "med(?:ians?)?",
    "mean": MEAN,
    "std": "std?(?:dev|d)?|sd|s(?:tandard)?dev(?:iation)?|deviations?",
}
ANY_STATISTIC = "|".join(STATISTIC.values())
#: What a line or a column that sums others up is called.
TOTAL = f"total|sum|{ANY_STATISTIC}"
RUN = "run|trial|rep|repeat|repetition|replicat(?:e|ion)|execution|experiment"
TIME = "(?:run|cpu|wall|elapsed|exec(?:ution)?)?(?:times?|timings?|seconds|secs|durations?)|elapsed"
ITERATION = "iter(?:ation)?s?|gen(?:eration)?s?|epochs?|steps?"
EVALUATIONS = "n?fes?|nfevs?|n?evals?|evaluations?"

#: A dimension with its mark, as in "D10", "dim = 30" or "50-dimensional". One group has the number.
DIM_MARK = re.compile(
    r"(?<![a-z\d])(?:(?:d|dims?|dimensions?(?: size)?)[-_=: ]{0,3}(\d{1,4})"
    r"|(\d{1,4})[-_ ]?(?:d|dims?|dimension(?:s|al)?))(?![a-z\d])",
    re.IGNORECASE,
)
#: What experiments note beside their results: times, counts, tests, settings and solutions.
_QUANTITY = re.compile(
    rf"{TIME}|sec(ond)?|cpu|clock|speedups?|[mg]b"
    rf"|{EVALUATIONS}|iter(ation)?s|generations|epochs"
    r"|rank(ing)?s?|rnk|p|pvalues?|significance|wilcoxon|friedman|kruskal|ttest|effect"
    r"|success(es)?|sr|diversity|var(iance)?"
    r"|pop(ulation)?s?|popsize|np|cr|mu|sigma|seeds?|sol(ution)?s?|pos(ition)?s?"
)
#: These may stand beside a quantity, and name nothing by themselves.
_FILLER = re.compile(
    rf"{TOTAL}|gbest|final|per|runs?|n|num(ber)?|of|rates?"
    r"|size|wall|m?s|memory|f|values?|tests?|counts?|table|history|curves?|data|results?"
)
_DEVIATION = re.compile(STATISTIC["std"])
_ORDER_STATISTIC = re.compile("|".join(STATISTIC[name] for name in ("best", "worst", "median")))


def words_of(text: str) -> list[str]:
    """The words and the numbers of "meanCPU_time2", in lower case."""
    pieces = re.findall(r"[A-Z]+(?![a-z]{2})s?|[A-Z]?[a-z]+|\d+|[^\W\d_]+", text[-300:])
    return [piece.lower() for piece in pieces]


def statistics_in(text: str) -> list[str]:
    """The statistics that the words of a text name, in order."""
    words = words_of(text)
    return [name for word in words for name, each in STATISTIC.items() if re.fullmatch(each, word)]


def dims_in(text: str) -> list[int]:
    """The marked dimensions of a text, in order."""
    return [int(match[1] or match[2]) for match in DIM_MARK.finditer(text)]


def is_other_quantity(text: str) -> bool:
    """Whether a text names something that is no result, and nothing else.

    So it is true of "mean CPU time" and "n_evals", but not of "Rank-DE" or "pop50".
    """
    words = [word for word in words_of(text) if not _FILLER.fullmatch(word)]
    return bool(words) and all(map(_QUANTITY.fullmatch, words))


def is_beside_results(text: str) -> bool:
    """Whether a text names another quantity, or only the deviation of the results."""
    return is_other_quantity(text) or bool(_DEVIATION.fullmatch("".join(words_of(text))))


def word_against_means(text: str) -> str:
    """The word by which a table's name says that it has something other than means, or ""."""
    words = words_of(text)
    kinds = [_QUANTITY]
    if "mean" not in statistics_in(text):
        kinds += [_DEVIATION, _ORDER_STATISTIC]
    return next((word for word in words if any(kind.fullmatch(word) for kind in kinds)), "")
