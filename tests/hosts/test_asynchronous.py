"""Asynchronous runs and timeouts on real workers."""

import signal
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from scipy.optimize import OptimizeWarning
from support import CENTER, START, Watched, bowl, never, python_command, valley

import gosolver


@pytest.fixture
def pool():
    with ThreadPoolExecutor(4) as threads:
        yield threads


def test_a_thread_that_hangs_holds_nothing_up(pool):
    released, calls = threading.Event(), iter(range(10**6))

    def fun(x):
        if next(calls) == 2:
            released.wait()
        return valley(x)

    try:
        result = gosolver.minimize(fun, [-1.2, 1], options={"workers": pool, "asynchronous": True, "maxfev": 5000})
    finally:
        released.set()
    assert result.success and result.fun < 1e-9


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_constrained_fit(pool, vectorized):
    ball = gosolver.NonlinearConstraint(lambda x: x @ x, 0, 1)
    options = {"workers": pool, "asynchronous": True, "vectorized": vectorized}
    fit = gosolver.least_squares(lambda x: x - CENTER, START, constraints=ball, options=options)
    assert fit.x == pytest.approx(CENTER / np.linalg.norm(CENTER), abs=1e-4)


def test_an_error_loses_nothing_under_way(pool, tmp_path):
    calls = []

    def fun(x):
        calls.append(x)
        if x is calls[min(len(calls), 15) - 1] and len(calls) >= 15:
            raise KeyError("mesh")
        time.sleep(0.01)
        return valley(x)

    options = {"workers": pool, "asynchronous": True, "maxfev": 40, "checkpoint": tmp_path / "run.jsonl"}
    with pytest.raises(KeyError) as caught:
        gosolver.minimize(fun, np.zeros(4), options=options)
    assert caught.value.partial_result.nfev == len(calls)
    assert gosolver.minimize(valley, np.zeros(4), options=options).nreplayed == len(calls) - 1


def test_one_worker_needs_no_process():
    fun = Watched(bowl)
    result = gosolver.minimize(fun, START, options={"asynchronous": True, "batch_size": 3})
    assert result.success and result.nfev == len(fun.points)


def test_a_session_follows_its_workers():
    with gosolver.Session(START, options={"asynchronous": True, "batch_size": 2}) as session:
        session.resize(5)
        session.tell([3], [bowl(session.pending[3])])
        assert list(session.pending) == [0, 1, 2, 4, 5]
        with pytest.raises(ValueError, match="positive integer"):
            session.resize(0)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"eval_timeout": 1, "workers": ThreadPoolExecutor(2)}, "must be able to end"),
        ({"eval_timeout": 0}, "positive number"),
        ({"eval_timeout": "1h"}, "positive number"),
        ({"asynchronous": True, "workers": map}, "whole batches"),
        ({"asynchronous": "yes"}, "true or false"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ValueError, match=words):
        gosolver.minimize(never, START, options=options)


def ended(path):
    """Return whether the process whose id is in a file ends soon."""
    for _ in range(200):
        try:
            if psutil.Process(int(path.read_text())).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


class SlowToLoad:
    """The bowl, which at the start leaves an orphan behind and hangs."""

    def __init__(self, path):
        self.path = path

    def __setstate__(self, state):
        time.sleep(1.2)
        vars(self).update(state)

    def __call__(self, x):
        if list(x) == START:
            subprocess.run(["sh", "-c", 'sleep 100 & echo $! > "$0"', self.path], start_new_session=True, check=True)
            time.sleep(100)
        return float((x - CENTER) @ (x - CENTER))


def test_a_timeout_ends_orphans_too_and_does_not_count_loading(tmp_path):
    with pytest.warns(OptimizeWarning, match="eval_timeout"):
        result = gosolver.minimize(SlowToLoad(tmp_path / "pid"), START, options={"eval_timeout": 1})
    assert result.success and result.nfail == 1 and ended(tmp_path / "pid")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_child_outlives_the_run_and_it_resumes(tmp_path, number):
    pid, checkpoint = tmp_path / "pid", tmp_path / "run.jsonl"
    code = """
        def fun(x, pid=sys.argv[1]):
            if x[0] > -1.5:
                os.system(f"sleep 100 & echo $! > {pid}{os.getpid()}; mv {pid}{os.getpid()} {pid}; wait")
            return x @ x
        gosolver.minimize(fun, [-2, 0.5], options={"workers": 2, "asynchronous": True, "checkpoint": sys.argv[2]})
    """
    with subprocess.Popen(python_command(code, pid, checkpoint), stderr=subprocess.DEVNULL) as run:
        while not pid.exists() and run.poll() is None:
            time.sleep(0.05)
        run.send_signal(number)
    assert ended(pid)
    stored = gosolver.load(checkpoint).nfev
    result = gosolver.minimize(lambda x: x @ x, START, options={"asynchronous": True, "checkpoint": checkpoint})
    assert result.nreplayed == stored > 0 and result.success
