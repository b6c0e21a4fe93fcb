"""Runs solvers on problems, and scores them as Moré and Wild (2009) do."""

import contextlib
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple, TypeVar

import numpy as np

import gosolver

from .problems import BUDGET, Case, Function, Problem, Vector

Solver = Callable[[Function, Problem], object]
T = TypeVar("T")

TOLERANCES = (1e-1, 1e-3, 1e-5, 1e-7)
EARLY = 20  # times n + 1 evaluations


class Trial(NamedTuple):
    """The least true value within the bounds after each evaluation."""

    n: int
    best: Vector


Trials = Mapping[Case, Mapping[str, Trial]]


class _Spent(Exception):
    pass


def ours(fun: Function, problem: Problem, method: str = "auto", **options: Any) -> gosolver.Result:
    given: Any = {"maxfev": problem.budget, **options}
    return gosolver.minimize(
        fun, problem.x0, method=method, bounds=problem.bounds, constraints=problem.constraints, options=given
    )


def run(solver: Solver, case: Case) -> Trial:
    problem, values = Problem(case), list[float]()

    def fun(x: Vector) -> float:
        if len(values) == problem.budget:
            raise _Spent
        x = np.array(x, float)
        exact = problem.exact(x)
        seen = problem.spoil(x, exact)
        inside = problem.bounds is None or np.min(problem.bounds.residual(x)) >= 0
        values.append(exact if inside and np.isfinite(seen) else np.inf)
        return seen

    with contextlib.suppress(_Spent), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        solver(fun, problem)
    return Trial(problem.x0.size, np.minimum.accumulate(values))


def in_parallel(function: Callable[..., T], jobs: Iterable[Sequence[Any]]) -> list[T]:
    with ProcessPoolExecutor() as pool:
        return [future.result() for future in [pool.submit(function, *job) for job in jobs]]


def run_all(
    solvers: Mapping[str, Solver], cases: Sequence[Case], runner: Callable[[Solver, Case], Trial] = run
) -> Trials:
    results = iter(in_parallel(runner, [(solver, case) for case in cases for solver in solvers.values()]))
    return {case: {name: next(results) for name in solvers} for case in cases}


def needed(rivals: Mapping[str, Trial], name: str, tolerance: float) -> float:
    """Return the evaluations to come within a share of the way from the start to the best value of any rival."""
    lowest, start = min(trial.best[-1] for trial in rivals.values()), next(iter(rivals.values())).best[0]
    reached = np.flatnonzero(rivals[name].best <= lowest + tolerance * (start - lowest))
    return float(reached[0] + 1) if reached.size else np.inf


def costs(trials: Trials, form: str, name: str) -> Vector:
    """Return the evaluations over n + 1 that a solver needs, for each problem of a form and each tolerance."""
    chosen = [rivals for case, rivals in trials.items() if case.form == form]
    return np.array([needed(rivals, name, t) / (rivals[name].n + 1) for rivals in chosen for t in TOLERANCES])


def score_table(trials: Trials) -> list[list[str]]:
    """Return the percentages reached early and at the budget: a row for each solver, the best of a form in bold."""
    forms, names = list(dict.fromkeys(case.form for case in trials)), list(next(iter(trials.values())))
    rows = [[name] for name in names]
    for form in forms:
        shares = np.array([[np.mean(costs(trials, form, name) <= b) for b in (EARLY, BUDGET)] for name in names])
        shares = np.round(100 * shares)
        for row, pair in zip(rows, shares, strict=True):
            marked = zip(pair, shares.max(axis=0), strict=True)
            row.append(" / ".join(f"**{share:.0f}**" if share == top else f"{share:.0f}" for share, top in marked))
    return [["Solver", *forms], *rows]
