"""CUTEst problems, from the S2MPJ collection in the optiprofiler package, in six forms."""

import zlib
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from optiprofiler.problem_libs.s2mpj import s2mpj_load
from scipy.optimize import Bounds, LinearConstraint

Vector = NDArray[np.float64]
Function = Callable[[Vector], float]

# Systems of equations that are quick to evaluate, one from a family. The objective is a norm of their residuals.
EQUATIONS = (
    "BEALENE BROWNBSNE DANWOOD POWELLBS RSNBRNE ENGVAL2NE GROWTH HATFLDDNE HELIXNE MEYER3NE RAT42 YFITNE BROWNDENE "
    "FREURONE HIMMELBFNE KOWOSBNE DEVGLA2NE QINGNE BIGGS6NE EIGENB EXTROSNBNE VARDIMNE"
)
BOUNDED = "BRANIN CAMEL6 HART6 HIMMELP1 HS2 HS3MOD HS45 HS5 LOGROS MDHOLE OSLBQP PFIT1LS PSPDOC QINGB QUDLIN"
LINEAR = "AVGASA BIGGSC4 BT3 EXPFITA GENHS28 HATFLDH HONG HS21MOD HS24 HS35 HS37 HS41 HS44 HS49 HS53 HS62 HS76 PENTAGON"

NOISE = 1e-3  # relative standard deviation
FAILURE_RATE = 0.15
BUDGET = 100  # times n + 1 evaluations


class Case(NamedTuple):
    """A problem in one form: smooth, kinked, noisy, failing, bounds or linear."""

    form: str
    name: str


def cases(form: str) -> list[Case]:
    names = {"bounds": BOUNDED, "linear": LINEAR}.get(form, EQUATIONS)
    return [Case(form, name) for name in names.split()]


@cache
def load(name: str) -> Any:
    return s2mpj_load(name)


def residuals(name: str, x: Vector) -> Vector:
    problem = load(name)
    return np.concatenate([problem.ceq(x) if problem.m_nonlinear_eq else [], problem.aeq @ x - problem.beq])


class Problem:
    """What a solver is given, and the true values by which it is judged."""

    def __init__(self, case: Case) -> None:
        self.case, source = case, load(case.name)
        self.bounds = Bounds(source.xl, source.xu) if case.form in ("bounds", "linear") else None
        self.x0: Vector = np.clip(source.x0, source.xl, source.xu)
        self.budget = BUDGET * (self.x0.size + 1)
        self.constraints = []
        if case.form == "linear":
            rows = [(source.aub, -np.inf, source.bub), (source.aeq, source.beq, source.beq)]
            self.constraints = [LinearConstraint(*row) for row in rows if len(row[0])]
        self._random = np.random.default_rng(zlib.crc32(case.name.encode()))

    def exact(self, x: Vector) -> float:
        if self.bounds is not None:
            return float(load(self.case.name).fun(x))
        r = residuals(self.case.name, x)
        return float(np.abs(r).sum() if self.case.form == "kinked" else r @ r)

    def spoil(self, x: Vector, f: float) -> float:
        """Return what the solver sees of the true value. A point fails every time or never, and the start never."""
        if self.case.form == "noisy":
            return f * (1 + NOISE * self._random.standard_normal())
        if self.case.form == "failing" and not np.array_equal(x, self.x0):
            return np.nan if zlib.crc32(x.tobytes()) < FAILURE_RATE * 2**32 else f
        return f
