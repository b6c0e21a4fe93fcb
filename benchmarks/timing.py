"""What the benchmarks of time and size share."""

import contextlib
from collections.abc import Callable

import nlopt

from .problems import Function, Vector

PAGE = "docs/performance.md"
Solve = Callable[[Function, Vector], object]


class Spent(Exception):
    """Ends a run at its budget."""


def bobyqa(fun: Function, x0: Vector) -> None:
    solver = nlopt.opt(nlopt.LN_BOBYQA, x0.size)
    solver.set_min_objective(lambda x, _: fun(x))
    with contextlib.suppress(nlopt.RoundoffLimited):
        solver.optimize(x0)
