"""From the options `workers`, `asynchronous` and `eval_timeout` to an engine."""

import math
import multiprocessing
import numbers
import reprlib
from concurrent.futures import Executor
from typing import Any

from .._base.warn import warn
from .._input.options import take_flag
from .cluster import cluster_for
from .engine import Engine, Serial
from .machine import cores, workers_that_fit
from .mapped import Mapped
from .parcel import is_loading
from .pooled import Pooled
from .pools import size_of
from .processes import Processes, fresh_interpreters


def engine_for(settings: dict[str, Any], vectorized: bool) -> Engine:
    """Return the engine that the options ask for, and leave them as the core takes them. It starts nothing yet."""
    workers, timeout = settings.get("workers", 1), _take_timeout(settings)
    if isinstance(workers, numbers.Integral) and (workers == -1 or int(workers) > 0):
        in_process = workers == 1 and timeout == math.inf
        engine = Serial() if in_process else _own_processes(cores() if workers == -1 else int(workers), timeout)
    else:
        engine = _given(workers, "batch_size" in settings)
        if timeout < math.inf:
            raise ValueError(
                "option eval_timeout must be able to end an evaluation, which a pool that is given as workers cannot. "
                "Give workers a number, or keep the time in your function, as subprocess.run(timeout=...) does."
            )
    engine.eager = settings["asynchronous"] = take_flag(settings, "asynchronous")
    if engine.eager and isinstance(engine, Mapped):
        raise ValueError(
            "option asynchronous starts points one by one, but workers is a map, which takes whole batches. "
            "Give it a number, an Executor or a Dask client."
        )
    # The core takes this for the default of batch_size.
    settings["workers"] = cores() if vectorized and workers == 1 else engine.size
    return engine


def _take_timeout(settings: dict[str, Any]) -> float:
    timeout = settings.pop("eval_timeout", math.inf)
    if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real) or not float(timeout) > 0:
        raise ValueError(f"option eval_timeout is {reprlib.repr(timeout)}, but must be a positive number of seconds")
    return float(timeout)


def _given(workers: Any, batch_size_given: bool) -> Engine:
    if cluster := cluster_for(workers, batch_size_given):
        return cluster
    if isinstance(workers, Executor):
        return Pooled(workers, size_of(workers) or cores(), room=size_of(workers))
    if callable(workers):
        return Mapped(workers)
    raise ValueError(
        f"option workers is {reprlib.repr(workers)}, but must be a positive integer, -1 for all cores, "
        "an Executor, a map-like callable or a Dask client"
    )


def _own_processes(size: int, timeout: float) -> Engine:
    if is_loading():  # each worker would start another
        raise RuntimeError(
            "the objective's module starts a run with workers whenever it is imported. "
            'Move that into a function, or under `if __name__ == "__main__":`'
        )
    if multiprocessing.current_process().daemon:
        raise ValueError(
            "option workers or eval_timeout asks for processes, but a daemonic process, such as a worker of "
            "multiprocessing.Pool or of Dask, cannot start any. Leave the option out, give workers threads, or start "
            "this process from a ProcessPoolExecutor."
        )
    if (room := workers_that_fit(size)) < size:
        warn(f"The limit on open files has room for {room} of the {size} workers. Raise `ulimit -n` to use them all.")
    return Pooled(Processes(fresh_interpreters(room, timeout)), size, room)
