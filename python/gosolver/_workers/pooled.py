"""Evaluation on an Executor."""

from collections import deque
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from concurrent.futures.process import BrokenProcessPool

from .._base.failure import Failure
from .._base.types import Array
from .._base.warn import warn
from .engine import Deliver, Engine, Stopping, Tasks
from .parcel import Action, Dumps, Job, Reply
from .pools import is_death, pickler_of
from .processes import Processes, like_those_of

# How long a wait lasts before Python may look for Ctrl-C, which on Windows does not end one.
PATIENCE = 0.1


class Pooled(Engine):
    """An Executor. Given its room, tasks are held back until a worker is free, so that a stop starts no more.

    A task goes without the objective, and again with it if the worker that it reached has no copy yet.
    """

    def __init__(self, executor: Executor, size: int, room: int | None) -> None:
        super().__init__(size)
        self.executor, self.room = executor, room
        self.used = False
        self._running: dict[Future[Reply], int] = {}

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def run(self, action: Action, tasks: Tasks, deliver: Deliver, stopping: Stopping) -> None:
        running, room, size = self._running, self.room or len(tasks), self.size
        started = set(running.values())
        waiting, must_start = deque(i for i in tasks if i not in started), not self.eager
        try:
            while True:
                while waiting and len(running) < room and (must_start or not stopping()):
                    i, must_start = waiting.popleft(), False
                    running[self._submit(action, tasks[i], self._next_is_new())] = i
                if not running:
                    return
                delivered = self._collect(action, tasks, deliver)
                if self._recount() != size or (delivered and self.eager):
                    return
        except BaseException:  # keep the values that have come in, and drop the rest
            for future, i in self._abandon().items():
                deliver(i, future.result().outcome)
            raise

    def close(self) -> None:
        super().close()
        self._abandon()
        if isinstance(self.executor, Processes):
            self.executor.shutdown()

    def _collect(self, action: Action, tasks: Tasks, deliver: Deliver) -> bool:
        """Wait a moment for tasks to finish, and return whether any was delivered."""
        running, delivered = self._running, False
        for future in sorted(wait(running, PATIENCE, FIRST_COMPLETED).done, key=running.__getitem__):
            i, reply = running.pop(future), _reply(future)
            if reply.missing:
                running[self._submit(action, tasks[i], enclosed=True)] = i
            else:
                self._pass_on(reply, i, deliver)
                delivered = True
        return delivered

    def _abandon(self) -> dict[Future[Reply], int]:
        """Give up the tasks under way, and return those that have a value already."""
        running, self._running = self._running, {}
        for future in running:
            future.cancel()
        return {future: i for future, i in running.items() if future.done() and _has_value(future)}

    def _recount(self) -> int:
        """Return the size, which an elastic engine first brings up to date."""
        return self.size

    def _next_is_new(self) -> bool:
        """Return whether the next task is sure to reach a worker that lacks the objective."""
        return not self.executor.has_idle() if isinstance(self.executor, Processes) else not self.used

    def _pickler(self) -> Dumps | None:
        return pickler_of(self.executor)

    def _submit(self, action: Action, task: Array, enclosed: bool) -> Future[Reply]:
        try:
            future = self.executor.submit(Job(self.parcel, action, enclosed, self._pickler()), task)
        except BrokenProcessPool:  # for good, since one of its workers died
            if not self.used or not hasattr(self.executor, "_initializer"):  # broken from the start, or not local
                raise
            warn("The pool in the option workers is broken, so processes of gosolver's own take its place.")
            self.executor = Processes(like_those_of(self.executor))
            return self._submit(action, task, enclosed=True)
        self.used = True
        return future


def _reply(future: Future[Reply]) -> Reply:
    """Return a task's reply. A worker's death is a failed evaluation, but a task that does not travel is not."""
    error = future.exception()
    return Reply(Failure(error)) if error is not None and is_death(error) else future.result()


def _has_value(future: Future[Reply]) -> bool:
    return not (future.cancelled() or future.exception() or isinstance(future.result().outcome, Failure | None))
