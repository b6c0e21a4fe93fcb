"""Measures how busy real workers are, and how soon they reach a target, when evaluations take uneven time."""

import multiprocessing
import os
import tempfile
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

import gosolver

from . import report

Vector = NDArray[np.float64]

MEDIAN, SIGMA = 0.5, 0.8  # of the lognormal time that an evaluation takes, in seconds
X0, BOUNDS, TARGET = np.full(8, -1.0), [(-2, 2)] * 8, 1e-5
LIMIT = 60  # seconds
DASK_PROCESSES = 2


def cost(x: Vector) -> float:
    """Broyden's tridiagonal function."""
    padded = np.pad(x, 1)
    return float((((3 - 2 * x) * x - padded[:-2] - 2 * padded[2:] + 1) ** 2).sum())


@dataclass
class Sleeper:
    """The objective, which sleeps for a time that depends on the point, and logs when and where."""

    log: Path

    def __call__(self, x: Vector) -> float:
        began = time.time()
        time.sleep(MEDIAN * np.random.default_rng(zlib.crc32(x.tobytes())).lognormal(0, SIGMA))
        with self.log.open("a") as file:
            print(os.getpid(), threading.get_native_id(), began, time.time(), cost(x), file=file)
        return cost(x)


def ours(asynchronous: bool, workers: Any, function: Sleeper) -> None:
    options = {"workers": workers, "asynchronous": asynchronous, "f_target": TARGET * cost(X0), "maxtime": LIMIT}
    gosolver.minimize(function, X0, bounds=BOUNDS, options=options)


def evolution(workers: Any, function: Sleeper) -> None:
    def done(intermediate_result: Any) -> bool:
        return bool(intermediate_result.fun <= TARGET * cost(X0) or time.time() > began + LIMIT)

    with _map_of(workers) as mapper:
        began, settings = time.time(), {"updating": "deferred", "polish": False, "rng": 0, "x0": X0}
        run: Any = differential_evolution
        run(function, BOUNDS, workers=mapper, callback=done, **settings)


@contextmanager
def _map_of(workers: Any) -> Iterator[Any]:
    if not isinstance(workers, int):
        yield workers.get_executor(pure=False).map
        return
    with ProcessPoolExecutor(workers, multiprocessing.get_context("fork")) as pool:
        yield pool.map


@contextmanager
def pool(kind: str, size: int) -> Iterator[Any]:
    if kind == "processes":
        yield size
        return
    import distributed

    dask: Any = distributed
    shape = {"n_workers": DASK_PROCESSES, "threads_per_worker": size // DASK_PROCESSES}
    with (
        dask.LocalCluster(host="127.0.0.1", dashboard_address=None, **shape) as cluster,
        dask.Client(cluster) as client,
    ):
        yield client


def measure(solve: Callable[[Any, Sleeper], None], workers: Any) -> list[str]:
    """Return the share of time that the workers were busy, and the time to the target."""
    with tempfile.TemporaryDirectory() as folder:
        called = time.time()
        solve(workers, Sleeper(Path(folder, "log")))
        _, threads, began, ended, values = np.loadtxt(Path(folder, "log")).T
    # From when the last worker has started up until the last point is started.
    first, last = max(began[threads == thread].min() for thread in set(threads)), began.max()
    busy = (ended.clip(first, last) - began.clip(first, last)).sum() / len(set(threads)) / (last - first)
    reached = ended[values <= TARGET * cost(X0)] - called
    missed = f"not in {ended.max() - called:.0f} s: at {values.min() / cost(X0):.0e}"
    return [f"{busy:.0%}", f"{reached.min():.0f} s" if reached.size else missed, str(len(values))]


def main() -> None:
    solvers: dict[str, Callable[[Any, Sleeper], None]] = {
        "asynchronous": partial(ours, True),
        "batches": partial(ours, False),
        "`differential_evolution`": evolution,
    }
    rows = [["Workers", "Solver", "Busy", "Time to the target", "Evaluations"]]
    for kind, size in [(kind, size) for kind in ("processes", "Dask threads") for size in (8, 32)]:
        with pool(kind, size) as workers:
            for name, solve in solvers.items():
                rows.append([f"{size} {kind}", name, *measure(solve, workers)])
                print(*rows[-1], flush=True)
    report.publish("docs/asynchronous.md", "workers", report.table(rows), f"On {report.machine()}.")


if __name__ == "__main__":
    main()
