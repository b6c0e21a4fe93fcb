"""The solver's own time and memory. It runs one thing at a time, and needs Linux and an otherwise idle machine."""

import contextlib
import itertools
import resource
import time
import timeit
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize

import gosolver

from . import report, wide
from .problems import Vector
from .timing import PAGE, Solve, Spent, bobyqa

METHODS = ("auto", "full-low", "dspfd", "nsqn", "dds-spg")
SIZES = {10: 600, 40: 1200, 100: 2000}  # with their evaluations
MARKS = (10**4, 10**5, 10**6)
READING = min(timeit.repeat(time.process_time, number=100, repeat=20)) / 100  # of the clock, in seconds


class Stopwatch:
    """Rosenbrock's function, which keeps the processor time spent outside it."""

    def __init__(self, budget: int, drifting: bool = False) -> None:
        self.drifting = drifting
        self.budget, self.calls, self.outside, self.best = budget, 0, 0.0, np.inf
        self._left = time.process_time()

    def __call__(self, x: Vector) -> float:
        self.outside += time.process_time() - self._left - READING
        if self.calls == self.budget:
            raise Spent
        era = self.calls // 60 if self.drifting else 0
        if era:  # the valley moves and sinks, so that no method comes to rest
            x = x - 0.5 * np.sin(era + np.arange(x.size))
        bend, pull = x[1:] - x[:-1] ** 2, 1 - x[:-1]
        f = float(100 * (bend @ bend) + pull @ pull) - 1e4 * era
        self.calls, self.best = self.calls + 1, min(self.best, f)
        self._left = time.process_time()
        return f

    def microseconds(self) -> float:
        return 1e6 * self.outside / self.calls


def clock(solve: Solve, n: int, budget: int) -> Stopwatch:
    watch = Stopwatch(budget)
    with contextlib.suppress(Spent):
        solve(watch, np.resize([-1.2, 1.0], n))
    return watch


def overhead() -> None:
    solvers: dict[str, Solve] = {f"gosolver {name}": partial(gosolver.minimize, method=name) for name in METHODS}
    solvers["NLopt BOBYQA"] = bobyqa
    for name in ("L-BFGS-B", "Nelder-Mead", "COBYQA"):
        solvers[f"SciPy {name}"] = partial(optimize.minimize, method=name, tol=1e-12)
    least = dict[tuple[str, int], float]()
    for turn in range(7):  # in turns, so that all solvers meet the same changes in the machine's speed
        for (n, budget), (name, solve) in itertools.product(SIZES.items(), solvers.items()):
            if (turn == 0 and n < 100) if "COBYQA" in name else (turn < 2 or n < 100):
                least[name, n] = min(least.get((name, n), np.inf), clock(solve, n, budget).microseconds())
    rows = [["Solver", *(f"n = {n}" for n in SIZES)]]
    rows += [[name, *(f"{least[name, n]:.1f}" if (name, n) in least else "" for n in SIZES)] for name in solvers]
    report.publish(PAGE, "overhead", report.table(rows), f"Measured on {report.machine()}.")


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def long_run(method: str, max_history: int | None) -> list[str]:
    """Return the time per evaluation in the half of the run before each mark, and the memory gained by then."""
    watch, cells, before = Stopwatch(MARKS[-1] + 1, drifting=True), list[str](), 0.0
    gosolver.minimize(watch, [0, 0], method=method, options={"maxfev": 1})
    watch.calls, resident = 0, megabytes()

    def fun(x: Vector) -> float:
        nonlocal before
        if 2 * watch.calls in MARKS:
            before = watch.outside
        if watch.calls in MARKS:
            cells.append(f"{2e6 * (watch.outside - before) / watch.calls:.1f} µs, {megabytes() - resident:.0f} MB")
        return watch(x)

    options: Any = {"maxfev": MARKS[-1] + 1, "max_history": max_history, "xtol": 0}
    gosolver.minimize(fun, np.zeros(10), method=method, options=options)
    return cells + ["ended"] * (len(MARKS) - len(cells))


def flatness() -> None:
    rows = [["Method", "`max_history`", *(f"{mark:,}" for mark in MARKS)]]
    for method, cap in [("auto", None), ("full-low", None), ("full-low", 1000)]:
        with ProcessPoolExecutor(1) as fresh:
            rows.append([method, str(cap), *fresh.submit(long_run, method, cap).result()])
    report.publish(PAGE, "flat", report.table(rows))


def large() -> None:
    normals = np.random.default_rng(0).standard_normal((1000, 100))
    shapes: list[tuple[str, int, int, dict[str, Any]]] = [
        ("n = 1,000, bounds", 1000, 30_000, {"bounds": gosolver.Bounds(-2, np.resize([2, 1, 0.5], 1000))}),
        ("n = 100, 1,000 rows", 100, 5000, {"constraints": gosolver.LinearConstraint(normals, ub=10)}),
    ]
    rows = [["Problem", "Method", "Evaluations", "Least value", "Solver's time", "Per evaluation"]]
    for name, n, budget, given in shapes:
        for method in METHODS[:2]:
            watch = clock(partial(gosolver.minimize, method=method, **given), n, budget)
            figures = (
                f"{watch.calls:,}",
                f"{watch.best:.6g}",
                f"{watch.outside:.1f} s",
                f"{watch.microseconds():.0f} µs",
            )
            rows.append([name, method, *figures])
    report.publish(PAGE, "large", report.table(rows))


if __name__ == "__main__":
    wide.main()
    overhead()
    large()
    flatness()
