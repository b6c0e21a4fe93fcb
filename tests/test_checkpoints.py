"""Checkpoints as Python sees them."""

import errno
import random
import subprocess
import time

import numpy as np
import pytest
from numpy.testing import assert_array_equal, assert_equal
from scipy.optimize import OptimizeWarning
from support import START, Watched, never, python_command, run_python, valley

import gosolver


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


KILLED = """
    from concurrent.futures import ThreadPoolExecutor
    def fun(x):
        os.write(1, x.tobytes().hex().encode() + b"\\n")
        time.sleep(np.random.random() / 500)
        return abs(x - 1).max()
    workers = 1 if sys.argv[2] == "1" else ThreadPoolExecutor(int(sys.argv[2]))
    options = {"checkpoint": sys.argv[1], "maxfev": 400, "noise": 0, "batch_size": 6, "workers": workers}
    gosolver.minimize(fun, np.zeros(8), options=options)
"""


@pytest.mark.parametrize("threads", [1, 3])
def test_killed_at_random_moments(path, threads):
    rng, stored = random.Random(threads), set()
    for _ in range(3):
        with subprocess.Popen(python_command(KILLED, path, threads), stdout=subprocess.PIPE, text=True) as run:
            lines = [run.stdout.readline() for _ in range(rng.randint(5, 40))]
            time.sleep(rng.random() / 200)
            run.kill()
            begun = {bytes.fromhex(line) for line in lines + run.stdout.readlines()}
        assert not begun & stored
        stored = set(map(bytes, gosolver.load(path).history.x))
        assert len(begun - stored) <= threads  # only those under way are lost

    options = {"maxfev": 400, "noise": 0, "batch_size": 6}
    resumed, whole = (
        gosolver.minimize(lambda x: abs(x - 1).max(), np.zeros(8), options=options | more)
        for more in ({"checkpoint": path}, {})
    )
    assert resumed.nreplayed == len(stored)
    assert_array_equal(resumed.history.x, whole.history.x)


def test_resuming_calls_no_constraint(path):
    def run(fun, constraint):
        constraints = [{"type": "ineq", "fun": constraint}, gosolver.NonlinearConstraint(constraint, [-9, -9], 9)]
        return gosolver.minimize(fun, START, constraints=constraints, options={"checkpoint": path, "maxfev": 20})

    first, again = run(valley, lambda x: x + 3), run(never, never)
    assert again.nreplayed == 20 and "replayed" in again.message
    assert_array_equal(again.history.c, first.history.c)


def test_load_gives_the_result_and_the_problem_of_a_live_run(path):
    constraints = [
        gosolver.LinearConstraint([1, 1], ub=3),
        gosolver.Ball([0, 0], 4),
        gosolver.Ellipsoid([0, 0], np.diag([0.1, 0.2])),
        gosolver.NonlinearConstraint(None, 0, 2),
    ]
    options = {"checkpoint": path, "feasibility_tol": 0.5}
    with gosolver.Session(START, bounds=[(-3, None)], constraints=constraints, options=options) as session:
        session.tell(0, 7, 1)
        loaded, live = gosolver.load(path), session.result
    assert (loaded.fun, loaded.c, loaded.nfev, loaded.reason) == (7, [1], 1, "running")
    assert_equal(*({**vars(r.problem), "sets": list(map(vars, r.problem.sets))} for r in (loaded, live)))


def test_session_resumes_in_mid_batch(path):
    with gosolver.Session(np.zeros(6), options={"checkpoint": path, "batch_size": 4}) as session:
        session.tell(0, 1)
        session.tell(max(session.pending), 2)
        pending = session.pending
    assert_equal(gosolver.Session(np.zeros(6), options={"checkpoint": path}).pending, pending)


def test_divergence_is_a_warning(path):
    def diverges():
        path.write_bytes(stored)
        return pytest.warns(OptimizeWarning, match="diverged")

    options = {"checkpoint": path, "maxfev": 30}
    first, stored = gosolver.minimize(valley, START, options=options), path.read_bytes()
    with diverges():
        assert gosolver.minimize(valley, [3, 3], options=options).fun <= first.fun
    with diverges(), pytest.raises(KeyError):
        gosolver.minimize(Watched(valley, KeyError, at=1), [3, 3], options=options)
    with diverges():
        assert not gosolver.Session([3, 3], options=options).done


def test_errors_have_their_python_types(path):
    with pytest.raises(FileNotFoundError, match=path.name):
        gosolver.load(path)
    gosolver.minimize(valley, START, options={"checkpoint": path, "maxfev": 2, "checkpoint_tag": "v1"})
    with pytest.raises(ValueError, match="v2"):
        gosolver.minimize(never, START, options={"checkpoint": path, "checkpoint_tag": "v2"})


@pytest.mark.parametrize("workers", ["1", "map"])
def test_full_disk_raises_with_the_result_so_far(path, workers):
    code = f"""
        import resource
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
        options = dict(checkpoint=sys.argv[1], workers={workers})
        try:
            gosolver.minimize(lambda x: abs(x).max(), np.ones(9), options=options)
        except OSError as error:
            print(error.errno, error.partial_result.nfev)
    """
    number, nfev = map(int, run_python(code, path))
    assert number == errno.EFBIG and nfev > gosolver.load(path).nfev > 0
