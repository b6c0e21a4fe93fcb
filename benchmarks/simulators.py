"""Compares the profit reached on problems that behave like process simulators, beside NOMAD."""

import math
import multiprocessing
from collections.abc import Callable
from functools import lru_cache, partial
from importlib.metadata import version

import numpy as np
import PyNomad

import gosolver

from . import report
from .plants import CONSTRAINTS, FLAGS, MEASURED, Array, Plant

PLANTS = range(2, 20, 3)  # the other seeds below 24 served to develop the method
BUDGETS = (100, 300, 1000)
CLOSE = 0.01  # of the way from the best value to a typical one


class Referee:
    """Runs the plant, and keeps the best feasible value after each evaluation."""

    def __init__(self, plant: Plant) -> None:
        self.plant, self.best = plant, [math.inf]

    def __call__(self, x: Array) -> Array | None:
        y = self.plant(x)
        self.best.append(min(self.best[-1], y[0] if y is not None and y[1:].max() <= 1e-8 else math.inf))
        return y


def ours(method: str, referee: Referee, seed: int) -> None:
    @lru_cache(maxsize=1)
    def simulate(*x: float) -> Array:
        y = referee(np.array(x))
        return np.full(1 + CONSTRAINTS, np.nan) if y is None else y

    gosolver.minimize(
        lambda x: simulate(*x)[0],
        referee.plant.start,
        method=method,
        bounds=gosolver.Bounds(0, 100),
        constraints=gosolver.NonlinearConstraint(lambda x: simulate(*x)[1:], -np.inf, 0),
        options={"maxfev": BUDGETS[-1], "seed": seed},
    )


def nomad(referee: Referee, seed: int) -> None:
    start, n = referee.plant.start, referee.plant.n

    def evaluate(point: PyNomad.PyNomadEvalPoint) -> bool:
        y = referee(np.array([point.get_coord(i) for i in range(n)]))
        if y is not None:
            point.setBBO(" ".join(map(repr, y.tolist())).encode())
        return y is not None

    first = referee.plant(start)
    flags = " EB" if first is not None and not first[-FLAGS:].any() else " PB"  # a start must pass an extreme barrier
    settings = [
        f"DIMENSION {n}",
        "BB_OUTPUT_TYPE OBJ" + " PB" * MEASURED + flags * FLAGS,
        f"MAX_BB_EVAL {BUDGETS[-1]}",
        f"SEED {seed + 1}",
        "DISPLAY_DEGREE 0",
    ]
    PyNomad.optimize(evaluate, start.tolist(), [0.0] * n, [100.0] * n, settings)


SOLVERS: dict[str, Callable[[Referee, int], None]] = {
    "gosolver auto": partial(ours, "auto"),
    "gosolver global": partial(ours, "global"),
    "NOMAD": nomad,
}


def measure(solver: str, plant: int, seed: int = 0) -> list[float]:
    """Return the best feasible value within each budget."""
    referee = Referee(Plant(plant))
    SOLVERS[solver](referee, seed)
    return [referee.best[: budget + 1][-1] for budget in BUDGETS]


def main() -> None:
    with multiprocessing.get_context("fork").Pool(1, maxtasksperchild=1) as pool:  # NOMAD keeps state between runs
        values = np.array([[pool.apply(measure, (solver, plant)) for plant in PLANTS] for solver in SOLVERS])
    plants = [Plant(plant) for plant in PLANTS]
    best = values.min(axis=(0, 2))[:, None]
    gaps = np.minimum((values - best) / (np.array([[plant.typical] for plant in plants]) - best), 1)
    rows = [["Solver", *(f"{budget:,} evaluations" for budget in BUDGETS)]]
    for solver, gap in zip(SOLVERS, gaps, strict=True):
        rows.append([solver, *(f"{np.median(g):.1%} / {(g <= CLOSE).sum()}" for g in gap.T)])
    failing = [plant.failing for plant in plants]
    method = (
        f"The median gap that is left / how many of {len(plants)} problems have one of at most {CLOSE:.0%}. The gap is "
        "100% at a typical feasible point, and 0 at the best that any of the three found. The problems are made up: "
        f"6 to 10 variables in a box, {MEASURED} constraints with values and {FLAGS} flags, and failures in "
        f"{min(failing):.0%} to {max(failing):.0%} of the box. Some have jumps, a rough error, scattered crashes or an "
        f"infeasible start. One run each, with default settings. NOMAD (PyNomadBBO {version('PyNomadBBO')}) has the "
        "flags as `EB` if the start meets them, and all else as `PB`. The command is `make bench-simulators`."
    )
    report.publish("docs/constraints.md", "simulators", report.table(rows), method)


if __name__ == "__main__":
    main()
