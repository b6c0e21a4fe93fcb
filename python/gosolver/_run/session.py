"""Ask and tell, for evaluations that happen elsewhere."""

import threading
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.failure import Guarded
from .._base.greenlets import sole_greenlet
from .._base.numbers import from_bytes, measured
from .._base.types import Array
from .._data.space import Points
from .._declared import Options
from .._input.answers import count_points, identify, parse_constraint_rows
from .._input.options import method_name, parse_options, take_flag
from .._input.parse import BoundsLike, Constraints
from .._input.readings import Reading
from .._input.residuals import Loss, residual_rows
from .._input.start import with_start
from .._input.variables import Start, parse_variables
from .._show.display import Display
from .progress import Progress
from .result import Result, pass_on_warnings
from .setup import Setup


class Session:
    """A run whose evaluations happen elsewhere. It asks for the same points as `minimize`, and takes its arguments.

    >>> with Session([3.0, 4.0]) as session:
    ...     while not session.done:
    ...         X = session.ask()
    ...         session.tell(X, [x @ x for x in X])

    A NonlinearConstraint whose function is None declares its limits only, and `tell` takes its values.
    With a loss, such as "linear", it asks for the points of `least_squares`, and `tell` takes rows of residuals.
    With the option checkpoint, a new session goes on where an earlier one was left. Threads may share a session.
    With the option asynchronous, every `tell` tops `pending` up to batch_size.
    """

    def __init__(
        self,
        x0: Start | None,
        method: str | None = None,
        bounds: BoundsLike = None,
        constraints: Constraints = (),
        options: Options | Mapping[str, Any] | None = None,
        *,
        loss: Loss | None = None,
        f_scale: float = 1.0,
        integrality: ArrayLike | None = None,
    ) -> None:
        name = method_name(method)
        x0, bounds = with_start(x0, bounds, name, integrality)
        settings = parse_options(name, options)
        disp = take_flag(settings, "disp")
        for option in ("vectorized", "return_all"):
            if take_flag(settings, option):
                raise ValueError(f"option {option} is for minimize, and means nothing to a Session")
        if not isinstance(workers := settings.get("workers", 1), Real):
            raise ValueError(f"option workers is {workers!r}, but a Session evaluates nothing: give it batch_size")
        self._setup = Setup(
            parse_variables(x0, integrality),
            name,
            bounds,
            constraints,
            settings,
            None if loss is None else (loss, f_scale),
        )
        self._lock = threading.RLock()
        self._pending: dict[int, Array] = {}
        self._warnings = 0
        self._calls_back = disp or bool(self._setup.projections) or callable(loss)
        probes = any(member.function for member in self._setup.nonlinear.members)
        with _guard(probes):
            self._handle = self._setup.handle(Guarded(self._setup.nonlinear.call))
        self._progress = Progress(None, return_all=False)
        if disp:
            self._progress.display = Display(settings, self._setup.problem.x0.size)
            self._handle.set_progress(self._progress)
        with _guard(self._calls_back):
            self._handle.open()
        self._open = True
        self._refresh()

    @property
    def done(self) -> bool:
        """Whether the run has ended."""
        with self._lock:
            return not self._pending

    @property
    def pending(self) -> dict[int, Any]:
        """The points that wait for their values, by id. They are dicts if x0 was a mapping."""
        with self._lock:
            return {number: self._setup.space.decode(x.copy()) for number, x in self._pending.items()}

    @property
    def result(self) -> Result:
        """The outcome, or the state so far with the reason "running"."""
        with self._lock:
            return self._setup.result(self._handle)

    def ask(self) -> Any:
        """Return the points that wait for their values, in the shape (k, n). k is 0 once the session is done.

        If x0 was a mapping, they are a list of k dicts.
        """
        with self._lock:
            if self._setup.space.names:
                return list(self.pending.values())
            return np.array(list(self._pending.values())).reshape(-1, self._setup.problem.x0.size)

    def tell(self, X: ArrayLike | Points, f: ArrayLike, c: ArrayLike | None = None) -> None:
        """Give the values f of some or all of the waiting points X, or of those with the ids X. NaN marks a failure.

        For a fit, f has a row of residuals for each point.
        c has a row for each point, with the values of the nonlinear constraints that have no function.
        With a checkpoint the values are on disk when this returns. After a ValueError nothing has changed.
        """
        with self._lock, _guard(self._calls_back):
            if not self._pending:
                raise ValueError(f"the session has ended ({self.result.reason}), so it takes no more values")
            members, X = self._setup.nonlinear.members, self._setup.space.encode_all(X)
            points: Any = list(X) if not hasattr(X, "__array__") and np.iterable(X) else X
            if self._setup.loss:
                values = residual_rows("f", f, count_points(points, self._setup.problem.x0.size))
            else:
                values = measured("f", f).ravel()
            told = parse_constraint_rows(values, c, sum(member.width for member in members if member.function is None))
            ids = identify(points, len(values), self._pending, lambda: self.result.history.x)
            try:
                rows = [self._constraints(self._pending[number], row) for number, row in zip(ids, told, strict=True)]
                self._progress.count(len(ids))
                self._setup.tell(self._handle, ids, values, np.array(rows).tobytes())
            except BaseException as error:
                self._setup.attach_result(error, self._handle)
                raise
            finally:
                self._refresh()

    def resize(self, batch_size: int) -> None:
        """Change how many points an asynchronous session keeps pending, as workers come and go."""
        if isinstance(batch_size, bool) or not isinstance(batch_size, Integral) or not 0 < int(batch_size) < 2**31:
            raise ValueError(f"batch_size is {batch_size!r}, but must be a positive integer")
        with self._lock, _guard(self._calls_back):
            if self._pending:
                try:
                    self._handle.resize(int(batch_size))
                finally:
                    self._refresh()

    def close(self) -> None:
        """End the session and free its checkpoint. The result stays, as "interrupted" if the run had not ended."""
        with self._lock:
            if self._open and not self._handle.inherited():
                self._handle.close()
                self._end_display()
            self._open, self._pending = False, {}

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _constraints(self, x: Array, told: Reading) -> Array:
        failed = np.full_like(self._setup.problem.nonlinear.lower, np.nan)
        return self._setup.errors.guard(partial(self._setup.nonlinear.values, told=told), failed)(x)

    def _refresh(self) -> None:
        n = self._setup.problem.x0.size
        points, ids = self._handle.ask(n)
        self._pending = dict(zip(np.frombuffer(ids, np.int64).tolist(), from_bytes(points, n), strict=True))
        self._warnings = pass_on_warnings(self._handle, self._warnings)
        if not self._pending:
            self._end_display()

    def _end_display(self) -> None:
        if self._progress.needed:
            self._progress.close(self.result)


def _guard(calls_back: bool) -> AbstractContextManager[None]:
    """Keep other greenlets out of a call in which the solver runs user code. Other calls cannot be switched from."""
    return sole_greenlet() if calls_back else nullcontext()
