"""Runs our methods and SciPy's on the user's problems."""

import numbers
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from numpy.typing import ArrayLike

from ._comparison import Comparison
from ._declared import METHOD_OPTIONS
from ._parse import BoundsLike, Constraints
from ._trial import SCIPY, Task

DERIVATIVE_FREE = ("COBYQA", "COBYLA", "Nelder-Mead", "Powell")


def compare(
    fun: Callable[..., Any] | Iterable[Mapping[str, Any]],
    x0: ArrayLike | None = None,
    args: Any = (),
    *,
    bounds: BoundsLike = None,
    constraints: Constraints = (),
    methods: Iterable[str] | None = None,
    maxfev: int | None = None,
) -> Comparison:
    """Run several methods on a problem, or on a list of problems, and return their table, curves and profiles.

    Every method is given the same feasible start and tight tolerances, and is stopped at the same budget. Only
    points that violate no constraint by more than 1e-6 count. An exception ends just the run that met it.
    SciPy's methods may call the function outside the constraints, and get convex sets as nonlinear constraints.

    Parameters
    ----------
    fun, x0, args, bounds, constraints
        One problem, as for `minimize`. Or fun alone: a list of dicts with these keys, and optionally "name".
    methods : list of str, optional
        Ours, and SciPy's that need no derivative. By default all of ours, COBYQA, COBYLA, Nelder-Mead and Powell,
        less those that refuse every problem.
    maxfev : int, optional
        The evaluations for each method on each problem. By default 100 (n + 1).
    """
    names = [*METHOD_OPTIONS, *DERIVATIVE_FREE] if methods is None else _method_names(methods)
    if maxfev is not None and not (isinstance(maxfev, numbers.Integral) and maxfev > 0):
        raise ValueError(f"maxfev is {maxfev!r}, but must be a positive integer")
    if callable(fun) and x0 is not None:
        tasks = {"problem": Task(fun, x0, args, bounds, constraints)}
    elif not callable(fun) and x0 is None and bounds is None and not constraints and not args:
        tasks = _tasks(list(fun))
    else:
        raise TypeError("compare takes a function with x0, or else a list of problems and no other part of one")
    trials = {(problem, name): task.run(name, maxfev) for problem, task in tasks.items() for name in names}
    if methods is None:
        names = [name for name in names if any(trials[problem, name].best.size for problem in tasks)]
    sizes = {problem: task.start.size for problem, task in tasks.items()}
    return Comparison(sizes, {problem: task.start_value for problem, task in tasks.items()}, names, trials)


def _method_names(methods: Iterable[str]) -> list[str]:
    known = {name.lower(): name for name in (*METHOD_OPTIONS, *SCIPY)}
    given = [methods] if isinstance(methods, str) else list(methods)
    if not given or any(str(name).lower() not in known for name in given):
        raise ValueError(f"methods is {given!r}, but must list some of {', '.join(known.values())}")
    return list(dict.fromkeys(known[name.lower()] for name in given))


def _tasks(problems: list[Mapping[str, Any]]) -> dict[str, Task]:
    if not problems:
        raise ValueError("the list of problems is empty")
    tasks = {}
    for i, problem in enumerate(problems):
        keys = set(problem) if isinstance(problem, Mapping) else set()
        if not {"fun", "x0"} <= keys <= {"fun", "x0", "args", "bounds", "constraints", "name"}:
            raise TypeError(f"problem {i} must be a dict of fun, x0 and optionally args, bounds, constraints and name")
        parts = dict(problem)
        name = str(parts.pop("name", f"problem {i}"))
        if name in tasks:
            raise ValueError(f"problem {i} has the name {name!r}, but an earlier one has it too")
        tasks[name] = Task(**parts)
    return tasks
