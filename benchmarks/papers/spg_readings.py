"""How many rows of the DDS-SPG tables miss under other readings of the text."""

from collections.abc import Iterable
from itertools import product

from .. import report
from .rule import FACTOR
from .spg_tasks import Task, matches

LEGEND = """\
The text leaves open the order of a poll (`repeat_success`), whether plain direct search increases its step
(`expansion`), and how the line search backtracks (`backtrack_min` and `backtrack_max`). For the three sets one may also
take the infeasible poll points of its section 3, in place of the projected ones that it introduces for the sphere.
Each reading applies to all rows. The first of each kind is *Listing*."""
CONCLUSION = """\
The best two readings together miss {fewest} rows, and {always} rows miss under every one. That is no proof, since the
text allows other readings, above all other dense directions. Counting alone rules out only {impossible} rows: those of
variant 4 in Table 3 where n (n + 1) is over 1.5 times the paper's count. With the step kept, n complete polls succeed
before the first spectral step, and each has two new points for every variable that has not yet moved."""
ORDERS = {"fixed order": False, "last success first": True}
STEPS = {"doubled step": 2, "kept step": 1}
SEARCHES = {"interpolation": {}, "halving": {"backtrack_min": 0.5, "backtrack_max": 0.5}}
POINTS = {"projected polls": False, "infeasible polls": True}


def missed(tasks: Iterable[Task]) -> set[int]:
    return {index for index, task in enumerate(tasks) if not matches(task)}


def plain_readings(tasks: list[Task]) -> dict[str, set[int]]:
    return {
        f"{order}, {step}": missed(task.given(repeat_success=ORDERS[order], expansion=STEPS[step]) for task in tasks)
        for order, step in product(ORDERS, STEPS)
    }


def hybrid_readings(tasks: list[Task]) -> dict[str, set[int]]:
    return {
        f"{order}, {points}, {search}": missed(
            (task.with_infeasible_polls() if POINTS[points] and task.table >= 7 else task).given(
                repeat_success=ORDERS[order], **SEARCHES[search]
            )
            for task in tasks
        )
        for order, points, search in product(ORDERS, POINTS, SEARCHES)
    }


def impossible(task: Task) -> bool:
    """Report whether counting alone rules a row out."""
    n = len(task.experiment.x0)
    return task.table == 3 and task.method == "4" and n * (n + 1) > FACTOR * task.figure.evaluations


def paragraphs(tasks: list[Task]) -> list[str]:
    plain, hybrid = ([task for task in tasks if task.hybrid == kind] for kind in (False, True))
    kinds = {f"{len(plain)} plain": plain_readings(plain), f"{len(hybrid)} hybrid": hybrid_readings(hybrid)}
    lines = [[kind, name, len(misses)] for kind, readings in kinds.items() for name, misses in readings.items()]
    fewest = sum(min(map(len, readings.values())) for readings in kinds.values())
    always = sum(len(set.intersection(*readings.values())) for readings in kinds.values())
    conclusion = CONCLUSION.format(fewest=fewest, always=always, impossible=sum(map(impossible, tasks)))
    return ["## Other readings", LEGEND, report.table([["Rows", "Reading", "Misses"], *lines]), conclusion]
