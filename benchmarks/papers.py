"""Prints our figures beside the papers'. The arguments choose among price, spg and claims; by default all run."""

import sys
from functools import partial
from typing import Any

import numpy as np

from . import price, report, spg
from .problems import cases
from .trials import in_parallel, ours, run_all, score_table

PAGE = "docs/papers.md"
SEEDS = 30


def matches(error: float, evaluations: float, row: price.Row | spg.Row) -> bool:
    return evaluations <= 1.5 * row.evaluations and error <= max(100 * row.error, 1e-12)


def verdict(met: bool) -> str:
    return "yes" if met else "**no**"


def publish(marker: str, rows: list[list[Any]], met: list[bool]) -> None:
    report.publish(PAGE, marker, report.table(rows), f"{sum(met)} of {len(met)} match.")


def medians(table: int, search: bool) -> Any:
    jobs = [(table, index, seed, search) for index in range(len(price.TABLES[table])) for seed in range(SEEDS)]
    return np.median(np.reshape(in_parallel(price.solve, jobs), (-1, SEEDS, 2)), axis=1)


def reproduce_price() -> None:
    for table, given in price.TABLES.items():
        rows: list[list[Any]] = [["Function", "Error", "Paper's", "Evaluations", "Paper's", "Match"]]
        met = []
        for row, (error, count) in zip(given, medians(table, search=True), strict=True):
            # Where the least value is not 0, Table 1 gives only a printed precision, which is not multiplied.
            printed = table == 1 and row.least != 0
            met.append(matches(error, count, row) and not (printed and error > max(row.error, 1e-12)))
            rows.append(
                [row.name, f"{error:.1e}", f"{row.error:.1e}", f"{count:.0f}", row.evaluations, verdict(met[-1])]
            )
        if table == 1:
            rows[0] += ["Without HARS", "Paper's"]
            for cells, row, (_, count) in zip(rows[1:], given, medians(table, search=False), strict=True):
                cells += [f"{count:.0f}", row.without_search]
        publish(f"price-{table}", rows, met)


def reproduce_spg() -> None:
    for table, given in spg.TABLES.items():
        results = [spg.solve(row) for row in given]
        # All but two errors are a printed precision, which is not multiplied.
        met = [matches(*result, row) and result[0] <= row.error for row, result in zip(given, results, strict=True)]
        rows: list[list[Any]] = [["Experiment", "Variant", "Error", "Evaluations", "Paper's", "Match"]]
        for row, (error, count), good in zip(given, results, met, strict=True):
            rows.append([row.name, row.variant, f"{error:.1e}", count, row.evaluations, verdict(good)])
        if table == 3:
            cells = [
                f"{row[3]} / {row[4]}" + ("" if good else " **no**") for row, good in zip(rows[1:], met, strict=True)
            ]
            rows = [["Experiment", "Variant", *(f"n = {n}" for n in spg.SIZES)]]
            rows += [
                [*key, *line] for key, line in zip(spg.BY_SIZE, np.reshape(cells, (-1, len(spg.SIZES))), strict=True)
            ]
        publish(f"spg-{table}", rows, met)


def check_claims() -> None:
    for marker, method, option, choices, forms in [
        (
            "halves",
            "full-low",
            "iterations",
            ("both", "full", "low"),
            ("smooth", "kinked", "noisy", "bounds", "linear"),
        ),
        ("polls", "dspfd", "poll", ("subspace", "subset", "all"), ("smooth", "bounds", "linear")),
    ]:
        variants: dict[str, Any] = {f'`{option}="{choice}"`': {"method": method, option: choice} for choice in choices}
        solvers = {name: partial(ours, **options) for name, options in variants.items()}
        trials = run_all(solvers, [case for form in forms for case in cases(form)])
        report.publish(PAGE, marker, report.table(score_table(trials)))


if __name__ == "__main__":
    parts = {"price": reproduce_price, "spg": reproduce_spg, "claims": check_claims}
    for part in sys.argv[1:] or parts:
        parts[part]()
