"""Evaluates a fit in the calling thread, with as little as possible between the solver and the function."""

import numpy as np

from .. import _core
from .._base.types import Array
from .._input.residuals import residual_bytes
from .._run.objective import Objective
from .._run.setup import Setup

FAILED = np.float64(np.nan).tobytes()


def connect_serial(handle: _core.Handle, setup: Setup, objective: Objective) -> None:
    """Have the extension call the function at one point after another."""
    function, args, nonlinear = objective.function, objective.args, objective.nonlinear
    scratch = bytearray(setup.problem.x0.nbytes)
    copy = np.frombuffer(scratch).copy  # to copy one array is quicker than to make a new one of bytes
    if not (setup.errors.skip or nonlinear.members):
        handle.set_residuals(function, args, scratch, copy, residual_bytes)
        return

    def at_point(x: Array) -> tuple[bytes, bytes]:
        residuals = residual_bytes(function(x.copy(), *args))
        return residuals, nonlinear.values(x).tobytes() if nonlinear.members else b""

    failed = FAILED, FAILED * setup.problem.nonlinear.lower.size
    handle.set_residuals(setup.errors.guard(at_point, failed), (), scratch, copy, None)
