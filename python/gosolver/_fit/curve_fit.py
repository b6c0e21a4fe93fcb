"""The drop-in for `scipy.optimize.curve_fit`."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.optimize import Bounds

from .._base.numbers import measured, real_array
from .._base.types import Array
from .._base.warn import warn
from .._declared import Options
from .._input.parse import Constraints, parse_bounds, parse_x0
from .._run.result import Fit
from .least_squares import as_bounds, least_squares

MINPACK = ("epsfcn", "factor", "diag", "col_deriv")  # arguments of SciPy's leastsq, which tune only its algebra


def curve_fit(
    f: Callable[..., Any],
    xdata: Any,
    ydata: ArrayLike,
    p0: ArrayLike | Mapping[str, Any] | None = None,
    sigma: ArrayLike | None = None,
    absolute_sigma: bool = False,
    check_finite: bool | None = None,
    bounds: Bounds | tuple[Any, Any] | None = (-np.inf, np.inf),
    method: str | None = None,
    jac: Any = None,
    *,
    full_output: bool = False,
    nan_policy: str | None = None,
    constraints: Constraints = (),
    integrality: ArrayLike | None = None,
    options: Options | Mapping[str, Any] | None = None,
    **kwargs: Any,
) -> tuple[Any, ...]:
    """Fit f(xdata, *params) to ydata. The arguments are those of SciPy's `curve_fit`.

    Parameters
    ----------
    p0 : array_like or mapping, optional
        The start. By default 1 for each of f's parameters after the first, or a point within the bounds.
        A mapping declares variables as for `minimize`, and f gets them by keyword.
    sigma : array_like, optional
        The standard deviation of ydata, that of each value, or their covariance matrix.
    absolute_sigma : bool
        Take sigma as it stands. By default the covariance is scaled to the scatter of the residuals.
    nan_policy : {None, "raise", "omit"}
        With "omit", data that are NaN are left out.
    bounds, method, jac, constraints, integrality, options, **kwargs : optional
        As for `least_squares`. maxfev stands for max_nfev.

    Returns
    -------
    popt, pcov : arrays
        The parameters and their covariance, which is infinite for those that the data do not determine.
    infodict, mesg, ier : with full_output
        As in SciPy. infodict has "nfev", "fvec" and "fit", the whole `Fit`, which prints as a report.

    Raises
    ------
    RuntimeError
        If the run ends without success. Its attribute partial_result holds the fit so far.
    """
    if not callable(f):
        raise TypeError(f"f is {f!r}, but must be callable")
    if "args" in kwargs:
        raise ValueError("'args' is not a supported keyword argument.")
    if isinstance(options, Mapping) and options.get("vectorized"):
        raise ValueError("option vectorized is not for curve_fit, whose model takes one set of parameters")
    names = _names(f)
    start = _start(len(names), bounds) if p0 is None else p0 if isinstance(p0, Mapping) else parse_x0(p0)
    xdata, y, deviations = _data(xdata, ydata, sigma, check_finite, nan_policy)
    misfit = Misfit(f, xdata, y, _root(deviations, y.size), names[: len(start)])
    if "maxfev" in kwargs:
        kwargs.setdefault("max_nfev", kwargs.pop("maxfev") or None)
    kwargs = {name: value for name, value in kwargs.items() if name not in MINPACK}
    if absolute_sigma and isinstance(options, Mapping | None):  # least_squares names any other type
        options = {**(options or {}), "absolute_sigma": True}
    fit = least_squares(
        misfit, start, jac, bounds, method, constraints=constraints, integrality=integrality, options=options, **kwargs
    )
    _check(fit)
    if full_output:
        return fit.x, fit.covariance, {"nfev": fit.nfev, "fvec": fit.fun, "fit": fit}, fit.message, fit.status
    return fit.x, fit.covariance


@dataclass
class Misfit:
    """The weighted residuals of a model. It pickles if the model does."""

    model: Callable[..., Any]
    xdata: Any
    ydata: Array
    root: Array | None  # of the data's variances, or the Cholesky factor of their covariance
    parameter_names: tuple[str, ...]

    def __call__(self, x: Array | dict[str, Any]) -> Array:
        value = self.model(self.xdata, **x) if isinstance(x, dict) else self.model(self.xdata, *x)
        values = measured("the model's value", value)
        if values.shape != self.ydata.shape and values.size != 1:
            raise ValueError(f"the model returned the shape {values.shape}, but ydata has {self.ydata.shape}")
        residuals = (values - self.ydata).ravel()
        if self.root is None:
            return residuals
        if self.root.ndim < 2:
            return residuals / self.root
        return np.asarray(linalg.solve_triangular(self.root, residuals, lower=True, check_finite=False), float)


def _names(f: Callable[..., Any]) -> tuple[str, ...]:
    try:
        parameters = inspect.signature(f).parameters.values()
    except (TypeError, ValueError, NameError):  # a built-in, or an annotation that cannot be resolved
        return ()
    return tuple(p.name for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD))[1:]


def _start(n: int, bounds: Any) -> Array:
    """Return SciPy's start: the middle of two bounds, 1 inside a single one, and otherwise 1."""
    if n == 0:
        raise ValueError("Unable to determine number of fit parameters. Give p0.")
    lower, upper = parse_bounds(as_bounds(bounds), n)
    below, above = np.isfinite(lower), np.isfinite(upper)
    with np.errstate(invalid="ignore"):
        return np.select([below & above, below, above], [(lower + upper) / 2, lower + 1, upper - 1], 1.0)


def _data(
    xdata: Any, ydata: ArrayLike, sigma: ArrayLike | None, check_finite: bool | None, nan_policy: str | None
) -> tuple[Any, Array, Array | None]:
    """Return the data that take part. xdata becomes an array only if it is a list, a tuple or an array."""
    if nan_policy not in (None, "raise", "omit"):
        raise ValueError(f"nan_policy is {nan_policy!r}, but must be None, 'raise' or 'omit'")
    y = np.atleast_1d(real_array("ydata", ydata))
    if numeric := isinstance(xdata, list | tuple | np.ndarray) or (nan_policy and hasattr(xdata, "__array__")):
        xdata = real_array("xdata", xdata)
    deviations = None if sigma is None else real_array("sigma", sigma)
    if nan_policy == "omit" and not check_finite:
        if not numeric or y.ndim > 1 or xdata.shape[-1:] != y.shape:
            raise ValueError("nan_policy='omit' needs a vector ydata, and an array xdata whose last axis is as long")
        kept = ~np.isnan(y) & ~np.isnan(xdata).reshape(-1, y.size).any(axis=0)
        if deviations is not None and deviations.shape in (y.shape, 2 * y.shape):
            deviations = deviations[np.ix_(*[kept] * deviations.ndim)]
        xdata, y = xdata[..., kept], y[kept]
    checks_x = numeric and (check_finite or check_finite is None or nan_policy == "raise")
    for name, values in (("ydata", y), ("xdata", xdata if checks_x else 0)):
        if not np.isfinite(values).all():
            raise ValueError(f"{name}: array must not contain infs or NaNs. nan_policy='omit' leaves NaNs out.")
    if y.size == 0:
        raise ValueError("`ydata` must not be empty!")
    return xdata, y, deviations


def _root(sigma: Array | None, m: int) -> Array | None:
    if sigma is None:
        return None
    if sigma.size == 1 or sigma.shape == (m,):
        if not ((sigma > 0) & np.isfinite(sigma)).all():
            raise ValueError("`sigma` must be positive and finite.")
        return sigma.ravel()
    if sigma.shape != (m, m):
        raise ValueError(f"`sigma` has incorrect shape: {sigma.shape}, where {(m,)} or {(m, m)} is needed.")
    try:
        return np.asarray(linalg.cholesky(sigma, lower=True), float)
    except linalg.LinAlgError:
        raise ValueError("`sigma` must be positive definite.") from None


def _check(fit: Fit) -> None:
    if not fit.success:
        error = RuntimeError(f"Optimal parameters not found: {fit.message}")
        vars(error)["partial_result"] = fit
        raise error
    if loose := [name for name, value in zip(fit.names, fit.undetermined, strict=True) if value]:
        warn(f"Covariance of the parameters could not be estimated: the data do not determine {', '.join(loose)}")
    elif not np.isfinite(fit.covariance).all():
        warn("Covariance of the parameters could not be estimated")
