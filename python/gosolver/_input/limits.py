"""Gathers the limits of several constraints."""

import numpy as np

from .._data.problem import Limits
from .._declared import NO_LIMIT


def join(parts: list[Limits]) -> Limits:
    """Return the limits of all parts, one after the other, with infinities for the huge ones that mean none."""
    if not parts:
        return Limits(np.empty(0), np.empty(0))
    lower, upper = (np.concatenate([np.empty(0), *(part[side] for part in parts)]) for side in (0, 1))
    ranged = lower < upper
    lower[ranged & (lower <= -NO_LIMIT)], upper[ranged & (upper >= NO_LIMIT)] = -np.inf, np.inf
    return Limits(lower, upper)
