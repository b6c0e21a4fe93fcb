"""Evaluation through a map-like callable."""

import reprlib
from dataclasses import dataclass
from functools import partial

from .._base.types import Array, MapLike
from .engine import Deliver, Engine, Stopping, Tasks
from .machine import cores
from .parcel import Action, Job, Reply
from .pools import pickler_of, size_of


class Mapped(Engine):
    """A map-like callable, which cannot be stopped in mid-batch. It may report in any order, as imap_unordered does."""

    def __init__(self, mapper: MapLike) -> None:
        pool = getattr(mapper, "__self__", None)
        super().__init__(size_of(pool) or cores())
        self.mapper, self.dumps = mapper, pickler_of(pool)

    def run(self, action: Action, tasks: Tasks, deliver: Deliver, stopping: Stopping) -> None:
        waiting: dict[bytes, list[int]] = {}  # a point that is sampled for its noise comes several times
        for i, task in tasks.items():
            waiting.setdefault(task.tobytes(), []).append(i)
        # The objective always goes along, since a worker that lacked it would have to wait for a round of its own.
        for result in self.mapper(partial(_labelled, Job(self.parcel, action, True, self.dumps)), [*tasks.values()]):
            if not isinstance(result, _Labelled) or not waiting.get(result.task):
                raise ValueError(f"option workers returned {reprlib.repr(result)}, not the result for a waiting point")
            self._pass_on(result.reply, waiting[result.task].pop(0), deliver)
        if missing := sum(map(len, waiting.values())):
            raise ValueError(f"option workers returned {len(tasks) - missing} results for {len(tasks)} points")


@dataclass
class _Labelled:
    task: bytes
    reply: Reply


def _labelled(job: Job, task: Array) -> _Labelled:
    return _Labelled(task.tobytes(), job(task))
