"""What a column's heading means, under its usual synonyms."""

import functools
import re
from typing import NamedTuple

from cecbench.results import STATISTICS

#: What tells one number of a table from another.
KEYS = {
    "suite": "suite|benchmark",
    "algorithm": "alg(o|orithm)?s?|methods?|optimi[sz]ers?|solvers?|models?|approach|label",
    "function": "f|f(n|un|unc|unction)s?|fid|prob(lem)?s?|test(function|problem)|benchmarkfunction",
    "dim": "d|n?dim(ension|ensionality)?s?|problemsize",
    "variant": "variant",
    "run": "run|trial|rep|repeat|repetition|replicat(e|ion)|execution",
    "seed": "(random|rng)?seed",
    "checkpoint": "checkpoints?",
    "step": "milestones?|iter(ation)?s?|gen(eration)?s?|epochs?|steps?|percent(age)?|fraction",
    "evaluations": "(n|num|no)?(of)?(f|func|function)?(fes?|evals?|evaluations?)|nfevs?|feterm",
    "statistic": "metrics?|stat(istic)?s?|measures?|criteri(on|a)|indicators?",
}
_STATISTICS = dict(
    zip(
        STATISTICS,
        (
            "best|min(imum)?",
            "worst|max(imum)?",
            "med(ian)?",
            "mean|avg|ave?|aver(age)?",
            "std?(dev|d)?|sd|s(tandard)?dev(iation)?|deviation",
        ),
        strict=True,
    )
)
ERROR, VALUE, NUMBER, MEAN_AND_STD, OTHER = "error", "value", "number", "mean and std", "other"
TIME = "time"
_ERROR = "(abs(olute)?|function|fitness)?(err(or)?s?|gap)(values?)?"
_VALUE = "(f|func|function|obj|objective|fitness)?val(ue)?s?|fit(ness)?|objective|cost|fx?|fbest"
_TIME = re.compile(
    r"(run|cpu|wall|elapsed|exec(ution)?|total|mean|avg)?(times?|seconds|secs?|duration)\w{0,7}"
    r"|elapsed"
)
_OTHER = re.compile(
    r"n?(um)?runs|n|count|pop(ulation)?(size)?|np|stop|status|success\w*|sr|solved|budget"
    r"|(v|c|t|col(umn)?|var|cp|n?fes?|evals?|checkpoint|iter|gen|milestone|exp|err(or)?)\d+"
    r"|\d+(e\d+|k|(max)?fes?)"
    r"|max(fes?|evals?)|(mean|avg)?rank(ing)?s?|p(value|holm)?|sig(n|nificance)?|index|id|no"
    r"|unnamed\d*|f?opt(imum|imal)?(value)?|f?bias|fstar|x\d*|total|sum|var(iance)?|name|notes?"
)


class Heading(NamedTuple):
    """A column's role, with what else its heading says.

    Attributes:
        role: A key, a statistic, ERROR, VALUE, NUMBER, MEAN_AND_STD, TIME, OTHER or "".
        contents: ERROR, VALUE or "".
    """

    role: str
    contents: str = ""
    function: int | None = None
    run: int | None = None
    checkpoint: int | None = None
    algorithm: str | None = None


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text[:80].lower())


def function_in(text: str) -> int | None:
    """The number in "F5", "f_05", "Function 5", "cec2017_F5" or mealpy's "F52017"."""
    pattern = r"(?:cec(?:20)?\d\d)?(?:f|fn|fun|func|function|problem)0?(\d{1,2})(?:20[012]\d)?"
    match = re.fullmatch(pattern, _plain(text))
    return int(match[1]) if match else None


@functools.lru_cache(maxsize=4096)
def measure(text: str) -> Heading | None:
    """The meaning of a heading such as "Mean error", "final_fitness" or "Mean ± Std"."""
    plain = _plain(text)
    for contents, noun in (("", ""), (ERROR, _ERROR), (VALUE, _VALUE)):
        quantity = f"(of)?(final)?({noun})"
        both = f"({_STATISTICS['mean']})({quantity})?(pm)?({_STATISTICS['std']})"
        for role, words in (*_STATISTICS.items(), (MEAN_AND_STD, both)):
            if re.fullmatch(f"(final)?({words}){quantity}|{quantity}({words})", plain):
                return Heading(role, contents)
        if noun and re.fullmatch(f"(final|last|raw|global)?(best(sofar)?)?({noun})", plain):
            return Heading(contents, contents)
    return (
        Heading(NUMBER)
        if re.fullmatch("final|(final|best)?(results?|score|loss)|bestsofar", plain)
        else None
    )


@functools.lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """The meaning of a column's heading."""
    plain = _plain(text)
    for role, words in KEYS.items():
        if re.fullmatch(f"({words})(id|no|nr|num|number|index|idx|name)?", plain):
            return Heading(role)
    if (number := function_in(text)) is not None:
        return Heading(NUMBER, function=number)
    if match := re.fullmatch(r"(?:r|run|trial|rep|seed)(\d{1,9})", plain):
        return Heading(NUMBER, run=int(match[1]))
    if found := measure(text):
        return found
    if _TIME.fullmatch(plain):
        return Heading(TIME)
    if not plain or plain.isdecimal() or _OTHER.fullmatch(plain):
        return Heading(OTHER)
    if match := re.fullmatch(r"(.+?)[-_ .:(]+([A-Za-z]+)\)?", text[:200]):
        for name, word in (match.groups(), match.groups()[::-1]):
            if found := measure(word):
                return found._replace(algorithm=name)
            if (_OTHER.fullmatch(word.lower()) or _TIME.fullmatch(word.lower())) and len(word) > 3:
                return Heading(OTHER)
    return Heading("")
