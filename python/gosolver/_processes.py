"""Worker processes, on loky so that lambdas and functions from a notebook can be sent to them."""

import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import Any, TypeVar

T = TypeVar("T")


class Processes(Executor):
    """As many processes as there are tasks at once.

    A pool fails all its tasks when one worker dies. So each process is a pool of its own, and a crash costs only the
    evaluation that caused it.
    """

    def __init__(self) -> None:
        self._latest: dict[Any, Future[Any]] = {}  # each pool's latest task

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        import loky

        for pool in [pool for pool, future in self._latest.items() if future.done()]:
            try:
                self._latest[pool] = pool.submit(fn, *args, **kwargs)
            except BrokenExecutor:
                del self._latest[pool]
                pool.shutdown(kill_workers=True)
            else:
                return self._latest[pool]
        pool = loky.ProcessPoolExecutor(1, initializer=_serve, initargs=(os.getpid(),))
        self._latest[pool] = pool.submit(fn, *args, **kwargs)
        return self._latest[pool]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """End the processes, and kill those that are still at work."""
        for pool, future in self._latest.items():
            pool.shutdown(kill_workers=future.cancelled() or not future.done())
        self._latest.clear()


def _serve(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os._exit(1)

    signal.signal(signal.SIGINT, lambda *_: None)  # SIG_IGN would pass on to a simulator that the objective starts
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
