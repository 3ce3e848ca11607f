"""Ordinary sets of files need no option, however a system or a locale has saved them."""

import re

import numpy as np
import pytest

import cecbench
from made_up import matlab, old_workbook, workbook, zipped
from support import curves, save, text_of

#: Curves of 6 runs on two functions, and the summary of their ends.
CURVES = {4: np.round(curves(14, 6), 3), 5: np.round(curves(14, 6), 3) + 2.5}
ENDS = {n: own[-1] for n, own in CURVES.items()}
MEANS = {n: float(ends.mean()) for n, ends in ENDS.items()}
AT_10 = {("Wren", n, 10): mean for n, mean in MEANS.items()}
LARGE = {("Wren", n, 1000): mean for n, mean in MEANS.items()}
MILESTONES = 120_000, 600_000, 3_000_000


def each(name, content):
    return {name.format(n): content(n) for n in CURVES}


def table(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def five(n):
    return [float(f(ENDS[n])) for f in (np.min, np.max, np.median, np.mean, np.std)]


def large_log(n):
    rows = [(m, n, e + 2 - i) for e in ENDS[n] for i, m in enumerate(MILESTONES)]
    return table(*rows)


MATRICES = each("Wren/Wren_{}_10.txt", lambda n: text_of(CURVES[n]))
#: Each kind's suite, files and means.
KINDS = {
    "dimension in headings": (
        2017,
        {
            "Wren/overview.csv": table(
                ["Func", "10D mean", "10D std", "50D mean", "50D std"],
                *([f"f{n}", mean, 0.5, mean + 1, 0.25] for n, mean in MEANS.items()),
            )
        },
        AT_10 | {("Wren", n, 50): mean + 1 for n, mean in MEANS.items()},
    ),
    "a copy in an archive": (
        2017,
        MATRICES | {"Wren/backup.zip": each("old/Wren_{}_10.txt", lambda n: text_of(CURVES[n]))},
        AT_10,
    ),
    "labelled runs": (
        2017,
        each(
            "Wren/Wren_f{}_10D.txt",
            lambda n: "".join(f"trial #{i} = {e}\n" for i, e in enumerate(ENDS[n], 1)),
        ),
        AT_10,
    ),
    "the suite's data beside": (
        "cec2013-lsgo",
        each("Wren/out/Wren_results_f{}.csv", large_log)
        | each("Wren/cdatafiles/F{}-xopt.txt", lambda n: text_of(np.full((1000, 1), n + 0.5)))
        | each("Wren/data/f0{}.mat", lambda n: matlab(xopt=np.ones((1000, 1)), lb=-5, ub=5)),
        LARGE,
    ),
    "means beside the runs": (
        2017,
        MATRICES | {"Wren/all_D10.xlsx": workbook(a=[["function", "mean"], *MEANS.items()])},
        AT_10,
    ),
    "an old workbook": (
        2017,
        {
            "Wren/Wren.xls": old_workbook(
                D10=[["Function", "Mean", "Std"], *([n, m, 0.5] for n, m in MEANS.items())]
            )
        },
        AT_10,
    ),
    "a word for the function": (
        "cec2013-lsgo",
        each("Wren/Wren_problem_{}.txt", lambda n: text_of(ENDS[n][:, None])),
        LARGE,
    ),
    "ranks beside": (
        2017,
        {
            "study/D10/means.csv": table(
                ["F", "Wren", "Kite"], *([n, m, 99.5] for n, m in MEANS.items())
            ),
            "study/D10/places.csv": table(["F", "Wren", "Kite"], [4, 1, 2], [5, 1.5, 1.5]),
        },
        AT_10 | {("Kite", n, 10): 99.5 for n in MEANS},
    ),
    "an unusual heading": (
        2017,
        {
            "all/runs.csv": table(
                ["method", "fun_no", "D", "rep", "final_err_value"],
                *(["Wren", n, 10, i, e] for n in ENDS for i, e in enumerate(ENDS[n])),
            )
        },
        AT_10,
    ),
    "a setting named F": (
        2017,
        {
            "Wren/Wren.txt": "".join(
                f"func: {n}  D: 10  pop: 50  F: 0.5  Cr: 0.3\nmean: {m}\n" for n, m in MEANS.items()
            )
        },
        AT_10,
    ),
    "settings after the marks": (
        2014,
        each("Wren/Wren_F{}_D10_np_50_restart.txt", lambda n: text_of(ENDS[n][:, None])),
        AT_10,
    ),
    "statistics below": (
        2017,
        each(
            "Wren/Wren_F{}_D10.txt",
            lambda n: f"{text_of(CURVES[n])}\nAverage = {MEANS[n]}\nStd. dev. = {ENDS[n].std()}\n",
        ),
        AT_10,
    ),
    "an unfilled column": (
        2017,
        {
            "Wren/Wren_10D.xlsx": workbook(
                a=[
                    ["No.", "Min", "Max", "Median", "Average", "SD", "Remarks"],
                    *([n, *five(n)] for n in ENDS),
                ]
            )
        },
        AT_10,
    ),
}


def in_german(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))


SAVED = {
    "clean": lambda text: text,
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "PowerShell": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "decimal commas": in_german,
}


def as_saved(content, how):
    if isinstance(content, dict):
        return zipped({name: as_saved(member, how) for name, member in content.items()})
    return SAVED[how](content) if isinstance(content, str) else content


def means_of(results):
    rows = results.summary()[["algorithm", "function", "dim", "mean"]].to_numpy().tolist()
    return {tuple(key): mean for *key, mean in rows}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gives_its_means(kind, saved):
    suite, files, means = KINDS[kind]
    for name, content in files.items():
        save(name, as_saved(content, saved))
    assert means_of(cecbench.load(name.split("/")[0], suite=suite)) == pytest.approx(means)


def test_a_folder_against_a_name_is_refused_with_an_option_that_works():
    save("all/D=10/table_50.csv", table(["function", "Wren"], *MEANS.items()))
    with pytest.raises(ValueError, match=r"D = 50.*'D=10' gives 10") as refusal:
        cecbench.load("all", suite=2017)
    pattern = re.search(r'--pattern "(.*)"', str(refusal.value))[1]
    assert means_of(cecbench.load("all", suite=2017, pattern=pattern)) == pytest.approx(AT_10)


def test_ranks_are_no_results_unless_the_user_says_so():
    path = save("t_D10.csv", table(["function", "a", "b"], [4, 1, 2], [5, 2, 1]))
    with pytest.raises(ValueError, match=r"look like ranks.*--contents errors"):
        cecbench.load(path, suite=2017)
    assert len(cecbench.load(path, suite=2017, contents="errors").summary()) == 4


def test_a_log_is_refused_with_an_option_that_works():
    save("Wren/Wren.log", KINDS["a setting named F"][1]["Wren/Wren.txt"])
    with pytest.raises(ValueError, match=r'--pattern "\*\.log"'):
        cecbench.load("Wren", suite=2017)
    assert means_of(cecbench.load("Wren", suite=2017, pattern="*.log")) == pytest.approx(AT_10)


def test_a_spreadsheets_line_breaks_and_upper_header_change_nothing():
    rows = "".join(f'{n},{mean},1,{mean},1,"as\nplanned"\n' for n, mean in MEANS.items())
    header = ",Results,,,,\nFunction,Mean_D10,Std_D10,Mean_D30,Std_D30,Notes\n"
    results = cecbench.load(save("Wren/Wren.csv", header + rows), suite=2017)
    assert means_of(results.select(dim=10)) == pytest.approx(AT_10)
    with pytest.raises(ValueError, match="a single line, and no numbers"):
        cecbench.load(save("t.csv", "algorithm,function,dim,run,error\n"), suite=2017)


def lines(form):
    return "".join(form.format(i=i, e=e) + "\n" for i, e in enumerate(ENDS[4], 1))


@pytest.mark.parametrize(
    "files",
    [
        {"Wren_4_10.txt": lines("Run #{i}: error {e}")},
        {"Wren_4_10.txt": lines("Run {i}, best error: {e}, time: 0.3s")},
        {"Wren_4_10.txt": text_of(CURVES[4]) + "Min Max Mean Std\n1 9 5 2\n"},
        {"Wren_4_10.txt": text_of(CURVES[4]), "old/Wren_4_10.txt": text_of(CURVES[4])},
        {"log.txt": f"F4 D=10 NP=50 F=0.5 CR=0.9 mean={MEANS[4]}\n"},
        {"all.csv": "algo,func,dim,run,error_final\n" + lines("Wren,4,10,{i},{e}")},
        *(
            {"all.csv": f"Function,{mean},{std}\nF4,{MEANS[4]},0.5\n"}
            for mean, std in [("mean_10", "std_10"), ("MeanD10", "StdD10"), ("avg10D", "sd10D")]
        ),
    ],
)
def test_other_spellings(files):
    for name, content in files.items():
        save(f"Wren/{name}", content)
    assert means_of(cecbench.load("Wren", suite=2017)) == pytest.approx({("Wren", 4, 10): MEANS[4]})


def test_a_bare_number_in_a_heading_does_not_overrule_the_name():
    path = save("Wren_D30.csv", "Function,mean_50,mean_100\nF4,9.5,2.5\nF5,8.5,1.5\n")
    with pytest.raises(ValueError, match=r"D = 30.*'mean_50'.*--column mean="):
        cecbench.load(path, suite=2017)
    results = cecbench.load(path, suite=2017, columns={"mean": "mean_100"})
    assert means_of(results) == {("Wren", 4, 30): 2.5, ("Wren", 5, 30): 1.5}


def test_a_header_alone_is_refused_as_that():
    header = ["Function", "Mean", "Std"]
    with pytest.raises(ValueError, match="a single line, and no numbers"):
        cecbench.load(save("t.xlsx", workbook(Sheet=[header])), suite=2017)
    with pytest.raises(ValueError, match="there is no other line"):
        cecbench.load(save("t_D10.csv", ",".join(header)), suite=2017)
