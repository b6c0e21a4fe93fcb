"""The start of a global search that was given none."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds

from .._declared import NO_LIMIT
from .parse import BoundsLike, parse_bounds
from .variables import Start


def with_start(
    x0: Start | None, bounds: BoundsLike, method: str, integrality: ArrayLike | None
) -> tuple[Start, BoundsLike]:
    """Return x0, or the middle of the bounds if it is None, and the bounds in a form that can be read again."""
    if x0 is not None:
        return x0, bounds
    if method != "global":
        raise ValueError(f'x0 is None, but method "{method}" needs a start. Only "global" can do without one.')
    if isinstance(bounds, Bounds):
        n = max(np.size(bounds.lb), np.size(bounds.ub))
    else:
        bounds = list(bounds) if bounds is not None and np.iterable(bounds) else []
        n = len(bounds)
    if n == 0:
        raise ValueError("x0 is None, so each variable needs finite bounds, but there are none")
    lower, upper = parse_bounds(bounds, n)
    for i in np.flatnonzero(~(np.maximum(abs(lower), abs(upper)) < NO_LIMIT)):
        raise ValueError(
            f"x0 is None, so the bounds must be finite, but variable {i} has {lower[i]:g} and {upper[i]:g}"
        )
    middle = lower / 2 + upper / 2
    if integrality is not None and np.shape(integrality) in ((), (1,), (n,)):  # another shape is refused later
        middle = np.where(integrality, np.round(middle), middle)
    return middle, Bounds(lower, upper)
