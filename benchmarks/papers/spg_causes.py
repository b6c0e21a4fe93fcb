"""How the program behind the DDS-SPG tables differed from its text, and which difference causes a miss."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import reduce
from itertools import combinations

import numpy as np

from .page import UNEXPLAINED, Cause
from .spg_tasks import Task, limit, matches, solve

LEGEND = """\
The paper's figures show that its program differed from its text. *Adjusted* adds all these differences to *Listing*:

| Difference | Change | Evidence |
|---|---|---|
| stop | `xtol=1e-4` | A run that never moves ends after 14 polls, and the stated 1e-5 takes 17 |
| step update | `expansion=2` for DDS-SPG in Tables 2 to 4 and 8 to 10; 1 for every variant in Experiment 5.6 | \
A kept step allows 14 failed polls. Tables 8 to 10 have more, and Table 3's counts are linear in n, not quadratic |
| spectral step | `spectral_max=0`, `spectral_wait=False`, and `spectral_tol=5e-7` except in DDS-Search | \
Seven runs of Table 7 reach their minimum by polls, and each stops once the gradient's length times the next step \
size is below 5e-7. Table 3 leaves room for four gradients at every n, and the listing's wait needs more |
| infeasible polls | `allow_infeasible` for the hybrids in Tables 7 to 10, with the box as a convex set | \
On BROWNAL at n = 20 they count all 40 points of each poll and stay near 8.5e11, where projected polls reach 1e4 |
| rejected start | The first value is 1,000 times too high, for DDS and DDS-proj on the sphere at n = 10 | \
There alone the projected start is rounded to outside the sphere, where a barrier rejects it. \
The runs on PENALTY1 and BROWNAL leave that start, although it is their minimum |

The *cause* of a miss is the smallest set of differences with which the row matches, and goes on matching whichever of
the others are added. If the row misses even with all, it gets the first of these that holds for the adjusted run:

| Cause | Test |
|---|---|
| rounding | At least 2 of 20 runs match from starts moved by 1e-9 |
| exact hit | Without the spectral step, the polls land exactly on the minimum in time |
| misprint | The paper's value is below SLSQP's minimum, and with its last digit one higher a shuffled run matches |
| unexplained | None of these. The share is that of 20 *shuffled* runs that match: the variables are in another order, \
and the start is moved by 0.01 |"""
TRIALS = 20
Change = Callable[[Task], Task]


def differences(task: Task) -> dict[str, Change]:
    """Return those that apply to a row."""
    found: dict[str, Change] = {"stop": lambda t: t.given(xtol=1e-4)}
    kept = task.name == "5.6" or task.method == "DDS-Search" or (task.method == "DDS-SPG" and task.table <= 7)
    if kept != task.hybrid:
        found["step update"] = lambda t: t.given(expansion=2 - kept)
    if task.hybrid:
        least = task.options.get("spectral_tol", 5e-7)
        found["spectral step"] = lambda t: t.given(spectral_max=0, spectral_wait=False, spectral_tol=least)
    if task.hybrid and task.table >= 7:
        found["infeasible polls"] = Task.with_infeasible_polls
    if not task.hybrid and task.table in (5, 6) and len(task.experiment.x0) == 10:
        found["rejected start"] = lambda t: t._replace(start_factor=1e3)
    return found


def adjusted(task: Task, names: Iterable[str] | None = None) -> Task:
    """Return the task with the named differences, or with all."""
    changes = differences(task)
    return reduce(lambda t, name: changes[name](t), changes if names is None else names, task)


def moved(task: Task, seed: int, distance: float, shuffle: bool) -> Task:
    """Return the task from another start, and perhaps with the variables of its function in another order."""
    random, problem, n = np.random.default_rng(seed), task.experiment, len(task.experiment.x0)
    order, move = random.permutation(n) if shuffle else np.arange(n), random.uniform(-distance, distance, n)
    return task._replace(experiment=problem._replace(fun=lambda x: problem.fun(x[order]), x0=problem.x0 + move))


def count_matches(task: Task, distance: float, shuffle: bool = False) -> int:
    return sum(matches(moved(task, seed, distance, shuffle)) for seed in range(TRIALS))


def cause(task: Task) -> Cause:
    """Return why the listing misses a row."""
    names = list(differences(task))
    if not matches(adjusted(task)):
        return remainder(adjusted(task))
    sets = [chosen for size in range(1, len(names) + 1) for chosen in combinations(names, size)]
    failing = [set(chosen) for chosen in sets[:-1] if not matches(adjusted(task, chosen))]
    return Cause(" + ".join(next(c for c in sets if not any(other.issuperset(c) for other in failing))))


def remainder(task: Task) -> Cause:
    """Return what further runs show of an adjusted task that misses."""
    figure = task.figure
    if (count := count_matches(task, 1e-9)) >= TRIALS / 10:
        return Cause("rounding", f"{count} of {TRIALS}")
    polls = task.given(spectral_step=False, expansion=task.options.get("expansion", 1))
    if task.hybrid and solve(polls, published=True, maxfev=limit(task)).min() == 0:
        return Cause("exact hit")
    higher = figure._replace(value=str(Decimal(figure.value) + Decimal(f"{figure.unit:.0e}")))
    impossible = float(figure.value) + figure.unit / 2 < task.experiment.least
    if impossible and (count := count_matches(task._replace(figure=higher), 0.01, shuffle=True)):
        return Cause("misprint", f"{count} of {TRIALS}")
    return Cause(UNEXPLAINED, f"{count_matches(task, 0.01, shuffle=True)} of {TRIALS}")
