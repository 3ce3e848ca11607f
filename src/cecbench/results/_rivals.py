"""What a report says of the usual rivals: whose they are, and where a library's form differs."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

_CEC = "IEEE Congress on Evolutionary Computation"
_ADVANCES = "Advances in Engineering Software"
_GLOBAL = "Journal of Global Optimization"
#: The source of each built-in optimizer, by its name in campaigns.
SOURCES = {
    "L-SHADE": f"Tanabe and Fukunaga, {_CEC}, 2014",
    "jSO": f"Brest, Maučec and Bošković, {_CEC}, 2017",
    "LSHADE-cnEpSin": f"Awad, Ali and Suganthan, {_CEC}, 2017",
    "NL-SHADE-RSP": f"Stanovov, Akhmedova and Semenkin, {_CEC}, 2021",
    "NL-SHADE-LBC": f"Stanovov, Akhmedova and Semenkin, {_CEC}, 2022",
    "EA4eig": f"Bujok and Kolenovsky, {_CEC}, 2022",
    "L-SRTDE": f"Stanovov and Semenkin, {_CEC}, 2024",
    "CMA-ES": f"Hansen, arXiv:1604.00772, with the restarts of Auger and Hansen, {_CEC}, 2005",
    "DE": f"Storn and Price, {_GLOBAL} 11, 1997, pp. 341-359",
    "PSO": "Kennedy and Eberhart, ICNN 1995, pp. 1942-1948, with the inertia weight of Shi and "
    "Eberhart, ICEC 1998, pp. 69-73",
    "CLPSO": "Liang, Qin, Suganthan and Baskar, IEEE Transactions on Evolutionary Computation 10, "
    "2006, pp. 281-295",
    "ABC": f"Karaboga and Basturk, {_GLOBAL} 39, 2007, pp. 459-471",
    "GWO": f"Mirjalili, Mirjalili and Lewis, {_ADVANCES} 69, 2014, pp. 46-61",
    "WOA": f"Mirjalili and Lewis, {_ADVANCES} 95, 2016, pp. 51-67",
    "SCA": "Mirjalili, Knowledge-Based Systems 96, 2016, pp. 120-133",
    "HHO": "Heidari, Mirjalili, Faris, Aljarah, Mafarja and Chen, Future Generation Computer "
    "Systems 97, 2019, pp. 849-872",
    "MPA": "Faramarzi, Heidarinejad, Mirjalili and Gandomi, Expert Systems with Applications 152, "
    "2020, 113377",
    "COLSHADE": f"Gurrola-Ramos, Hernández-Aguirre and Dalmau-Cedeño, {_CEC}, 2020",
    "SASS": "Kumar, Das and Zelinka, GECCO 2020 Companion, doi:10.1145/3377929.3398186",
    "sCMAgES": "Kumar, Das and Zelinka, GECCO 2020 Companion, doi:10.1145/3377929.3398185",
    "EnMODE": f"Sallam, Elsayed, Chakrabortty and Ryan, {_CEC}, 2020",
    "RDEx": "Tao, Yang, Zhao, Wang, Liu and Gao, arXiv:2603.27090",
}

_SELECTS = "keeps a move only if it improves the member"
#: For classes of mealpy 3.0: the built-in optimizer of that name, and the chief difference.
_MEALPY = {
    "OriginalGWO": ("GWO", _SELECTS),
    "OriginalWOA": ("WOA", _SELECTS),
    "OriginalSCA": ("SCA", _SELECTS),
    "OriginalHHO": ("HHO", _SELECTS),
    "OriginalMPA": ("MPA", "moves and disturbs before a single evaluation"),
    "OriginalPSO": ("PSO", _SELECTS),
    "OriginalDE": ("DE", "updates in place and has no forced coordinate"),
    "OriginalABC": ("ABC", "changes every coordinate in a try"),
    "CL_PSO": ("CLPSO", "chooses teachers anew in every iteration"),
    "CMA_ES": ("CMA-ES", "learns from steps that it has not evaluated"),
    "L_SHADE": ("L-SHADE", "does not shrink its population"),
}


def _plain(name: str) -> str:
    return re.sub(r"[-_]", "", name).lower()


def builtin_name(optimizer: str) -> str | None:
    """For "builtin:jso" or "cecbench.optimizers:jso", the usual spelling; for others None."""
    match = re.fullmatch(r"(?:builtin:|cecbench\.optimizers[\w.]*[:.])([\w-]+)", optimizer)
    return next((n for n in SOURCES if match and _plain(n) == _plain(match[1])), None)


def departures(optimizers: Iterable[str]) -> list[str]:
    """A line for each of these optimizers that is not the published algorithm of its name."""
    names = dict.fromkeys(optimizer.removeprefix("mealpy:") for optimizer in optimizers)
    return [
        f"mealpy's {name} departs from the authors' algorithm: for one, it {_MEALPY[name][1]}. "
        f"builtin:{_MEALPY[name][0]} follows the authors"
        for name in names
        if name in _MEALPY
    ]


def about_slopes(label: str, optimizer: str, settings: Mapping[str, Any], suite: str) -> str:
    """What a reader must know of a rival that repairs by slopes, or "" for any other."""
    name = builtin_name(optimizer)
    if name not in ("SASS", "sCMAgES"):
        return ""
    if settings.get("free_slopes"):
        return (
            f"{label} ran with free slopes, as published: its evaluations for the constraints' "
            "slopes were not counted, so it used more than the budget and its runs are unofficial"
        )
    entry = f". Compare with published:{name} too" if suite == "cec2020-real-world" else ""
    return (
        f"{label} paid for the constraints' slopes, and so is weaker than its published form{entry}"
    )
