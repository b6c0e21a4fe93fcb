"""Compares the evaluations that we and other solvers need. The others' runs are kept in build/bench."""

import ast
import inspect
import zlib
from functools import partial
from importlib.metadata import version

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from . import problems, report
from .problems import BUDGET, Case, cases
from .rivals import RIVALS
from .trials import EARLY, Solver, Trial, Trials, costs, needed, ours, run, run_all, score_table

FORMS = ("smooth", "bounds", "kinked", "noisy", "failing")
OURS: dict[str, Solver] = {f"gosolver {name}": partial(ours, method=name) for name in ("auto", "full-low")}
DEFAULT = next(iter(OURS))
CACHE = report.ROOT / "build" / "bench"


def run_once(solver: Solver, case: Case) -> Trial:
    """Run a solver, or load a rival's run if its version, its settings and the problems are the same."""
    package = dict(RIVALS.values()).get(solver)  # type: ignore[arg-type]
    if package is None:
        return run(solver, case)
    # The syntax tree leaves out comments and layout.
    code = [ast.unparse(ast.parse(inspect.getsource(part))) for part in (solver, problems.Problem)]
    recipe = repr([version(package), version("optiprofiler"), BUDGET, problems.NOISE, problems.FAILURE_RATE, code])
    path = CACHE / f"{package}-{zlib.crc32(recipe.encode()):08x}-{case.form}-{case.name}.npy"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        np.save(path, run(solver, case).best)
    return Trial(problems.load(case.name).n, np.load(path))


def draw(trials: Trials) -> None:
    """Draw the data profiles, one panel for each form."""
    figure, budgets = Figure(figsize=(11, 3.3), layout="constrained"), np.geomspace(1, BUDGET, 60)
    panels = figure.subplots(1, len(FORMS), sharey=True)
    colours = ["#c1121f", "#f08a8a", "#0072b2", "#56b4e9", "#009e73", "#e69f00", "#8d6cab", "#777777"]
    for axes, form in zip(panels, FORMS, strict=True):
        for name, colour in zip([*OURS, *RIVALS], colours, strict=True):
            shares = 100 * np.mean(costs(trials, form, name)[:, None] <= budgets, axis=0)
            width = 2.6 if name == DEFAULT else 1.2
            axes.plot(budgets, shares, color=colour, linewidth=width, zorder=2 + width, label=name)
        axes.set(title=form, xscale="log", xlim=(1, BUDGET), ylim=(0, 100), xlabel="evaluations / (n + 1)")
        axes.set_xticks([1, 10, 100], ["1", "10", "100"])
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("targets reached (%)")
    figure.legend(handles=panels[0].lines, loc="outside lower center", ncols=8, frameon=False, columnspacing=0.8)
    with mpl.rc_context({"svg.hashsalt": "gosolver", "svg.fonttype": "none"}):
        figure.savefig(report.ROOT / "docs" / "peers.svg", metadata={"Date": None})


def losses(trials: Trials) -> list[list[str]]:
    """List the problems on which a rival reaches 1e-5 and we need three times as many evaluations, or never do."""
    rows = [["Form", "Problem", "n", "auto", "Best other solver"]]
    for case, rivals in trials.items():
        count, name = min((needed(rivals, name, 1e-5), name) for name in RIVALS)
        if np.isfinite(count) and (own := needed(rivals, DEFAULT, 1e-5)) >= 3 * count:
            rows.append([*case, str(rivals[name].n), f"{own:.0f}".replace("inf", "never"), f"{count:.0f} ({name})"])
    return rows


def main() -> None:
    solvers = OURS | {name: solver for name, (solver, _) in RIVALS.items()}
    trials = run_all(solvers, [case for form in FORMS for case in cases(form)], run_once)
    draw(trials)
    report.publish(
        "README.md",
        "peers",
        report.table(score_table(trials)),
        f"The percentage of accuracy targets reached within {EARLY} (n + 1) / {BUDGET} (n + 1) evaluations, on "
        f"{len(trials)} problems made from CUTEst, by `make bench`. The best in a column is bold. "
        "[Performance](docs/performance.md) gives the method and the problems that we lose.",
        "![Targets reached against evaluations, for each solver on five kinds of problem](docs/peers.svg)",
    )
    packages = sorted({package for _, package in RIVALS.values()} | {"optiprofiler"}, key=str.lower)
    versions = "Measured with " + ", ".join(f"{package} {version(package)}" for package in packages) + "."
    report.publish("docs/performance.md", "losses", report.table(losses(trials)), versions)


if __name__ == "__main__":
    main()
