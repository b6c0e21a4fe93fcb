"""Reads what a fit is given: its loss, and residuals."""

import math
import numbers
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.numbers import NotANumberError, from_bytes, measured, real_array
from .._base.types import Array

Loss: TypeAlias = str | Callable[[Array], ArrayLike]

FLOAT = np.dtype(np.float64)


def write_loss(handle: _core.Handle, loss: Loss, f_scale: float) -> None:
    if not isinstance(f_scale, numbers.Real) or not 0 < f_scale < math.inf:
        raise ValueError(f"f_scale is {f_scale!r}, but must be a positive number")
    if callable(loss):
        handle.set_loss_function(partial(_rho, loss), f_scale)
    elif isinstance(loss, str) and loss:
        handle.set_loss(loss, f_scale)
    else:
        raise ValueError(f"loss is {loss!r}, but must be a name or a function")


def _rho(loss: Callable[[Array], ArrayLike], data: bytes) -> bytes:
    z = from_bytes(data)
    rho = real_array("the value of loss", loss(z))
    if rho.shape != (3, z.size):
        raise ValueError(f"The return value of `loss` callable has wrong shape: {rho.shape}, not {(3, z.size)}.")
    return rho.tobytes()


def residual_vector(value: Any) -> Array:
    """Return what the function of a fit returned as a vector of its own."""
    plain = type(value) is np.ndarray and value.dtype == np.float64
    array: Array = value.copy() if plain else measured("the value of the residual function", value)
    if array.ndim > 1:
        raise NotANumberError(f"`fun` must return at most 1-d array_like. f0.shape: {array.shape}. Use .ravel().")
    if array.size == 0:
        raise NotANumberError("the residual function returned no residuals; return NaN for a failed evaluation")
    return array.ravel()


def residual_bytes(value: Any) -> bytes:
    """Return the bytes of residual_vector(value), which a plain vector gives without a copy in between."""
    plain = type(value) is np.ndarray and value.dtype is FLOAT and value.ndim == 1 and value.size
    return (value if plain else residual_vector(value)).tobytes()


def residual_rows(name: str, given: Any, count: int | None = None) -> Array:
    """Return a row of residuals for each of count points. A single NaN may stand for the row of a failure."""
    if isinstance(given, list | tuple) and any(np.ndim(row) for row in given):
        rows = [np.atleast_1d(measured(name, row)) for row in given]
        shapes = sorted({row.shape for row in rows if row.size and np.isfinite(row).all()}) or [(1,)]
        if len(shapes) > 1:
            raise ValueError(f"{name} has rows of the shapes {shapes[0]} and {shapes[1]}, but all must have one length")
        given = [row if row.shape == shapes[0] else np.full(shapes[0], np.nan) for row in rows]
    array = measured(name, given)
    if array.ndim < 2:
        array = array.reshape(-1, 1) if count == array.size else array.reshape(1, -1)
    if array.ndim > 2 or count not in (None, len(array)):
        raise ValueError(
            f"{name} has the shape {array.shape}, but must have a row of residuals for each of {count} points"
        )
    return array
