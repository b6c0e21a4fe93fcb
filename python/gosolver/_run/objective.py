"""Connects the user's objective and constraints to a handle: point by point, or in batches through workers."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._base.failure import Failure, Guarded
from .._base.numbers import NotANumberError, from_bytes, measured, objective_value
from .._base.types import Array
from .._input.nonlinear import Found, NonlinearSet
from .._input.residuals import residual_rows, residual_vector
from .._workers.engine import Engine, Serial
from .setup import Setup

Value = float | Array  # f, or the residuals of a fit
Answer = tuple[Value, bytes]  # that and c at a point
Sample = tuple[Value, Found]  # the same as a worker finds them, which need not know the constraints' sizes


@dataclass
class Objective:
    """The user's functions as one. It pickles if they do."""

    function: Callable[..., Any]
    args: tuple[Any, ...]
    with_gradient: bool  # jac=True: the function returns a pair
    nonlinear: NonlinearSet
    fit: bool = False  # the function returns residuals

    def at_point(self, x: Array) -> Answer:
        return objective_value(self._call(x)), self.nonlinear.values(x).tobytes() if self.nonlinear.members else b""

    def probe(self, x: Array) -> Found:
        """Call only the constraints."""
        return Guarded(self.nonlinear.call)(x)

    def sample(self, x: Array, probed: frozenset[bytes]) -> Sample | Failure:
        """Call the objective, and then the constraints unless the point is one of those probed."""
        f = Guarded(lambda x: (residual_vector if self.fit else objective_value)(self._call(x)))(x)
        return f if isinstance(f, Failure) else (f, self._unless(probed, x))

    def sample_rows(self, points: Array, probed: frozenset[bytes]) -> list[Sample] | Failure:
        """Call a vectorized objective once, and the constraints at each row."""
        values = Guarded(self._values)(points)
        if isinstance(values, Failure):
            return values
        return [(f, self._unless(probed, x)) for f, x in zip(values, points, strict=True)]

    def residuals(self, x: Array, vectorized: bool) -> Value | Failure:
        """Call only the function of a fit."""
        return Guarded(lambda x: self._values(x[None])[0] if vectorized else residual_vector(self._call(x)))(x)

    def _unless(self, probed: frozenset[bytes], x: Array) -> Found:
        return self.probe(x) if self.nonlinear.members and x.tobytes() not in probed else []

    def _values(self, points: Array) -> list[Value]:
        if self.fit:
            return list(residual_rows("the value of a vectorized fit", self._call(points), len(points)))
        values = measured("the objective's value", self._call(points))
        if values.size != len(points):
            raise NotANumberError(
                f"a vectorized objective must return a value for each of the {len(points)} rows that it is given, "
                f"but returned the shape {values.shape}"
            )
        return [*values.ravel().tolist()]

    def _call(self, x: Array) -> Any:
        value = self.function(x.copy(), *self.args)
        if not self.with_gradient:
            return value
        if not isinstance(value, tuple | list | np.ndarray) or np.shape(value[:1]) == (0,):
            raise NotANumberError(f"with jac=True the objective must return (value, gradient), but returned {value!r}")
        return value[0]


def _failed(setup: Setup) -> Answer:
    return math.nan, np.full_like(setup.problem.nonlinear.lower, np.nan).tobytes()


def connect_serial(handle: _core.Handle, setup: Setup, objective: Objective) -> None:
    """Have the extension call the objective, with no Python of ours in between where none is needed."""
    scratch = bytearray(setup.problem.x0.nbytes)
    copy = from_bytes(scratch).copy
    if setup.errors.skip or objective.with_gradient or objective.nonlinear.members:
        handle.set_objective(setup.errors.guard(objective.at_point, _failed(setup)), (), scratch, copy, None)
    else:
        handle.set_objective(objective.function, objective.args, scratch, copy, objective_value)


@dataclass
class Batches:
    """Evaluates the batches of a run on an engine, and tells each point as it finishes."""

    handle: _core.Handle
    setup: Setup
    engine: Engine
    vectorized: bool
    count: Callable[[int], None]  # hears how many points have just been told
    error: BaseException | None = None  # the first that is not skipped
    probed: dict[bytes, Found] = field(default_factory=dict)  # constraints that were called early, by their point

    def __call__(self, data: bytes, id_data: bytes) -> bool:
        points, ids = from_bytes(data, self.setup.problem.x0.size), np.frombuffer(id_data, np.int64)
        tasks, id_groups = self._share(points, ids)
        if not self.engine.busy:
            self.probed.clear()
        if early := self.setup.nonlinear.early:
            self.probed |= {key: early.pop(key) for key in map(np.ndarray.tobytes, points) if key in early}
        action = partial(Objective.sample_rows if self.vectorized else Objective.sample, probed=frozenset(self.probed))
        run = partial(self.engine.run, action, tasks, partial(self._deliver, tasks, id_groups), self.handle.stopping)
        run()
        while self.error is not None and self.engine.busy:
            run()
        if self.error is not None:
            raise self.error
        if self.engine.elastic:
            self.handle.resize(self.engine.size)
        return False

    def _share(self, points: Array, ids: Any) -> tuple[dict[int, Array], dict[int, Any]]:
        """Return the tasks and the ids of their points, each under its first id."""
        if not self.vectorized:
            return dict(zip(ids.tolist(), points, strict=True)), {number: [number] for number in ids.tolist()}
        one_by_one = self.engine.eager and not isinstance(self.engine, Serial)
        places = np.array_split(np.arange(len(ids)), len(ids) if one_by_one else min(len(ids), self.engine.size))
        return {int(ids[k[0]]): points[k] for k in places}, {int(ids[k[0]]): ids[k] for k in places}

    def _deliver(
        self,
        tasks: dict[int, Array],
        id_groups: dict[int, Any],
        task: int,
        outcome: Sample | list[Sample] | Failure,
    ) -> None:
        ids, answers = id_groups[task], {}
        samples = outcome if isinstance(outcome, list) else [outcome] * len(ids)
        for number, x, sample in zip(ids, np.atleast_2d(tasks[task]), samples, strict=True):
            answer = sample if isinstance(sample, Failure) else self._answer(x, sample)
            if not isinstance(answer, Failure):
                answers[number] = answer
            elif self.setup.errors.skips(answer):
                answers[number] = _failed(self.setup)
            else:
                self.handle.abort(number)
                self.error = answer.error if self.error is None else self.error
        if self.setup.loss:
            for number, answer in answers.items():
                self._tell_residuals(number, *answer)
        else:
            values = np.array([f for f, _ in answers.values()], float)
            self.setup.tell(self.handle, list(answers), values, b"".join(c for _, c in answers.values()))
        self.count(len(answers))

    def _tell_residuals(self, number: int, residuals: Value, c: bytes) -> None:
        """Residuals that are refused, as for their length, end the run once the points under way are in."""
        try:
            self.setup.tell(self.handle, [number], np.reshape(residuals, (1, -1)), c)
        except ValueError as error:
            self.error = error if self.error is None else self.error
            with suppress(ValueError):  # it was told, and the checkpoint failed
                self.handle.abort(number)

    def _answer(self, x: Array, sample: Sample) -> Answer | Failure:
        if not self.setup.nonlinear.members:
            return sample[0], b""
        found = self.probed.get(x.tobytes(), sample[1])
        c = found if isinstance(found, Failure) else Guarded(partial(self.setup.nonlinear.values, found=found))(x)
        return c if isinstance(c, Failure) else (sample[0], c.tobytes())
