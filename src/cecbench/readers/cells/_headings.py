"""What a column's heading means, under its usual synonyms."""

import copy
import functools
import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from cecbench.common import unknown
from cecbench.readers._function_names import FunctionNames, function_in, names_of
from cecbench.readers._words import (
    DIM_MARK,
    EVALUATIONS,
    ITERATION,
    MEAN,
    RUN,
    STATISTIC,
    TIME,
    is_other_quantity,
    words_of,
)
from cecbench.results import STATISTICS
from cecbench.suites import SuiteSpec

#: What tells one number of a table from another.
KEYS = {
    "suite": "suite|benchmark",
    "algorithm": "alg(o|orithm)?s?|methods?|optimi[sz]ers?|solvers?|models?|approach|label",
    "function": "f|f(n|un|unc|unction)s?|fid|prob(lem)?s?|test(function|problem)|benchmarkfunction",
    "dim": "d|n?dim(ension|ensionality)?s?(size)?|problemsize",
    "variant": "variant",
    "run": RUN,
    "seed": "(random|rng)?seed",
    "checkpoint": "checkpoints?",
    "step": f"milestones?|(max(imum)?|n|num|no)?(of)?({ITERATION})|percent(age)?|fraction",
    "evaluations": f"(n|num|no)?(of)?(f|func|function)?({EVALUATIONS})|feterm",
    "budget": "(eval(uation)?s?|fes?)?budget|n?fes?max"
    "|max(imum)?n?(f|func|function)?(fes?|evals?|evaluations?|fevs?)",
    "runs": f"(n|num|no|number)?(of)?(independent)?({RUN})s|n",
    "statistic": "metrics?|stat(istic)?s?|measures?|criteri(on|a)|indicators?",
}
ERROR, VALUE, NUMBER, MEAN_AND_STD, OTHER = "error", "value", "number", "mean and std", "other"
#: A quantity that is known to be no result, such as a time or a rank.
ASIDE = "aside"
#: What tells of a run's constraints. COST is a column of values beside one of errors.
VIOLATION, FEASIBLE, COST = "violation", "feasible", "cost"
_OF_CONSTRAINTS = {
    VIOLATION: "(final|best|total|mean)?(constraints?)?(vio|viol|violations?|l?cv)",
    FEASIBLE: "(is)?feas(ible|ibility)?",
}
#: The keys that can order a run's figures, with the most telling first.
AXES = ("checkpoint", "step", "evaluations")
_ERROR = "(abs(olute)?|f|func|function|fitness|obj|objective|run)?(err(or)?s?|gap)(val(ue)?s?)?"
_VALUE = "(f|func|function|obj|objective|fitness)?val(ue)?s?|fit(ness)?|objective|cost|fx?|fbest"
_NOUNS = {
    ERROR: {"err", "error", "errors", "gap", "regret"},
    VALUE: {"fit", "fitness", "obj", "objective", "gbest"},
}
_QUALIFIERS = {"final", "last", "end", "result", "abs", "f", "val", "value", "found", "achieved"}
_QUALIFIERS |= {"to", "opt", "optimum", "optimality", "simple"}
_QUALIFIERS |= {"the", "is", "was", "with", "finished", "ended", "done", "obtained", "reached"}
#: Such as "f(x) - f(x*)" or "f - f_opt".
_DIFFERENCE = re.compile(r"\|?f[\w()]{0,8} ?- ?f(\*|\(x\*\)|_?(opt|star|bias|min))\|?", re.I)
_LOGARITHM = re.compile(rf"(log|lg|ln)\d*({_ERROR}|{_VALUE})")
_TIME = re.compile(rf"(total|{MEAN})?({TIME})\w{{0,7}}")
_OTHER = re.compile(
    r"count|pop(ulation)?(size)?|np|stop|status|success\w*|sr|solved|outsidebox|diversity"
    r"|cr|f0|mu|lambda|sigma0?|pbest|archive(size|rate)?|memory(size)?"
    r"|(v|c|t|col(umn)?|var|cp|n?fes?|evals?|checkpoint|iter|gen|milestone|exp|err(or)?)\d+"
    r"|\d+(e\d+|k|(max)?fes?)"
    rf"|({MEAN})?rank(ing)?s?|p(value|holm)?|sig(n|nificance)?|index|id|no"
    r"|unnamed\d*|f?opt(imum|imal)?(value)?|f?bias|fstar|x\d*|total|sum|var(iance)?|name|notes?"
)
#: No suite has these, so "d1" and "d3" are more likely numbered columns.
_NO_DIMS = {0, 1, 3, 4, 6, 7, 8, 9}


class Heading(NamedTuple):
    """A column's role, with what else its heading says.

    Attributes:
        role: A key, a statistic, ERROR, VALUE, NUMBER, MEAN_AND_STD, ASIDE, OTHER or "".
        contents: ERROR, VALUE or "".
    """

    role: str
    contents: str = ""
    function: int | None = None
    run: int | None = None
    checkpoint: int | None = None
    algorithm: str | None = None
    dim: int | None = None
    step: int | None = None


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text[:80].lower())


@functools.lru_cache(maxsize=4096)
def measure(text: str) -> Heading | None:
    """The meaning of a heading such as "Mean error", "final_fitness" or "Mean ± Std"."""
    plain = _plain(text)
    for contents, noun in (("", ""), (ERROR, _ERROR), (VALUE, _VALUE)):
        quantity = f"(of)?(final)?({noun})"
        both = f"({STATISTIC['mean']})({quantity})?(pm)?({STATISTIC['std']})"
        for role, words in (*STATISTIC.items(), (MEAN_AND_STD, both)):
            if re.fullmatch(f"(final)?({words}){quantity}|{quantity}({words})", plain):
                return Heading(role, contents)
        if noun and re.fullmatch(f"(final|last|raw|global)?(best(sofar)?)?({noun})", plain):
            return Heading(contents, contents)
    return (
        Heading(NUMBER)
        if re.fullmatch("final|(final|best)?(results?|score|loss)|bestsofar", plain)
        else None
    )


def _by_words(text: str) -> Heading | None:
    """A run's result, under words in any order, such as "error_final" or "fitVal"."""
    words = set(words_of(text))
    if _DIFFERENCE.fullmatch(text):
        return Heading(ERROR, ERROR)
    if words & _NOUNS[ERROR] and words <= _NOUNS[ERROR] | _NOUNS[VALUE] | _QUALIFIERS:
        return Heading(ERROR, ERROR)
    is_the_optimum = words & {"opt", "optimum"}
    if words & _NOUNS[VALUE] and words <= _NOUNS[VALUE] | _QUALIFIERS and not is_the_optimum:
        return Heading(VALUE, VALUE)
    return None


def _dim_mark(text: str) -> re.Match[str] | None:
    """The dimension in a heading, also where only a capital sets it off, as in "10DMean"."""
    spaced = re.sub(r"(?<=\d[Dd])(?=[A-Z])|(?<=[Dd]\d\d)(?=[A-Z][a-z])", " ", text[:200])
    marks = DIM_MARK.finditer(spaced)
    return next((mark for mark in marks if int(mark[1] or mark[2]) not in _NO_DIMS), None)


def _with_number(text: str) -> Heading | None:
    """A statistic at a dimension, as in "MeanD10", "avg30D" or, less surely, "mean_10"."""
    match = re.fullmatch(r"([a-z]+?)(?:d|dim)?(10|15|20|30|50|100)(?:d|dim)?", _plain(text))
    if match and (found := measure(match[1])) and found.role in STATISTICS:
        return found._replace(dim=int(match[2]))
    return None


def has_bare_number(text: str) -> bool:
    """Whether a heading's dimension is a number without a mark, and so might be anything."""
    is_marked = re.search(r"(?<!st)(?<!s)(?<!me)(d|dim)\d|\dd", _plain(text))
    return bool(_with_number(text) and not is_marked and not _dim_mark(text))


@functools.lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """The meaning of a column's heading."""
    plain = _plain(text)
    for role, words in KEYS.items():
        if re.fullmatch(f"({words})(id|no|nr|num|number|index|idx|name)?", plain):
            return Heading(role)
    for role, words in _OF_CONSTRAINTS.items():
        if re.fullmatch(words, plain):
            return Heading(role)
    if marked := _dim_mark(text):
        before, after = marked.string[: marked.start()], marked.string[marked.end() :]
        rest = f"{before} {after}".strip(" -_.,:()[]")
        own = heading(rest) if rest else Heading(NUMBER)
        own = own if own.role else Heading(NUMBER, algorithm=rest)
        return own._replace(dim=int(marked[1] or marked[2]))
    if (number := function_in(text)) is not None:
        return Heading(NUMBER, function=number)
    if match := re.fullmatch(r"(?:r|run|trial|rep|seed)(\d{1,9})", plain):
        return Heading(NUMBER, run=int(match[1]))
    if found := measure(text) or _by_words(text) or _with_number(text):
        return found
    if _TIME.fullmatch(plain) or _LOGARITHM.fullmatch(plain) or is_other_quantity(text):
        return Heading(ASIDE)
    if not plain or plain.isdecimal() or _OTHER.fullmatch(plain):
        return Heading(OTHER)
    return _with_algorithm(text)


def along_a_run(text: str) -> Heading | None:
    """The meaning of a heading such as "Iter20" or "FEs=1000", where each row is a run."""
    if match := re.fullmatch(rf"(?:{ITERATION}|it|t|g)(\d{{1,9}})", _plain(text)):
        return Heading(NUMBER, step=int(match[1]))
    match = re.fullmatch(rf"(?:{EVALUATIONS}|checkpoint|cp)[-_ =]*(\d{{1,12}})", text.lower())
    return Heading(NUMBER, checkpoint=int(match[1])) if match else None


def _with_algorithm(text: str) -> Heading:
    """The meaning of a heading such as "jSO_mean" or "Std (jSO)"."""
    if match := re.fullmatch(r"(.+?)[-_ .:(]+([A-Za-z]+)\)?", text[:200]):
        for name, word in (match.groups(), match.groups()[::-1]):
            if found := measure(word):
                return found._replace(algorithm=name)
            if (_OTHER.fullmatch(word.lower()) or _TIME.fullmatch(word.lower())) and len(word) > 3:
                return Heading(OTHER)
    return Heading("")


#: What a user can say a column is.
ROLES = (*KEYS, ERROR, VALUE, *STATISTICS, VIOLATION, FEASIBLE, "unused")


class Vocabulary:
    """The meanings of headings, with those that a user has given in `columns`.

    Attributes:
        unseen: The given headings that no file has had so far.
        functions: The names of the suite's functions, once the suite is known.
    """

    functions: FunctionNames | None = None

    def __init__(self, columns: Mapping[str, str]) -> None:
        for role in columns.keys() - set(ROLES):
            raise unknown("role of a column", role, ROLES)
        self._roles = {self._key(str(title)): role for role, title in columns.items()}
        if len(self._roles) < len(columns):
            raise ValueError("columns gives one heading two roles")
        self.unseen = {self._key(str(title)): str(title) for title in columns.values()}

    def for_suite(self, suite: SuiteSpec) -> "Vocabulary":
        """The same meanings, with the names of a suite's functions. The two share `unseen`."""
        own = copy.copy(self)
        own.functions = names_of(suite)
        return own

    @staticmethod
    def _key(title: str) -> str:
        return unicodedata.normalize("NFC", title).strip().casefold()

    def given(self, title: str) -> Heading | None:
        """The meaning that the user has given to a heading, if any."""
        if (role := self._roles.get(self._key(title))) is None:
            return None
        self.unseen.pop(self._key(title), None)
        return Heading(role, role if role in (ERROR, VALUE) else "")

    def __call__(self, title: str) -> Heading:
        """The meaning of a heading."""
        return self.given(title) or heading(title)
