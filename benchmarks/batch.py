"""Compares the rounds that auto needs in batches with the evaluations that it needs alone."""

from typing import Any

import numpy as np

import gosolver

from . import functions as fn
from . import report
from .problems import BUDGET, NOISE, Vector
from .trials import Trial, in_parallel, needed

BATCH = 8
SEEDS = 3
TOLERANCES = {"smooth": 1e-5, "kinked": 1e-3, "noisy": 1e-3}
PROBLEMS: list[tuple[Any, Any]] = [
    (fn.osborne1, [0.5, 1.5, -1, 0.01, 0.02]),
    (fn.biggs, [1, 2, 1, 1, 1, 1]),
    (fn.osborne2, [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5]),
    *(
        problem
        for n in (5, 10)
        for problem in [
            (fn.broyden, [-1] * n),
            (fn.penalty, fn.count(n)),
            (fn.trigonometric, [1 / n] * n),
            (fn.variably, 1 - fn.count(n) / n),
            (fn.chained_rosenbrock, np.resize([-1.2, 1], n)),
        ]
    ),
]


def run(form: str, index: int, seed: int, batch: int) -> Trial:
    """Return the least true value after each round. Every run may take the same number of rounds."""
    (residuals, x0), random, rounds = PROBLEMS[index], np.random.default_rng(seed), list[float]()
    limit = BUDGET * (len(x0) + 1)

    def evaluate(points: Vector) -> Vector:
        r = np.array([residuals(x) for x in points])
        exact: Vector = (np.abs(r) if form == "kinked" else r * r).sum(axis=1)
        rounds.append(np.nanmin([*exact, np.inf]))
        return exact * (1 + NOISE * random.standard_normal(len(exact))) if form == "noisy" else exact

    options: Any = {"batch_size": batch, "vectorized": True, "seed": seed, "maxfev": limit * batch}
    with np.errstate(all="ignore"):
        gosolver.minimize(evaluate, x0, options=options)
    return Trial(len(x0), np.minimum.accumulate(rounds[:limit]))


def run_both(form: str, index: int, seed: int) -> list[float]:
    rivals = {"alone": run(form, index, seed, 1), "batches": run(form, index, seed, BATCH)}
    return [needed(rivals, name, TOLERANCES[form]) for name in rivals]


def main() -> None:
    rows = [["Form", "Target", "Runs where both reach it", "Only alone", "Only batches", "Evaluations alone / rounds"]]
    for form, tolerance in TOLERANCES.items():
        jobs = [(form, index, seed) for index in range(len(PROBLEMS)) for seed in range(SEEDS)]
        counts = np.array(in_parallel(run_both, jobs))
        alone, batches = np.isfinite(counts).T
        both = alone & batches
        gain = np.exp(np.log(counts[both, 0] / counts[both, 1]).mean())
        tallies = [str(chosen.sum()) for chosen in (both, alone & ~both, batches & ~both)]
        rows.append([form, f"{tolerance:.0e}".replace("-0", "-"), *tallies, f"{gain:.1f}"])
    report.publish("docs/performance.md", "batch", report.table(rows))


if __name__ == "__main__":
    main()
