"""Evaluates a fit in the calling thread, with as little as possible between the solver and the function."""

from collections.abc import Callable

import numpy as np

from .. import _core
from .._base.types import Array
from .._input.residuals import residual_bytes
from .._run.objective import Objective
from .._run.setup import Setup

ITEM_BYTES = 8  # of an id, and of a float
FAILED = np.float64(np.nan).tobytes()


def serial_batches(handle: _core.Handle, setup: Setup, objective: Objective) -> Callable[[bytes, bytes], bool]:
    """Return a batch callback that evaluates one point after another."""
    n, m = setup.problem.x0.size, setup.problem.nonlinear.lower.size
    function, args, nonlinear, tell = objective.function, objective.args, objective.nonlinear, handle.tell_residuals
    size = n * ITEM_BYTES
    scratch = bytearray(size)
    point = np.frombuffer(scratch)  # to copy one array is quicker than to make a new one of bytes

    def at_point(x: Array) -> tuple[bytes, bytes]:
        residuals = residual_bytes(function(x.copy(), *args))
        return residuals, nonlinear.values(x.copy()).tobytes() if nonlinear.members else b""

    evaluate = setup.errors.guard(at_point, (FAILED, FAILED * m))

    def batch(points: bytes, ids: bytes) -> bool:
        for i in range(len(ids) // ITEM_BYTES):
            if i > 0 and handle.stopping():
                break
            scratch[:] = points[i * size : (i + 1) * size]
            residuals, c = evaluate(point)
            tell(len(residuals) // ITEM_BYTES, m, ids[i * ITEM_BYTES : (i + 1) * ITEM_BYTES], residuals, c)
        return False

    return batch
