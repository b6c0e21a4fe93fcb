"""What a worker keeps between evaluations, what it costs, and what comes out of it."""

import multiprocessing
import os
import pickle
import random
import sys
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from multiprocessing.pool import ThreadPool

import loky
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy.optimize import OptimizeWarning
from support import Counting, Unloadable, output, run_python

import gosolver
from gosolver._workers import machine
from gosolver._workers.streams import Listener, Twins

X0 = np.zeros(6)
POOLS = ["number", "executor", "loky", "map"]


@contextmanager
def two_workers(kind):
    fork = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    if kind == "number":
        yield 2
    elif kind == "map":
        with fork.Pool(2) as pool:
            yield pool.map
    else:
        with loky.ProcessPoolExecutor(2) if kind == "loky" else ProcessPoolExecutor(2, fork) as pool:
            yield pool


@pytest.mark.parametrize("kind", POOLS)
def test_each_worker_keeps_one_copy_for_the_run(kind):
    with two_workers(kind) as workers:
        for _ in range(1 if kind == "number" else 2):  # a second run starts afresh
            fun = Counting()
            constraint = {"type": "ineq", "fun": fun.calls_so_far}
            options = {"workers": workers, "maxfev": 30, "noise": 0}
            result = gosolver.minimize(fun, X0, constraints=constraint, options=options)
            calls = result.history.c[1:, 0]
            assert result.nfev == 30 and calls.max() >= 15 and np.bincount(calls.astype(int)).max() <= 2
            assert fun.sent <= {"number": 2, "map": 31}.get(kind, 29)


def test_pool_drops_the_copies_of_ended_runs():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for _ in range(3):
            gosolver.minimize(Counting(), X0, options={"workers": pool, "maxfev": 1})
        assert pool.submit(Counting.alive).result() == 1


def test_generator_goes_on_and_its_copies_are_noticed():
    rng = np.random.default_rng(0)
    with pytest.warns(OptimizeWarning, match="copies of one random generator") as caught:
        result = gosolver.minimize(lambda x: rng.random(), X0, options={"workers": 2, "maxfev": 30})
    assert len(caught) == 1 and len(set(result.history.fun)) >= 15


def closure(make):
    rng = make()
    return lambda: rng.random()


def lazy(seed):
    held = []
    return lambda: (held or held.append(np.random.default_rng(seed)) or held)[0].random()


def once():
    held, rng = [], np.random.default_rng(0)
    return lambda: held or held.append(rng.random())


@pytest.mark.parametrize(
    ("make", "twins"),
    [
        (lambda: closure(lambda: np.random.default_rng(0)), True),
        (lambda: closure(lambda: np.random.RandomState(0)), True),
        (lambda: closure(lambda: random.Random(0)), True),
        (lambda: lazy(0), True),
        (lambda: lazy(None), False),
        (lambda: closure(np.random.default_rng), False),
        (lambda: closure(random.SystemRandom), False),
        (lambda: lambda: np.random.default_rng(0).random(), False),
        (lambda: lambda: (np.random.seed(0), np.random.random()), False),
        (lambda: np.random.random, False),  # threads that share one generator
        (once, False),
    ],
)
def test_which_generators_are_twins(make, twins):
    heard, copies = Twins(), [make(), make()]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for fun, listener in 3 * [(fun, Listener(fun)) for fun in copies]:
            listener.before()
            fun()
            heard.hear(listener.after())
    assert len(caught) == twins


@pytest.mark.parametrize("kind", POOLS)
def test_objective_that_does_not_load_comes_out_despite_skip(kind):
    with two_workers(kind) as workers, pytest.raises(Exception, match=r"cannot load .* no model here|un-serialize"):
        gosolver.minimize(Unloadable(), X0, options={"workers": workers, "on_error": "skip"})


def leave(x):
    sys.exit(3)


@pytest.mark.parametrize("kind", ["number", "executor", "map", "threads"])
def test_system_exit_comes_out_despite_skip(kind):
    with ThreadPool(2) if kind == "threads" else two_workers(kind) as workers, pytest.raises(SystemExit) as caught:
        gosolver.minimize(leave, X0, options={"workers": getattr(workers, "map", workers), "on_error": "skip"})
    assert caught.value.code == 3 and caught.value.partial_result.reason == "error"


def test_objective_that_does_not_pickle_is_named():
    with ThreadPoolExecutor() as pool, pytest.raises(pickle.PicklingError, match="objective"):
        gosolver.minimize(lambda x: bool(pool), X0, options={"workers": 2})


def test_worker_that_cannot_start_is_not_skipped(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "no such codec")
    with pytest.raises(RuntimeError, match="as it started"):
        gosolver.minimize(np.sum, X0, options={"workers": 2, "on_error": "skip"})


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_death_is_seen_although_a_child_of_the_worker_lives_on(tmp_path):
    def fun(x):
        if os.fork() == 0:
            for _ in range(2000):
                time.sleep(0.1 * os.path.exists(tmp_path / "running"))
        os._exit(7)

    (tmp_path / "running").touch()
    try:
        with pytest.raises(loky.BrokenProcessPool, match="exit code 7"):
            gosolver.minimize(fun, X0, options={"workers": 2})
    finally:
        (tmp_path / "running").unlink()


@pytest.mark.parametrize("start", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
def test_stand_in_has_the_globals_that_the_initializer_sets(start, tmp_path):
    (tmp_path / "script.py").write_text("""if True:
        import multiprocessing, os, sys, gosolver
        from concurrent.futures import ProcessPoolExecutor
        SHARED = None
        def initialize(shared):
            global SHARED
            SHARED = shared
        def fun(x):
            return SHARED.value if x.any() else os._exit(1)
        if __name__ == "__main__":
            context = multiprocessing.get_context(sys.argv[1])
            with ProcessPoolExecutor(1, context, initialize, [context.Value("d", 5)]) as pool:
                options = {"workers": pool, "on_error": "skip", "maxfev": 3}
                print(*gosolver.minimize(fun, [0, 0], options=options).history.fun)
    """)
    assert output(sys.executable, tmp_path / "script.py", start) == "nan 5.0 5.0\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it counts descriptors in /proc")
def test_workers_take_two_descriptors_each_and_stay_within_the_limit():
    code = """
    import gc, resource, warnings
    def count():
        return len(os.listdir("/proc/self/fd"))
    def run(workers, maxfev):
        counts = []
        options = {"workers": workers, "maxfev": maxfev}
        result = gosolver.minimize(np.sum, np.ones(30), callback=lambda x: counts.append(count()), options=options)
        return result, counts
    run(2, 1), gc.collect()
    before = count()
    resource.setrlimit(resource.RLIMIT_NOFILE, (before + 22, before + 22))
    with warnings.catch_warnings(record=True) as caught:
        result, counts = run(40, 130)
    print(result.nfev, max(counts) - before, count() - before, "room for 3 of the 40" in str(caught[0].message))
    """
    assert run_python(code) == ["130", "6", "0", "True"]


def test_workers_share_the_cores_among_their_threads(monkeypatch):
    threadpoolctl = pytest.importorskip("threadpoolctl")
    for name in machine.THREAD_VARIABLES:
        monkeypatch.delenv(name, raising=False)

    def threads(x):
        return max((pool["num_threads"] for pool in threadpoolctl.threadpool_info()), default=1)

    assert gosolver.minimize(threads, X0, options={"workers": -1, "maxfev": 1}).fun == 1
    assert "OMP_NUM_THREADS" not in os.environ
    monkeypatch.setattr(loky, "cpu_count", lambda: 32)
    monkeypatch.setenv("MKL_NUM_THREADS", "5")
    limits = machine.thread_limits(4)
    assert limits["OPENBLAS_NUM_THREADS"] == "8" and "MKL_NUM_THREADS" not in limits
    monkeypatch.setenv("OMP_NUM_THREADS", "5")
    assert machine.thread_limits(4) == {}


def test_all_cores_are_those_of_the_quota(monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 5)
    sizes = []
    options = {"workers": lambda f, X: sizes.append(len(X)) or map(f, X), "maxfev": 20}
    gosolver.minimize(np.sum, X0, options=options)
    assert max(sizes) == 5 == gosolver._workers.choice.engine_for({"workers": -1}, False).size


def test_pool_of_ray_has_the_size_of_its_actors():
    class Pool:
        _actor_pool = 5 * [("actor", 0)]

        def map(self, function, points):
            return [function(x) for x in points]

    ours, explicit = (gosolver.minimize(np.std, X0, options=o) for o in ({"workers": Pool().map}, {"batch_size": 5}))
    assert_array_equal(ours.history.x, explicit.history.x)


def test_daemonic_process_is_told_why_it_has_no_workers():
    with multiprocessing.get_context("spawn").Pool(1) as pool, pytest.raises(ValueError, match="daemonic"):
        pool.apply(gosolver.minimize, (np.sum, X0), {"options": {"workers": 2}})


def test_module_that_runs_on_import_does_not_start_workers_without_end(tmp_path, monkeypatch):
    (tmp_path / "eager.py").write_text("""if True:
        import gosolver, os
        def fun(x):
            return 0
        os.environ["DEPTH"] += "+"
        assert len(os.environ["DEPTH"]) < 4
        gosolver.minimize(fun, [1], options={"workers": 2})
    """)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("DEPTH", "")
    with pytest.raises(pickle.UnpicklingError, match="whenever it is imported"):
        __import__("eager")
