"""BBOB's 24 functions, from the package `ioh`, as a suite of your own.

    pip install ioh
    cecbench run examples/bbob.py:bbob builtin:jSO builtin:CMA-ES --report report

Run as a script, it does a small campaign and prints the ranking.
"""

import sys

import ioh

import cecbench

INSTANCE = 1


def function(number, dim):
    problem = ioh.get_problem(number, INSTANCE, dim, ioh.ProblemClass.BBOB)
    return cecbench.define(
        problem,
        problem.bounds.lb,
        problem.bounds.ub,
        name=problem.meta_data.name,  # functions of one name share a number
        f_opt=problem.optimum.y,
    )


functions = [function(number, dim) for number in range(1, 25) for dim in (5, 20)]
bbob = cecbench.define_suite("bbob", functions, budget="1000D", runs=15)

if __name__ == "__main__":
    budget = int(sys.argv[1]) if len(sys.argv) > 1 else None
    rivals = {"jSO": "builtin:jSO", "CMA-ES": "builtin:CMA-ES"}
    results = cecbench.run(f"{__file__}:bbob", rivals, dim=5, runs=5, budget=budget)
    print(cecbench.compare(results).ranking()[["rank", "algorithm", "mean_rank"]])
