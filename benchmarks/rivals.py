"""Other solvers, each with its defaults, except for tolerances so tight that they seldom stop it before the budget."""

import contextlib

import cma
import nlopt
import numpy as np
import PyNomad
from scipy import optimize

from .problems import Function, Problem, Vector


def _limits(problem: Problem) -> tuple[Vector, Vector]:
    wide = np.full(problem.x0.size, np.inf)
    return (-wide, wide) if problem.bounds is None else (np.array(problem.bounds.lb), np.array(problem.bounds.ub))


def _finite(fun: Function) -> Function:
    """Turn failures into a large value, for a solver that only ranks values but can't rank NaN."""
    return lambda x: float(np.nan_to_num(fun(x), nan=1e300, posinf=1e300))


def cobyqa(fun: Function, problem: Problem) -> None:
    options = {"maxfev": problem.budget, "final_tr_radius": 1e-10}
    optimize.minimize(fun, problem.x0, method="COBYQA", bounds=problem.bounds, options=options)  # type: ignore[call-overload]


def nelder_mead(fun: Function, problem: Problem) -> None:
    options = {"maxfev": problem.budget, "xatol": 1e-12, "fatol": 0}
    optimize.minimize(_finite(fun), problem.x0, method="Nelder-Mead", bounds=problem.bounds, options=options)  # type: ignore[call-overload]


def scipy_default(fun: Function, problem: Problem) -> None:
    optimize.minimize(fun, problem.x0, bounds=problem.bounds, tol=1e-14)


def bobyqa(fun: Function, problem: Problem) -> None:
    solver, (lower, upper) = nlopt.opt(nlopt.LN_BOBYQA, problem.x0.size), _limits(problem)
    solver.set_min_objective(lambda x, _: fun(x))
    solver.set_lower_bounds(lower)
    solver.set_upper_bounds(upper)
    solver.set_maxeval(problem.budget)
    with contextlib.suppress(nlopt.RoundoffLimited, nlopt.runtime_error):
        solver.optimize(problem.x0)


def cma_es(fun: Function, problem: Problem) -> None:
    lower, upper = _limits(problem)
    spreads = np.minimum(0.3 * np.maximum(1, abs(problem.x0)), (upper - lower) / 4)
    options = {"bounds": [lower, upper], "CMA_stds": spreads, "seed": 1, "verbose": -9, "tolfun": 0, "tolx": 1e-12}
    fun(problem.x0)
    cma.CMAEvolutionStrategy(problem.x0, 1, options).optimize(_finite(fun))


def nomad(fun: Function, problem: Problem) -> None:
    def evaluate(point: PyNomad.PyNomadEvalPoint) -> bool:
        f = fun(np.array([point.get_coord(i) for i in range(point.size())]))
        point.setBBO(repr(f).encode())
        return bool(np.isfinite(f))

    settings = [
        f"DIMENSION {problem.x0.size}",
        "BB_OUTPUT_TYPE OBJ",
        f"MAX_BB_EVAL {problem.budget}",
        "DISPLAY_DEGREE 0",
    ]
    for side, limits in zip(("LOWER", "UPPER"), _limits(problem), strict=True):
        settings.append(f"{side}_BOUND ( {' '.join(str(v) if np.isfinite(v) else '-' for v in limits)} )")
    PyNomad.optimize(evaluate, list(problem.x0), [], [], settings)


# Each with the package whose version it depends on.
RIVALS = {
    "COBYQA": (cobyqa, "scipy"),
    "BOBYQA": (bobyqa, "nlopt"),
    "NOMAD": (nomad, "PyNomadBBO"),
    "CMA-ES": (cma_es, "cma"),
    "Nelder-Mead": (nelder_mead, "scipy"),
    "SciPy's default": (scipy_default, "scipy"),
}
