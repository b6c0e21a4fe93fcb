"""Tables 2 to 10 of Custódio, Krulikovski and Raydan."""

from itertools import groupby

from .. import report
from . import page, spg_causes, spg_readings
from .rule import RULE
from .spg_tasks import Task, large_tasks, small_tasks, solve

LEGEND = """\
The method is deterministic, so each row is one run. A cell has the evaluations, then the error. In Tables 5 to 10 that
is measured from the least value that the paper or SciPy's SLSQP finds. The options are:

| Rows | Options |
|---|---|
| Variants 1 to 4 / 5 to 12 / 13 to 16 | `directions` is coordinate / conforming / dense; `project_poll=False` |
| Variants 7, 8, 11, 12 | `basis="minimal"` |
| Variants 3, 4, 9 to 12, 15, 16 | `spectral_step` and `allow_infeasible`, with the box as a convex set |
| Even variants; Tables 5, 7, 9 | `complete_poll=True` |
| DDS / DDS-proj | No `spectral_step`; `project_poll` is false / true |
| DDS-Search | `spectral_tol=0`. The paper has no listing, but its counts are those of DDS-SPG without that stop |

*Listing* adds `published=True` to these and nothing else. It is the run that *Match* judges."""


def compare(task: Task) -> tuple[list[object], page.Verdict]:
    figure = task.figure
    runs = solve(task, published=True), solve(spg_causes.adjusted(task), published=True), solve(task)
    listing, misses, default = (figure.misses(len(run), run.min()) for run in runs)
    near = [figure.near(len(run)) for run in runs]
    verdict = page.Verdict(listing, misses, default, near, spg_causes.cause(task) if listing else None)
    error = float(figure.value) - figure.least
    paper = f"{figure.evaluations}, " + (f"{error:.1e}" if error > figure.unit / 2 else f"< {figure.unit:.0e}")
    cut = ["> " * (task.table >= 9 and len(run) == task.options["maxfev"]) for run in runs]
    ours = [f"{mark}{len(run)}, {run.min():.1e}" for mark, run in zip(cut, runs, strict=True)]
    return [task.name, task.method, paper, *ours, verdict], verdict


def repeats(tasks: list[Task]) -> str:
    """Say how many rows of Table 10 have the count of the same row of Table 8."""
    eighth, tenth = ({(t.name, t.method, t.figure.evaluations) for t in tasks if t.table == k} for k in (8, 10))
    return f"In the paper, {len(eighth & tenth)} rows of Table 10 repeat the counts of Table 8. The totals count both."


def reproduce() -> None:
    tasks = small_tasks() + large_tasks()
    paragraphs = [RULE, LEGEND, spg_causes.LEGEND, repeats(tasks), *spg_readings.paragraphs(tasks)]
    verdicts: dict[str, list[page.Verdict]] = {}
    head: list[object] = ["Problem", "Variant", "Paper", "Listing", "Adjusted", "Default", "Match"]
    for table, members in groupby(tasks, lambda task: task.table):
        rows = [compare(task) for task in members]
        paragraphs += [f"## Table {table}", report.table([head, *(cells for cells, _ in rows)])]
        group = "2 to 4: experiments" if table < 5 else "5, 6: a sphere" if table < 7 else "7 to 10: three sets"
        verdicts.setdefault(group, []).extend(verdict for _, verdict in rows)
    page.write("dds-spg", paragraphs, page.tally(verdicts), page.causes(verdicts))
