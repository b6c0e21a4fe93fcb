"""The drop-in for `scipy.optimize.least_squares`."""

from collections.abc import Callable, Mapping
from contextlib import closing
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from .._base.failure import Failure
from .._base.greenlets import sole_greenlet
from .._base.types import Array, Workers
from .._base.warn import warn
from .._declared import Options
from .._input.options import method_name, parse_options, take_flag
from .._input.parse import Constraints
from .._input.residuals import Loss
from .._input.start import with_start
from .._input.variables import Start, parse_variables
from .._run.minimize import run
from .._run.objective import Batches, Objective
from .._run.progress import Progress
from .._run.result import Fit
from .._run.setup import Setup
from .._show.describe import distance_outside
from .._show.display import Display
from .._workers.choice import engine_for
from .._workers.engine import Engine, Serial
from .fingerprint import fingerprint, settle
from .serial import connect_serial

SCIPY_METHODS = ("trf", "dogbox", "lm")
UNBOUNDED = (-np.inf, np.inf)


def least_squares(
    fun: Callable[..., Any],
    x0: Start | None,
    jac: Any = "2-point",
    bounds: Bounds | tuple[Any, Any] | None = UNBOUNDED,
    method: str | None = None,
    ftol: float | None = None,
    xtol: float | None = None,
    gtol: float | None = None,
    x_scale: Any = None,
    loss: Loss = "linear",
    f_scale: float = 1.0,
    diff_step: Any = None,
    tr_solver: Any = None,
    tr_options: Any = None,
    jac_sparsity: Any = None,
    max_nfev: int | None = None,
    verbose: int = 0,
    args: Any = (),
    kwargs: Mapping[str, Any] | None = None,
    callback: Callable[..., object] | None = None,
    workers: Workers | None = None,
    *,
    constraints: Constraints = (),
    integrality: ArrayLike | None = None,
    options: Options | Mapping[str, Any] | None = None,
) -> Fit:
    """Minimize a loss of the residuals fun(x, *args, **kwargs). The arguments are those of SciPy's `least_squares`.

    Parameters
    ----------
    fun : callable
        Returns a vector of residuals, as many each time. One that is NaN or infinite fails the evaluation.
        It is never called outside the bounds, the linear constraints and the convex sets.
    x0 : array_like, shape (n,), or mapping
        The start, which is projected if it is infeasible. A mapping declares variables by name, as for `minimize`.
    bounds : Bounds or (lower, upper), optional
        Each side is a number, or one for each variable.
    method : str, optional
        As for `minimize`. SciPy's "trf", "dogbox" and "lm" mean the default, which models the residuals, as the
        local runs of "global" do. With that and finite bounds, x0 may be None.
    ftol, xtol, max_nfev, workers : optional
        Set the options ftol, xtol, maxfev and workers. max_nfev counts every call of fun.
    loss : str or callable
        SciPy's "linear", "soft_l1", "huber", "cauchy" and "arctan", or its callable. With "l1" the cost is the sum of
        the residuals' magnitudes, and with "max" the largest.
    f_scale : float
        The size of residual from which a robust loss gives way.
    verbose : int
        Above 0, sets the option disp.
    callback : callable, optional
        Called after each iteration, as callback(x) or callback(intermediate_result). It may raise StopIteration.
    jac, gtol, x_scale, diff_step, tr_solver, tr_options, jac_sparsity : optional
        Have no effect. A callable jac draws a warning.
    constraints, integrality, options : optional
        As for `minimize`. The option known takes rows of residuals in place of f, and noise is that of one residual.

    Returns
    -------
    Fit
        SciPy's fields, those of `Result`, and stderr and covariance. It prints as a report. An exception from user code
        comes out unchanged, with the result so far as its attribute partial_result.
    """
    if not callable(fun):
        raise TypeError(f"fun is {fun!r}, but must be callable")
    name = method_name(None if isinstance(method, str) and method.lower() in SCIPY_METHODS else method)
    x0, limits = with_start(x0, as_bounds(bounds), name, integrality)
    if callable(jac):
        warn(f"Method {name} does not use the Jacobian (jac).", RuntimeWarning)
    if verbose not in (0, 1, 2):
        raise ValueError("`verbose` must be in [0, 1, 2].")
    own = {"ftol": ftol, "xtol": xtol, "maxfev": max_nfev, "workers": workers, "disp": verbose or None}
    settings = parse_options(name, own) | parse_options(name, options)
    args = tuple(args) if isinstance(args, tuple | list) else (args,)
    function = partial(fun, **kwargs) if kwargs else fun
    progress = Progress(callback, take_flag(settings, "return_all"))
    disp, vectorized = take_flag(settings, "disp"), take_flag(settings, "vectorized")
    with sole_greenlet(), closing(engine_for(settings, vectorized)) as engine:
        setup = Setup(parse_variables(x0, integrality), name, limits, constraints, settings, (loss, f_scale))
        setup.require_functions()
        setup.names = getattr(fun, "parameter_names", ())
        objective = Objective(setup.space.wrap(function), args, False, setup.nonlinear, fit=True)
        engine.carry(objective)
        if "checkpoint" in settings and "checkpoint_data" not in settings:
            again = partial(_again, engine, setup, vectorized)
            mine = fingerprint(function, *args)
            setup.options["checkpoint_data"] = settle(mine, settings["checkpoint"], setup.problem, again)
        handle = setup.handle(partial(engine.call, Objective.probe))
        if isinstance(engine, Serial) and not (vectorized or engine.eager):
            objective.function = progress.counting(objective.function) if disp else objective.function
            connect_serial(handle, setup, objective)
        else:
            handle.set_batch(Batches(handle, setup, engine, vectorized, progress.count))
        progress.fit = handle
        if disp:
            progress.display = Display(settings, setup.problem.x0.size)
        return cast("Fit", run(handle, setup, progress))


def as_bounds(bounds: Any) -> Bounds | None:
    """Return a fit's bounds, which are (lower, upper), as `minimize` takes them."""
    if bounds is UNBOUNDED:
        return None
    if bounds is None or isinstance(bounds, Bounds):
        return bounds
    if not np.iterable(bounds) or len(sides := list(bounds)) != 2:
        raise ValueError("`bounds` must contain 2 elements: (lower, upper), and not a pair for each variable.")
    given = Bounds()
    given.lb, given.ub = sides  # unchecked, so that the errors are those of minimize
    return given


def _again(engine: Engine, setup: Setup, vectorized: bool, x: Array) -> Array | None:
    """Return the residuals at a point of a checkpoint, or None if this run must not or cannot have them."""
    if setup.projections or distance_outside(setup.problem, x[None])[0] > 1e-10:
        return None
    if not setup.space.allows(x, setup.problem.bounds.lower):
        return None
    outcome = engine.call(partial(Objective.residuals, vectorized=vectorized), x)
    if isinstance(outcome, Failure) and not setup.errors.skips(outcome):
        raise outcome.error
    return None if isinstance(outcome, Failure) else cast("Array", outcome)
