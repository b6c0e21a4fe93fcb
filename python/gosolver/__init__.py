"""Minimize a function that can only be evaluated: a simulation, a calibration, an experiment.

`minimize` stands in for `scipy.optimize.minimize`, `method` runs the solver inside SciPy's own drivers, and `Session`
serves evaluations that happen elsewhere. `plot` draws a run, and `compare` tries several methods on your problem.
"""

from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from . import plot
from ._compare import compare
from ._comparison import Comparison
from ._core import VERSION as __version__
from ._declared import Options
from ._history import History
from ._method import method
from ._minimize import minimize
from ._result import Result, load
from ._session import Session
from ._sets import Ball, ConvexSet, Ellipsoid

__all__ = [
    "Ball",
    "Bounds",
    "Comparison",
    "ConvexSet",
    "Ellipsoid",
    "History",
    "LinearConstraint",
    "NonlinearConstraint",
    "Options",
    "Result",
    "Session",
    "__version__",
    "compare",
    "load",
    "method",
    "minimize",
    "plot",
]
