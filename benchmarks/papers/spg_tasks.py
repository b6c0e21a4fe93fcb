"""The rows of Tables 2 to 10 of Custódio, Krulikovski and Raydan, set up as their text says, and how one is run."""

from itertools import chain, repeat
from typing import Any, NamedTuple

import numpy as np

from gosolver import Ball, ConvexSet, LinearConstraint

from ..problems import Vector
from . import spg_large, spg_small
from .rule import FACTOR, Figure
from .runs import history
from .spg_small import Experiment

LONGEST = 33_000  # rows on which the paper takes more evaluations are left out


class Task(NamedTuple):
    table: int
    name: str
    method: str
    experiment: Experiment
    figure: Figure
    options: dict[str, Any]  # those that the paper's text gives
    start_factor: float = 1  # multiplies the first value

    @property
    def hybrid(self) -> bool:
        return bool(self.options["spectral_step"])

    def given(self, **options: Any) -> "Task":
        return self._replace(options=self.options | options)

    def with_infeasible_polls(self) -> "Task":
        return self._replace(experiment=without_bounds(self.experiment)).given(allow_infeasible=True)


def small_tasks() -> list[Task]:
    tasks = []
    for table, rows in spg_small.TABLES.items():
        for row in rows:
            variant, problem = row.variant, row.experiment
            hybrid = variant in (3, 4, 9, 10, 11, 12, 15, 16)
            if hybrid:
                problem = without_bounds(problem)
            options = {
                "directions": "coordinate" if variant <= 4 else "conforming" if variant <= 12 else "dense",
                "basis": "minimal" if variant in (7, 8, 11, 12) else "maximal",
                "complete_poll": variant % 2 == 0,
                "spectral_step": hybrid,
                "allow_infeasible": hybrid,
                "project_poll": False,
                "maxfev": 1000 * len(problem.x0),
            }
            tasks.append(Task(table, row.name, str(variant), problem, row.figure, options))
    return tasks


def large_tasks() -> list[Task]:
    tasks, cells = [], spg_large.cells()
    for cell in cells:
        if cell.evaluations > LONGEST:
            continue
        table, name, n, method, evaluations, value = cell
        problem = spg_large.experiment(name, n, table < 7)
        same = [Figure(0, c.value) for c in cells if (c.problem, c.n, c.table < 7) == (name, n, table < 7)]
        least = min(problem.least, *(float(figure.value) + figure.unit / 2 for figure in same))
        options = {
            "directions": "dense",
            "complete_poll": table % 2 == 1,
            "spectral_step": method in ("DDS-SPG", "DDS-Search"),
            "project_poll": method != "DDS",
            "maxfev": 1000 * n if table < 9 else max(1000 * n, 2 * evaluations),
        } | ({"spectral_tol": 0} if method == "DDS-Search" else {})
        tasks.append(Task(table, f"{name}, n = {n}", method, problem, Figure(evaluations, value, least), options))
    return tasks


def without_bounds(problem: Experiment) -> Experiment:
    """Make the box a convex set. No method may evaluate outside bounds, but the paper's does."""
    if (box := problem.bounds) is None:
        return problem
    as_set = ConvexSet(lambda x: np.clip(x, box.lb, box.ub))
    return problem._replace(bounds=None, constraints=[*problem.constraints, as_set])


def feasible(points: Vector, constraint: Any) -> Any:
    if isinstance(constraint, LinearConstraint):
        return (points @ np.asarray(constraint.A).T <= constraint.ub + 1e-9).all(axis=1)
    if isinstance(constraint, ConvexSet):
        return np.equal(constraint.project(points), points).all(axis=1)
    moves = points - constraint.center
    images = moves / constraint.radius**2 if isinstance(constraint, Ball) else moves @ constraint.matrix
    return (moves * images).sum(axis=1) <= 1 + 1e-9


def solve(task: Task, **options: Any) -> Vector:
    """Return the errors of a run's points, which are infinite outside the region."""
    fun, x0, _, bounds, constraints = task.experiment
    options = task.options | options
    factors = chain([task.start_factor], repeat(1))
    points, values, _ = history("dds-spg", lambda x: next(factors) * fun(x), x0, bounds, constraints, **options)
    for constraint in constraints if options.get("allow_infeasible") else ():
        values = np.where(feasible(points, constraint), values, np.inf)
    return np.maximum(0, values - task.figure.least)


def limit(task: Task) -> int:
    """Return a budget that is enough to judge the row."""
    return int(min(task.options["maxfev"], FACTOR * task.figure.evaluations + 1))


def matches(task: Task) -> bool:
    """Judge a run with `published`."""
    run = solve(task, published=True, maxfev=limit(task))
    return not task.figure.misses(len(run), run.min())
