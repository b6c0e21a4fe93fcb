"""The option `workers`: the engines on which a batch is evaluated."""

import numbers
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from typing import Any

from ._failure import Failure
from ._library import cores
from ._processes import Processes
from ._types import Array, MapLike

Task = Callable[[Array], Any]
Deliver = Callable[[int, Any], None]

# How long a wait lasts before Python may look for Ctrl-C, which on Windows does not end one.
PATIENCE = 0.1


class Engine(ABC):
    """Runs a function on many inputs."""

    size: int  # how many at once, as far as is known

    @abstractmethod
    def run(self, function: Task, tasks: Sequence[Array], deliver: Deliver, stopping: Callable[[], bool]) -> None:
        """Call deliver(i, function(tasks[i])) as each task finishes. Try to start none once stopping() is true."""

    def call(self, function: Task, task: Array) -> Any:
        outcomes: dict[int, Any] = {}
        self.run(function, [task], outcomes.__setitem__, lambda: False)
        return outcomes[0]

    def close(self) -> None:  # noqa: B027
        """End what the engine itself has started."""


class Serial(Engine):
    size = 1

    def run(self, function: Task, tasks: Sequence[Array], deliver: Deliver, stopping: Callable[[], bool]) -> None:
        for i, task in enumerate(tasks):
            deliver(i, function(task))


class Mapped(Engine):
    """A map-like callable. It reports in order, and cannot be stopped in mid-batch."""

    def __init__(self, mapper: MapLike) -> None:
        pool = getattr(mapper, "__self__", None)
        self.mapper = mapper
        self.size = _known_size(pool) or cores()

    def run(self, function: Task, tasks: Sequence[Array], deliver: Deliver, stopping: Callable[[], bool]) -> None:
        count = 0
        for count, outcome in enumerate(self.mapper(function, tasks), 1):
            if count <= len(tasks):
                deliver(count - 1, outcome)
        if count != len(tasks):
            raise ValueError(f"option workers returned {count} results for {len(tasks)} points")


class Pooled(Engine):
    """An Executor. If its size is fixed, tasks are held back until a worker is free, so that a stop starts no more."""

    def __init__(self, executor: Executor, size: int | None, fixed: bool) -> None:
        self.executor, self.size, self.fixed = executor, size or cores(), fixed and size is not None

    def run(self, function: Task, tasks: Sequence[Array], deliver: Deliver, stopping: Callable[[], bool]) -> None:
        running: dict[Future[Any], int] = {}
        started, room = 0, self.size if self.fixed else len(tasks)
        try:
            while True:
                while started < len(tasks) and len(running) < room and not (started and stopping()):
                    running[self.executor.submit(function, tasks[started])] = started
                    started += 1
                if not running:
                    return
                for future in sorted(wait(running, PATIENCE, FIRST_COMPLETED).done, key=running.__getitem__):
                    deliver(running.pop(future), _outcome(future))
        finally:  # after an interruption, keep the values that have come in and drop the rest
            for future, i in running.items():
                if not future.done():
                    future.cancel()
                elif not future.cancelled() and not future.exception() and not isinstance(future.result(), Failure):
                    deliver(i, future.result())

    def close(self) -> None:
        if isinstance(self.executor, Processes):
            self.executor.shutdown()


def _outcome(future: Future[Any]) -> Any:
    """Return a task's result. A worker's death is a failed evaluation, but a task that does not pickle is not."""
    error = future.exception()
    if error is not None and (isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker"):
        return Failure(error)
    return future.result()


def _known_size(pool: object) -> int | None:
    """Return the size of a pool of the standard library or of loky, none of which has a public way to ask."""
    size = getattr(pool, "_max_workers", None) or getattr(pool, "_processes", None)
    return size if isinstance(size, int) else None


def engine_for(workers: Any) -> Engine:
    """Return the engine for the option `workers`. It starts nothing until it is used."""
    if isinstance(workers, numbers.Integral) and (workers == -1 or int(workers) > 0):
        size = cores() if workers == -1 else int(workers)
        return Serial() if workers == 1 else Pooled(Processes(), size, fixed=True)
    if isinstance(workers, Executor):
        return Pooled(workers, _known_size(workers), fixed=True)
    if hasattr(workers, "get_executor") and hasattr(workers, "nthreads"):
        # A Dask cluster may grow with the work. Its tasks must not be pure, or a point sampled twice would run once.
        return Pooled(workers.get_executor(pure=False), sum(workers.nthreads().values()) or None, fixed=False)
    if callable(workers):
        return Mapped(workers)
    raise ValueError(
        f"option workers is {reprlib.repr(workers)}, but must be a positive integer, -1 for all cores, "
        "an Executor, a map-like callable or a Dask client"
    )
