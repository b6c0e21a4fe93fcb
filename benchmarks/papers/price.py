"""Tables 1 to 4 of Price (2017)."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from .. import report
from . import page
from .compiled import compiled
from .page import Cause
from .price_rows import CHAINED, CLASSIC, ONE_NORM, SMOOTH, Row
from .rule import RULE, Figure
from .runs import history

LEGEND = """\
A cell has the mean evaluations, then the mean error. The means are of 30 runs, as the paper's are, but of 10 where the
paper takes over 25,000 evaluations, except on Crescent II. *Failed* counts the runs, listing / adjusted / default,
whose error is above both 0.01 and what the rule allows. A run is cut off at five times the paper's evaluations; a mean
that has one is marked `>`, and misses.

*30 moved starts* has runs of the listing from starts moved by 1e-9: the 10th to the 90th percentile of their
evaluations, their median error, and how many match. *Default* is judged without moved starts.

In all three columns `gradient_tol` is the paper's: 1e-5, but in Table 1 it is 1e-4 for Brown and Dennis, 1e-6 for
Penalty I at n = 4, and 1e-8 for Penalty I at n = 10 and Powell badly scaled. The formulas are compiled to C, and cells
of Table 1 depend on their rounding: the same formula in NumPy, or on another machine, can give other counts.

*Listing* is `published=True`, and is the run that *Match* judges. *Adjusted* adds `frame_follows_newton=True` in every
row: Step 7 then compares the frame size with the quasi-Newton step, and not with the whole move. A miss gets the first
of these causes that holds. Rounding comes first, since in a row that it decides any change may give a match.

| Cause | Test |
|---|---|
| rounding | At least half of the listing's runs from moved starts match, and a greater share than from the paper's |
| Step 7 | The adjusted runs match |
| rounding | At least two of the listing's runs from moved starts match, and none from the paper's |
| Step 7 + floor | The adjusted runs match with `stall_floor=True`, which takes a gain below 1e-10 for none |
| Step 7 + local minimum | The adjusted runs match without those that end on Crescent II's local minimum of 2 |
| unexplained | None of these. The share is that of the adjusted runs that match |"""
ADJUSTED = {"published": True, "frame_follows_newton": True}
CUT = 5
JITTER = 1e-9
LONG = 25_000  # rows on which the paper takes more evaluations get fewer runs


class Runs:
    """The runs of one row from all seeds."""

    def __init__(self, row: Row, fun: Any, figure: Figure, jitter: float = 0, **options: Any) -> None:
        curves, self.searching = [], 0
        options |= {"maxfev": CUT * figure.evaluations, "gradient_tol": row.gradient_tol}
        # Few runs would hide the rare failures on Crescent II.
        in_full = jitter or figure.evaluations <= LONG or row.name.startswith("Crescent II")
        for seed in range(30 if in_full else 10):
            random = np.random.default_rng(seed)
            x0 = random.uniform(0, row.x0[1], row.size) if isinstance(row.x0, tuple) else np.array(row.x0, float)
            seen = history("nsqn", fun, x0 + jitter * random.uniform(-1, 1, row.size), seed=seed, **options)
            curves.append(np.maximum(0, seen.fun - row.offset - figure.least))
            self.searching += np.sum(seen.step == "direction-search")
        self.counts = np.array([len(curve) for curve in curves])
        self.errors = np.array([np.nanmin(curve) for curve in curves])
        self.cut = self.counts.max() == options["maxfev"]
        self.misses = figure.misses(np.inf if self.cut else self.counts.mean(), self.errors.mean())
        self.matching = sum(not figure.misses(*run) for run in zip(self.counts, self.errors, strict=True))
        self.failed = np.sum(self.errors > max(1e-2, figure.allowed_error()))

    @property
    def share(self) -> float:
        """The share of the runs that match."""
        return self.matching / len(self.counts)

    def cause(self, name: str) -> Cause:
        return Cause(name, f"{self.matching} of {len(self.counts)}")

    def __str__(self) -> str:
        return f"{'> ' if self.cut else ''}{self.counts.mean():.0f}, {self.errors.mean():.1e}"


class Comparison:
    """The three runs of a row, and their verdict."""

    def __init__(self, row: Row, figure: Figure, **options: Any) -> None:
        self.row, self.figure = row, figure
        self.run = partial(Runs, row, compiled(row.formula, row.size), figure, **options)
        self.listing, self.adjusted, self.default = self.run(published=True), self.run(**ADJUSTED), self.run()
        listed, misses = self.listing.misses, self.adjusted.misses
        self.moved = self.run(jitter=JITTER, published=True) if listed and not isinstance(row.x0, tuple) else None
        if self.moved and row.without_search and self.within_rounding(self.listing, self.moved):
            listed = []
        if misses and row.without_search and self.within_rounding(self.adjusted, self.run(jitter=JITTER, **ADJUSTED)):
            misses = []
        near = [figure.near(runs.counts.mean()) for runs in (self.listing, self.adjusted, self.default)]
        remark = ", within rounding" if self.listing.misses else ""
        self.verdict = page.Verdict(listed, misses, self.default.misses, near, self.cause() if listed else None, remark)

    def within_rounding(self, runs: Runs, moved: Runs) -> bool:
        """Apply the part of the rule that is for Table 1."""
        return not runs.cut and self.figure.within_scatter(moved.counts, moved.errors)

    def cause(self) -> Cause:
        """Return why the listing misses."""
        listing, adjusted, moved = self.listing, self.adjusted, self.moved
        if moved and moved.share >= 0.5 and moved.share > listing.share:
            return moved.cause("rounding")
        if not adjusted.misses:
            return Cause("Step 7")
        if moved and moved.matching >= 2 and not listing.matching:
            return moved.cause("rounding")
        if not self.run(stall_floor=True, **ADJUSTED).misses:
            return Cause("Step 7 + floor")
        trapped = np.isclose(adjusted.errors, 2, rtol=1e-3) & self.row.name.startswith("Crescent II")
        counts, errors = adjusted.counts[~trapped], adjusted.errors[~trapped]
        if trapped.any() and not adjusted.cut and not self.figure.misses(counts.mean(), errors.mean()):
            return adjusted.cause("Step 7 + local minimum")
        return adjusted.cause(page.UNEXPLAINED)

    def cells(self) -> list[object]:
        figure, moved = self.figure, ""
        error = float(figure.value) - figure.least
        paper = f"{error:.1e}" if error > 0 or not figure.least else f"< {figure.unit:.0e}"
        runs = self.listing, self.adjusted, self.default
        failed = f"{' / '.join(str(mode.failed) for mode in runs)} of {len(self.adjusted.counts)}"
        if self.moved:
            low, high = np.percentile(self.moved.counts, [10, 90])
            moved = f"{low:.0f} to {high:.0f}, {np.median(self.moved.errors):.1e}; {self.moved.matching} match"
        return [self.row.name, f"{figure.evaluations}, {paper}", *runs, failed, self.verdict, moved]


def search_shares(one_norm: list[Comparison], chained: list[Comparison]) -> str:
    """Compare the share of HARS in the evaluations, which the paper's text gives and the rule does not use."""

    def share(rows: Iterable[Runs]) -> str:
        return f"{np.mean([runs.searching / runs.counts.sum() for runs in rows]):.0%}"

    lines: list[list[object]] = [["Share of HARS in the evaluations", "Paper", "Listing", "Adjusted"]]
    for name, paper, rows in [
        ("Table 2", "31%", one_norm),
        ("Table 3, n = 10", "30%", [c for c in chained if c.row.size == 10]),
        ("Table 3, n = 50", "18%", [c for c in chained if c.row.size == 50]),
    ]:
        lines.append([name, paper, share(c.listing for c in rows), share(c.adjusted for c in rows)])
    return report.table(lines)


def reproduce() -> None:
    plain = [(row, row.figure._replace(evaluations=row.without_search)) for row in SMOOTH]
    one_norm, chained = ([Comparison(row, row.figure) for row in rows] for rows in (ONE_NORM, CHAINED))
    tables = {
        "1: smooth functions": [Comparison(row, row.figure) for row in SMOOTH],
        "1 without HARS": [Comparison(row, figure, direction_search=False) for row, figure in plain],
        "2: residuals in the 1-norm": one_norm,
        "3: chained functions": chained,
        "4: Lukšan and Vlček's": [Comparison(row, row.figure) for row in CLASSIC],
    }
    paragraphs = [RULE, LEGEND, search_shares(one_norm, chained)]
    head: list[object] = ["Function", "Paper", "Listing", "Adjusted", "Default", "Failed", "Match", "30 moved starts"]
    for name, rows in tables.items():
        paragraphs += [f"## Table {name}", report.table([head, *(row.cells() for row in rows)])]
    verdicts = {name: [row.verdict for row in rows] for name, rows in tables.items()}
    page.write("nsqn", paragraphs, page.tally(verdicts), page.causes(verdicts))
