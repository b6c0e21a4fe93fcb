"""Ask and tell."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import METHODS, START, Watched, bowl, valley

import gosolver
from gosolver import NonlinearConstraint, Session

OPTIONS = {"batch_size": 4, "maxfev": 50}


@pytest.fixture
def session():
    """A session in which several points wait."""
    with Session(np.zeros(6), options=OPTIONS) as session:
        session.tell(session.ask(), [9])
        assert len(session.pending) > 2
        yield session


@pytest.mark.parametrize("method", METHODS)
def test_same_points_as_minimize(method):
    with Session(START, method, options=OPTIONS) as session:
        while not session.done:
            x = session.ask()[-1]
            session.tell(x, valley(x))
    expected = gosolver.minimize(valley, START, method=method, options=OPTIONS)
    assert_array_equal(session.result.history.x, expected.history.x)
    assert session.result.message == expected.message and session.ask().shape == (0, 2)


@pytest.mark.parametrize("x0", [[5], [5, 5]])
def test_ids_stand_for_points(x0):
    session = Session(x0, options=OPTIONS)
    while pending := session.pending:
        session.tell(pending.keys(), [x @ x for x in pending.values()])
    assert_array_equal(session.result.history.x, gosolver.minimize(lambda x: x @ x, x0, options=OPTIONS).history.x)


def test_result_is_valid_at_any_moment():
    session = Session(START)
    assert (session.result.reason, session.result.x.tolist()) == ("running", START) and np.isnan(session.result.fun)
    session.tell([START], [3])
    assert (session.result.fun, session.result.nfev) == (3, 1)


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda X, ids: ([X[0], X[1] + 1e-9], [1, 2]), "unknown"),
        (lambda X, ids: ([X[0], X[0]], [1, 2]), "already told"),
        (lambda X, ids: ([X[0], np.zeros(6)], [1, 2]), "already told"),
        (lambda X, ids: ([ids[0], 99], [1, 2]), "unknown"),
        (lambda X, ids: ([ids[0], ids[0]], [1, 2]), "already told"),
        (lambda X, ids: (0, 1), "already told"),
        (lambda X, ids: (X, [1]), "shape"),
        (lambda X, ids: (X[:2], [1, None]), "real numbers"),
        (lambda X, ids: (X[:1], [1], [[2]]), "c has the shape"),
    ],
)
def test_wrong_answer_changes_nothing(session, answer, words):
    before = session.ask()
    with pytest.raises(ValueError, match=words):
        session.tell(*answer(before, list(session.pending)))
    assert_array_equal(session.ask(), before)
    assert session.result.nfev == 1


def test_close_keeps_what_was_told(session):
    session.tell(float(max(session.pending)), -1)  # an id as a spreadsheet returns it
    session.close()
    assert session.done and (session.result.reason, session.result.fun) == ("interrupted", -1)
    with pytest.raises(ValueError, match="has ended"):
        session.tell(1, 1)


def test_constraints_are_told_or_called():
    called = Watched(lambda x: x[0])
    constraints = [NonlinearConstraint(None, -np.inf, [5, 1]), NonlinearConstraint(called, -3, 0)]
    session = Session(START, constraints=constraints, options=OPTIONS)
    with pytest.raises(ValueError, match="c is missing"):
        session.tell(0, 1)
    while not session.done:
        X = session.ask()
        session.tell(X, list(map(bowl, X)), X)
    history = session.result.history
    assert_array_equal(called.points, history.x)
    assert_array_equal(history.c, history.x[:, [0, 1, 0]])


def test_failure_needs_no_constraints():
    session = Session(START, constraints=NonlinearConstraint(None, 0, 1))
    session.tell(session.ask(), [np.nan])
    assert session.result.nfail == 1 and not session.done


def test_exception_in_a_projection_ends_the_session():
    project = Watched(lambda x: x, KeyError)
    session = Session(START, constraints=gosolver.ConvexSet(project))
    project.at = len(project.points) + 1
    with pytest.raises(KeyError) as caught:
        session.tell(0, 7)
    assert session.done and caught.value.partial_result.fun == 7


def test_empty_feasible_set_is_done_at_once():
    session = Session(START, bounds=[(0, 1)], constraints=gosolver.Ball([5, 5], 1))
    assert session.done and session.result.reason == "infeasible"


def test_pool_is_refused():
    with pytest.raises(ValueError, match="give it batch_size"):
        gosolver.Session(START, options={"workers": map})
