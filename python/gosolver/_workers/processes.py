"""Worker processes of the run's own."""

import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from multiprocessing.reduction import ForkingPickler
from multiprocessing.util import Finalize
from typing import Any, TypeVar

from .family import kill_marked
from .machine import thread_limits
from .worker import Recipe, Worker

T = TypeVar("T")


def fresh_interpreters(count: int, timeout: float) -> Recipe:
    """Return the recipe for a number of workers. With loky's, lambdas and functions from a notebook can be sent."""
    from loky.backend import get_context, reduction

    return Recipe(get_context("loky"), reduction.dumps, thread_limits(count), timeout=timeout)


def like_those_of(pool: Any) -> Recipe:
    """Return the recipe of a ProcessPoolExecutor, of loky or the standard library. Neither has it in public."""
    from loky.backend import reduction

    if hasattr(pool, "_mp_context"):
        return Recipe(pool._mp_context, ForkingPickler.dumps, {}, pool._initializer, pool._initargs)
    return Recipe(pool._context, reduction.dumps, pool._env or {}, pool._initializer, pool._initargs)


@contextmanager
def _ctrl_c_deferred() -> Iterator[None]:
    """Hold Ctrl-C back, since it would leave a process half started, or at work with no one to end it."""
    handler, heard = signal.getsignal(signal.SIGINT), []
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *arguments: heard.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if heard:
            handler(*heard[0])


class Processes(Executor):
    """As many processes as there are tasks at once.

    The pools of loky and of the standard library fail all their tasks when one worker dies, and loky's restarts a
    worker whose memory has grown. Here a crash costs only the evaluation that caused it, and a worker keeps its state.
    """

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        self._parent = os.getpid()
        self._workers: list[Worker] = []
        self._lock, self._closed = threading.RLock(), False
        # The interpreter's exit waits for all child processes, but not for the daemon thread that would end these.
        self._at_exit = Finalize(None, self.shutdown, exitpriority=0) if threading.current_thread().daemon else None

    def has_idle(self) -> bool:
        """Return whether the next task goes to a process that has had one before."""
        return any(not worker.busy and worker.alive for worker in self._workers)

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        try:
            message = bytes(self._recipe.dumps(partial(fn, *args, **kwargs)))
        except Exception as error:
            raise pickle.PicklingError(
                f"Could not pickle the objective, its args or a constraint to send it to the workers: {error}"
            ) from error
        with _ctrl_c_deferred(), self._lock:
            if self._closed:
                raise RuntimeError("the worker processes have been shut down")
            return self._idle_or_new().submit(message)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the processes, and kill those that are still at work and all that they have started."""
        if os.getpid() != self._parent:  # they are not a forked child's to end
            return
        with self._lock:
            workers, self._workers, self._closed = self._workers, [], True
            try:
                for step in (Worker.dismiss, Worker.join):
                    for worker in workers:
                        step(worker)
            except BaseException:  # another Ctrl-C
                for worker in workers:
                    worker.kill()
                raise
            finally:
                kill_marked([worker.mark for worker in workers])
        if self._at_exit is not None:
            self._at_exit.cancel()

    def _idle_or_new(self) -> Worker:
        for worker in [worker for worker in self._workers if not worker.busy]:
            if worker.alive:
                return worker
            worker.kill()
            worker.join()
            kill_marked([worker.mark])
            self._workers.remove(worker)
        self._workers.append(Worker(self._recipe))
        return self._workers[-1]
