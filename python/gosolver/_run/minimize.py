"""The drop-in for `scipy.optimize.minimize`."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from functools import partial
from typing import Any, cast

from numpy.typing import ArrayLike
from scipy import optimize

from .. import _core
from .._base.greenlets import sole_greenlet
from .._base.warn import warn
from .._declared import HELP, Options
from .._input.options import method_name, parse_options, take_flag
from .._input.parse import BoundsLike, Constraints
from .._input.start import with_start
from .._input.variables import Start, parse_variables
from .._show.display import Display
from .._workers.choice import engine_for
from .._workers.engine import Serial
from .objective import Batches, Objective, connect_serial
from .progress import Progress
from .result import Result, pass_on_warnings
from .setup import Setup


def minimize(
    fun: Callable[..., Any],
    x0: Start | None,
    args: Any = (),
    method: str | Callable[..., Result] | None = None,
    jac: Any = None,
    hess: Any = None,
    hessp: Any = None,
    bounds: BoundsLike = None,
    constraints: Constraints = (),
    tol: float | None = None,
    callback: Callable[..., object] | None = None,
    options: Options | Mapping[str, Any] | None = None,
    *,
    integrality: ArrayLike | None = None,
) -> Result:
    """Minimize fun(x, *args) from x0, without derivatives. The arguments are those of `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable
        Returns one number. NaN or +inf marks a failed evaluation, from which the solver steps back.
        It is never called outside the bounds, the linear constraints and the convex sets.
    x0 : array_like, shape (n,), or mapping
        The start, which is projected if it is infeasible. A mapping gives each name a number, a Real, an Integer or a
        Choice. Every function then gets a dict, and the result has it as params. With the method "global" and finite
        bounds it may be None.
    args : tuple
        Further arguments of fun.
    method : str or callable, optional
        One of the methods below, of which the first is the default. A callable is called as SciPy calls it.
    jac, hess, hessp : optional
        Not used, with a warning. With jac=True, fun returns a pair, and its first member is taken.
    bounds : Bounds or sequence of (low, high), optional
        None, an infinity or 1e20 means no bound.
    constraints : one or several
        LinearConstraint, NonlinearConstraint, SciPy's dicts, Bounds, Ball, Ellipsoid and ConvexSet, in any mix.
    tol : float, optional
        Sets the option xtol.
    callback : callable, optional
        Called after each iteration, as callback(x), callback(intermediate_result) or callback(x, state).
        It may raise StopIteration.
    options : dict, optional
        Any of those below. SciPy's xatol, fatol, maxfun, rhobeg, catol, initial_tr_radius and final_tr_radius work too.
    integrality : bool or array_like, optional
        Which variables of an array x0 are whole.

    Returns
    -------
    Result
        An OptimizeResult with the best feasible point evaluated. An exception from user code, KeyboardInterrupt too,
        comes out unchanged, with the result so far as its attribute partial_result.

    Options that Python adds
    ------------------------
    known: Evaluations made earlier, as (X, f), (X, f, c) or the history of a result. They cost nothing.
    vectorized: Give fun a whole batch, of shape (k, n), for which it returns k values.
    return_all: List the start and the best point after each iteration in the result's allvecs.
    workers: A number of processes, an Executor, a map-like callable or a Dask client.
    """
    if not callable(fun):
        raise TypeError(f"fun is {fun!r}, but must be callable")
    if callable(method):
        if isinstance(x0, Mapping) or integrality is not None:
            raise ValueError("a callable method takes neither a mapping as x0 nor integrality; give its name")
        scipy_minimize = cast("Callable[..., Result]", optimize.minimize)
        return scipy_minimize(fun, x0, args, method, jac, hess, hessp, bounds, constraints, tol, callback, options)
    name = method_name(method)
    x0, bounds = with_start(x0, bounds, name, integrality)
    settings = parse_options(name, options, tol)
    _warn_of_derivatives(name, jac, hess, hessp)
    progress = Progress(callback, take_flag(settings, "return_all"))
    disp = take_flag(settings, "disp")
    vectorized = take_flag(settings, "vectorized")
    with sole_greenlet(), closing(engine_for(settings, vectorized)) as engine:
        setup = Setup(parse_variables(x0, integrality), name, bounds, constraints, settings)
        fun = setup.space.wrap(fun)
        setup.require_functions()
        objective = Objective(fun, args if isinstance(args, tuple) else (args,), jac is True, setup.nonlinear)
        engine.carry(objective)
        handle = setup.handle(partial(engine.call, Objective.probe))
        if isinstance(engine, Serial) and not (vectorized or engine.eager):
            objective.function = progress.counting(fun) if disp else fun
            connect_serial(handle, setup, objective)
        else:
            handle.set_batch(Batches(handle, setup, engine, vectorized, progress.count))
        if disp:
            progress.display = Display(settings, setup.problem.x0.size)
        return run(handle, setup, progress)


minimize.__doc__ = minimize.__doc__ and f"{inspect.cleandoc(minimize.__doc__)}\n{HELP}"


def run(handle: _core.Handle, setup: Setup, progress: Progress) -> Result:
    """Run a handle that has its objective, and free it."""
    progress.space = setup.space
    if progress.needed:
        handle.set_progress(progress)
    try:
        setup.run(handle)
        result = setup.result(handle)
        pass_on_warnings(handle)
    except BaseException as error:
        setup.attach_result(error, handle)
        with suppress(RuntimeError, Warning):  # a run that never began, or warnings that are set to raise
            pass_on_warnings(handle)
        progress.close(vars(error).get("partial_result"))
        raise
    finally:
        handle.free()  # a traceback or a cycle through a callback would keep the history in memory twice
    if result.reason == "callback":  # SciPy's words, which programs match, in place of the first sentence
        result.message = "`callback` raised `StopIteration`." + result.message.partition(".")[2]
    if progress.points is not None:
        result["allvecs"] = [setup.problem.x0.copy(), *progress.points]
    progress.close(result)
    return result


def _warn_of_derivatives(method: str, jac: Any, hess: Any, hessp: Any) -> None:
    for given, words in (
        (jac is not None and jac is not False, "gradient information (jac)"),
        (hess is not None, "Hessian information (hess)"),
        (hessp is not None, "Hessian-vector product information (hessp)"),
    ):
        if given:
            warn(f"Method {method} does not use {words}.", RuntimeWarning)
