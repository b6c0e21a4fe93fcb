"""Tables 1 to 3 of Price (2017)."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import gosolver

from . import functions as fn
from .problems import Function, Vector


def squares(r: Callable[[Vector], Any]) -> Function:
    return lambda x: float(np.square(r(x)).sum())


def absolute(r: Callable[[Vector], Any]) -> Function:
    return lambda x: float(np.abs(r(x)).sum())


def sum_of_max(pieces: Callable[[Vector, Vector], Any]) -> Function:
    return lambda x: float(np.maximum.reduce(pieces(x[:-1], x[1:])).sum())


def max_of_sums(pieces: Callable[[Vector, Vector], Any]) -> Function:
    return lambda x: float(max(piece.sum() for piece in pieces(x[:-1], x[1:])))


class Row(NamedTuple):
    name: str
    fun: Function
    x0: Any  # or n, for a random start in [0, 10]^n
    least: float
    error: float  # the paper's, or the precision to which it prints the value
    evaluations: int
    without_search: int = 0
    gradient_tol: float = 1e-5


def solve(table: int, index: int, seed: int, search: bool) -> tuple[float, int]:
    """Return the error and the evaluations of one run."""
    row = TABLES[table][index]
    x0 = np.random.default_rng(seed).uniform(0, 10, row.x0) if isinstance(row.x0, int) else row.x0
    options: Any = {"seed": seed, "maxfev": 10**6, "gradient_tol": row.gradient_tol, "direction_search": search}
    with np.errstate(all="ignore"):
        result = gosolver.minimize(row.fun, x0, method="nsqn", options=options | {"max_history": 1000})
    return max(0, result.fun - row.least), result.nfev


SMOOTH = [
    Row("Rosenbrock", squares(fn.rosenbrock), [-1.2, 1], 0, 5.7e-19, 255, 199),
    Row("Freudenstein and Roth", squares(fn.freudenstein), [0.5, -2], 48.984253, 1e-6, 107, 79),
    Row("Powell badly scaled", squares(fn.powell_scaled), [0, 1], 0, 2.5e-29, 1075, 906, 1e-8),
    Row("Brown badly scaled", squares(fn.brown), [1, 1], 0, 0, 201, 145),
    Row("Beale", squares(fn.beale), [1, 1], 0, 3.5e-22, 160, 104),
    Row("Jennrich and Sampson", squares(fn.jennrich), [0.3, 0.4], 124.362, 1e-3, 209, 128),
    Row("Helical valley", squares(fn.helical), [-1, 0, 0], 0, 8e-20, 276, 212),
    Row("Bard", squares(fn.bard), [1, 1, 1], 0.00821487, 1e-8, 200, 168),
    Row("Gaussian", squares(fn.gaussian), [0.4, 1, 0], 1.12793e-8, 1e-13, 81, 49),
    Row("Meyer", squares(fn.meyer), [0.02, 4000, 250], 87.945855, 1e-6, 5537, 4024),
    Row("Gulf research", squares(fn.gulf), [5, 2.5, 0.15], 0, 7.6e-18, 402, 370),
    Row("Box", squares(fn.box), [0, 10, 20], 0, 1.1e-16, 366, 334),
    Row("Powell singular", squares(fn.powell), [3, -1, 0, 1], 0, 3.4e-14, 450, 378),
    Row("Wood", squares(fn.wood), [-3, -1, -3, -1], 0, 1.1e-18, 862, 790),
    Row("Kowalik and Osborne", squares(fn.kowalik), [0.25, 0.39, 0.415, 0.39], 3.07505e-4, 1e-9, 223, 187),
    Row("Brown and Dennis", squares(fn.brown_dennis), [25, 5, -5, -1], 85822.2, 0.1, 362, 290, 1e-4),
    Row("Osborne 1", squares(fn.osborne1), [0.5, 1.5, -1, 0.01, 0.02], 5.46489e-5, 1e-10, 873, 753),
    Row("Biggs EXP6", squares(fn.biggs), [1, 2, 1, 1, 1, 1], 0, 5.65e-3, 388, 388),
    Row(
        "Osborne 2", squares(fn.osborne2), [1.3, 0.65, 0.65, 0.7, 0.6, 3, 5, 7, 2, 4.5, 5.5], 0.0401377, 1e-7, 875, 811
    ),
    Row("Penalty I, n = 4", squares(fn.penalty), fn.count(4), 2.24997e-5, 1e-10, 1155, 1192, 1e-6),
    Row("Penalty I, n = 10", squares(fn.penalty), fn.count(10), 7.08765e-5, 1e-10, 3741, 2285, 1e-8),
    Row("Broyden tridiagonal", squares(fn.broyden), [-1] * 10, 0, 1.6e-15, 583, 463),
    Row("Variably dimensioned", squares(fn.variably), 1 - fn.count(10) / 10, 0, 1.6e-20, 1931, 1811),
    Row("Trigonometric", squares(fn.trigonometric), [0.2] * 5, 0, 2.5e-14, 275, 275),
]
KINKED = [
    Row("Rosenbrock", absolute(fn.rosenbrock), [-1.2, 1], 0, 6.9e-7, 3605),
    Row("Brown", absolute(fn.brown), [1, 1], 0, 4.3e-13, 853),
    Row("Beale", absolute(fn.beale), [1, 1], 0, 2.8e-11, 3227),
    Row("Helical valley", absolute(fn.helical), [-1, 0, 0], 0, 5.6e-3, 9594),
    Row("Gulf research", absolute(fn.gulf), [5, 2.5, 0.15], 0, 4.5e-9, 4140),
    Row("Powell singular", absolute(fn.powell), [3, -1, 0, 1], 0, 1.2e-7, 4703),
    Row("Trigonometric", absolute(fn.trigonometric), [0.2] * 5, 0, 2e-7, 5056),
    Row("Variably dimensioned", absolute(fn.variably), 1 - fn.count(8) / 8, 0, 2.2e-6, 7223),
]
CHAINED = [
    Row(f"{name}, n = {n}", fun, n, per_link * (n - 1), error, evaluations)
    for name, fun, per_link, figures in [
        ("Chained LQ", sum_of_max(fn.lq), -(2**0.5), [(5.5e-11, 8092), (1.2e-10, 17479), (5.7e-10, 63890)]),
        ("Chained CB3 I", sum_of_max(fn.cb3), 2, [(3.3e-10, 7772), (5.6e-10, 16843), (1.3e-9, 63634)]),
        ("Chained CB3 II", max_of_sums(fn.cb3), 2, [(1.5e-4, 9188), (1.4e-4, 17213), (1.6e-4, 36280)]),
        ("Crescent I", max_of_sums(fn.crescent), 0, [(1.8e-7, 7731), (4.8e-7, 10654), (2.2e-7, 21776)]),
        ("Crescent II", sum_of_max(fn.crescent), 0, [(6.7e-7, 11673), (5.5e-7, 21373), (2.3e-6, 53968)]),
    ]
    for n, (error, evaluations) in zip((10, 20, 50), figures, strict=True)
]
TABLES = {1: SMOOTH, 2: KINKED, 3: CHAINED}
