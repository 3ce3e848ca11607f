"""A number becomes a result only on evidence, and clues that disagree are named."""

import re

import numpy as np
import pytest

import cecbench
from made_up import matlab, workbook
from support import save, text_of

ENDS = {n: np.round(np.random.default_rng(n).uniform(1, 90, 8), 3) for n in range(1, 31)}
MEANS = {n: float(ENDS[n].mean()) for n in (4, 5)}
RIGHT = pytest.approx({("Wren", n, 10): mean for n, mean in MEANS.items()})


def table(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def column(n):
    return text_of(ENDS[n][:, None])


def read(files, **options):
    for name, content in files.items():
        save(f"Wren/{name}", content)
    return cecbench.load("Wren", suite=2017, **options)


def means(results):
    rows = results.summary()[["algorithm", "function", "dim", "mean"]].to_numpy()
    return {tuple(row[:3]): row[3] for row in rows}


def each(name, content):
    return {name.format(n): content(n) for n in MEANS}


RUNS = each("Wren_{}_10.txt", column)
WIDE = table(["function", "Wren", "Lark"], ["F4", 0.3, 0.25], ["F6", 0.5, 0.125])


@pytest.mark.parametrize(
    "word", ["rank", "cpu", "wall_clock", "n_evals", "pop_size", "memory_MB", "log10_error"]
)
def test_a_heading_of_another_quantity_is_never_a_result(word):
    files = each("Wren_{}_30.csv", lambda n: table(["run", word], *enumerate(ENDS[n], 1)))
    files["all_D50.csv"] = table(["func", "run", word], [4, 1, 2.5], [4, 2, 1.5])
    assert means(read(RUNS | files)) == RIGHT


@pytest.mark.parametrize("word", ["cpu", "n_evals", "speedup", "runtime_s"])
def test_nor_is_its_mean(word):
    text = table(["func", f"mean_{word}", f"std_{word}"], [4, 3.5, 0.5], [5, 2.5, 0.25])
    assert means(read(RUNS | {"overview_D30.csv": text})) == RIGHT


@pytest.mark.parametrize("name", ["cpu", "FES", "success_rate", "std", "best", "median_errors"])
def test_a_wide_table_whose_name_speaks_against_means(name):
    with pytest.raises(ValueError, match=r"by the word .* --contents"):
        read({f"{name}_D10.csv": WIDE})
    assert len(means(read({}, contents="errors"))) == 4


def test_of_a_sheet_for_each_statistic_the_means_are_read():
    def sheet(factor):
        rows = ([f"F{n}", mean * factor, 7.5 * n] for n, mean in MEANS.items())
        return [["Function", "Wren", "Lark"], *rows]

    book = workbook(Best=sheet(0.5), Mean=sheet(1), Std=sheet(0.25))
    assert means(read({"rivals_D10.xlsx": book}).select(algorithms=["Wren"])) == RIGHT


def test_a_table_that_the_runs_contradict_adds_nothing():
    text = table(["function", "Wren", "Lark"], *([f"F{n}", n / 10, n / 20] for n in (4, 5, 6)))
    results = read(RUNS | {"other_D10.csv": text})
    assert means(results.select(algorithms=["Wren"])) == RIGHT
    assert any("none of its numbers for Wren" in warning for warning in results.warnings)


@pytest.mark.parametrize(
    "name", ["Wren_F{}_D10_CR", "Wren_F{}_D10_popsize", "Wren_F{}_D10_gbest_pos", "std_Wren_{}_10"]
)
def test_side_files(name):
    assert means(read(RUNS | each(f"{name}.txt", lambda n: column(n + 2)))) == RIGHT


@pytest.mark.parametrize("label", ["Rank-DE", "SR-DE", "CRS", "Wren_pop50", "Wren_CR0.9"])
def test_an_algorithm_may_have_such_a_word_in_its_name(label):
    results = read(RUNS | each(label + "_{}_10.txt", column) | each("DE_{}_10.txt", column))
    assert set(results.algorithms) == {"Wren", "DE", label}


def test_the_variables_of_a_matlab_file_are_heeded():
    both = each("Wren_{}_10.mat", lambda n: matlab(errors=ENDS[n], times=np.arange(51.0)))
    times = each("Wren_{}_30.mat", lambda n: matlab(run_time=ENDS[n]))
    assert means(read(both | times)) == RIGHT


def test_a_copy_in_a_folder_beside_the_runs():
    files = {f"{folder}/{name}": text for folder in ("out", "sent") for name, text in RUNS.items()}
    assert means(read(files)) == RIGHT


@pytest.mark.parametrize("folder", ["10dim", "10-dim", "dimension10", "10 dimensions"])
def test_a_folder_gives_the_dimension_in_any_spelling(folder):
    assert means(read(each(folder + "/F{}.txt", column))) == RIGHT
    with pytest.raises(ValueError, match="its folder"):
        read({f"{folder}/errors_50.csv": WIDE})


def test_a_title_gives_the_dimension_or_contradicts_the_name():
    text = "CEC 2017, D = 10\nFunc Mean Std\n" + "".join(
        f"F{n} {m} 1.5\n" for n, m in MEANS.items()
    )
    assert means(read({"results.txt": text})) == RIGHT
    with pytest.raises(ValueError, match="name gives D = 30, but its title gives 10"):
        read({"results_D30.txt": text})
    results = cecbench.load("Wren/results.txt", suite=2014)
    assert any("its title names CEC 2017" in warning for warning in results.warnings)


def test_a_comma_in_a_title_is_no_decimal_mark():
    def text(n):
        return f"Function {n}, Dimension 10\n" + "".join(f"{e:.3f}\n" for e in ENDS[n])

    assert means(read(each("Wren_{}_10.txt", text))) == RIGHT


def test_a_name_with_function_dimension_and_run():
    files = {f"Wren_{n}_10_{i}.txt": f"{e}\n" for n in MEANS for i, e in enumerate(ENDS[n], 1)}
    with pytest.raises(ValueError, match="three numbers") as refusal:
        read(files)
    with_run, as_algorithms = re.findall('--pattern "(.*?)"', str(refusal.value))
    assert means(read({}, pattern=with_run)) == RIGHT
    assert as_algorithms == "{algorithm}_{function}_{dim}.txt"


@pytest.mark.parametrize(
    "form",
    ["{i}th run, error value = {e}", "Run {i}/8 finished. Best: {e}", "Experiment {i}: {e}"],
)
def test_lines_of_runs(form):
    def text(n):
        return "".join(form.format(i=i, e=e) + "\n" for i, e in enumerate(ENDS[n], 1))

    assert means(read(each("Wren_{}_10.txt", text))) == RIGHT


@pytest.mark.parametrize("form", ["{i}th run, error value = {e}\n", "error = {e}\n"])
def test_a_log_with_a_block_for_each_function(form):
    def block(n):
        runs = "".join(form.format(i=i, e=e) for i, e in enumerate(ENDS[n], 1))
        return f"-----\nFunction = {n}, Dimension size = 10\n\n{runs}\nmean = {MEANS[n]}, std = 2\n"

    results = read({"Wren_log.txt": block(4) + block(5)})
    assert means(results) == RIGHT
    assert results.summary()["runs"].tolist() == [8, 8]


@pytest.mark.parametrize(
    "footer", ["Mean error over 8 runs: {mean}\nSuccess rate: 0%\n", "\n{mean}\n{std}\n"]
)
def test_statistics_below_the_runs(footer):
    def text(n):
        return column(n) + footer.format(mean=MEANS[n], std=ENDS[n].std())

    assert means(read(each("Wren_{}_10.txt", text))) == RIGHT


@pytest.mark.parametrize("heading", ["f(x) - f(x*)", "f-f_opt", "opt_gap", "error_to_optimum"])
def test_headings_of_errors(heading):
    rows = ((n, 10, i, e) for n in MEANS for i, e in enumerate(ENDS[n], 1))
    assert means(read({"all.csv": table(["func", "D", "run", heading], *rows)})) == RIGHT


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        (
            each("Wren_{}_10.csv", lambda n: table(["run", "restarts"], *enumerate(ENDS[n], 1))),
            "its column 'restarts' was taken for the results",
        ),
        (
            {"a_D10.csv": table(["func", "mean_restarts", "std_restarts"], [4, 3.5, 0.5])},
            "'restarts' in its headings was taken for an algorithm",
        ),
        (RUNS | each("fes_{}_10.txt", column), "'fes' was taken for an algorithm"),
    ],
)
def test_a_guess_without_evidence_is_told(files, warning):
    assert [text for text in read(files).warnings if warning in text]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (
            {"Wren_10.txt": text_of([[e.mean(), e.std()] for e in ENDS.values()])},
            "they keep their order from problem to problem",
        ),
        ({"Wren_10.txt": "F1 3.5 0.5\nF3 1.5 2.5\n"}, "headings such as mean and std"),
        (
            {
                "all.csv": table(
                    ["func", "D", "NP", "error"],
                    *((4, 10, 50 + i // 4 * 50, e) for i, e in enumerate(ENDS[4])),
                )
            },
            "give --column algorithm=NP",
        ),
    ],
)
def test_what_may_be_no_runs_of_one_algorithm_is_refused(files, cause):
    with pytest.raises(ValueError, match=cause):
        read(files)


def test_true_runs_raise_no_doubt():
    results = read({"Wren_10.txt": text_of([e[:3] for e in ENDS.values()])})
    assert [text for text in results.warnings if "due" not in text and "F2" not in text] == []
