"""A fit in a comparison, where SciPy's `least_squares` can take part."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.optimize

from .._base.types import Array
from .._fit.least_squares import least_squares
from .._input.residuals import Loss, residual_vector
from .trial import TOL, Task

LEAST_SQUARES = ("trf", "dogbox", "lm")
FINEST = 1e-14  # of SciPy's ftol and gtol, which would otherwise stop it short
RHO: dict[str, Callable[[Array], Array]] = {
    "soft_l1": lambda z: 2 * z / (1 + np.sqrt(1 + z)),
    "huber": lambda z: np.where(z <= 1, z, 2 * np.sqrt(z) - 1),
    "cauchy": np.log1p,
    "arctan": np.arctan,
}


def cost(r: Array, loss: Loss, f_scale: float) -> float:
    """Return the cost of residuals, as a fit has it."""
    if not np.isfinite(r).all():
        return np.nan
    with np.errstate(over="ignore"):
        if loss == "linear":
            return float(r @ r / 2)
        if loss in ("l1", "max"):
            return float(np.linalg.norm(r, 1 if loss == "l1" else np.inf))
        z = np.minimum((r / f_scale) ** 2, np.finfo(float).max / 4)
        rho = np.asarray(loss(z))[0] if callable(loss) else RHO[loss](z)
        return float(rho.sum() * f_scale**2 / 2)


class FitTask(Task):
    """A problem whose function returns residuals, and whose value is their cost."""

    def __init__(self, *problem: Any, loss: Loss, f_scale: float, **parts: Any) -> None:
        self.loss: dict[str, Any] = {"loss": loss, "f_scale": f_scale}
        least_squares(lambda _: 0.0, [0], max_nfev=1, **self.loss)  # refuses a bad loss before the first evaluation
        super().__init__(*problem, **parts)

    def _value(self, x: Array) -> Array:
        return residual_vector(self.fun(x, *self.args))

    def _kept(self, value: Array) -> float:
        return cost(value, **self.loss)

    def _ours(self, method: str | None, fun: Callable[[Array], Any], x0: Array, options: dict[str, Any]) -> Any:
        constraints = [*self.shared, *self.kinds.sets, *self.kinds.projections]
        return least_squares(
            fun,
            self._from(x0),
            bounds=self.bounds,
            method=method,
            constraints=constraints,
            options=options,
            **self.loss,
        )

    def _scipys(self, method: Any, fun: Callable[[Array], Any], budget: int) -> str:
        if method not in LEAST_SQUARES or self.declared.space.discrete:
            return super()._scipys(method, lambda x: self._kept(fun(x)), budget)
        if self.shared or self.kinds.sets or self.kinds.projections:
            raise ValueError("it would ignore the constraints")
        given: dict[str, Any] = {"ftol": FINEST, "xtol": TOL, "gtol": FINEST, "max_nfev": 1000 * budget, **self.loss}
        lower, upper = self.kinds.bounds
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = scipy.optimize.least_squares(fun, self.start.copy(), bounds=(lower, upper), method=method, **given)
        return "converged" if result.success else f"stopped: {result.message}"
