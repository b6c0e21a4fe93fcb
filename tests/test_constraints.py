"""Bounds and constraints in all their forms, and how often their functions are called."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from support import START, Watched, bowl, never

import gosolver
from gosolver import Ball, Bounds, ConvexSet, Ellipsoid, LinearConstraint, NonlinearConstraint


@pytest.mark.parametrize(
    "bounds",
    [
        Bounds(ub=0),
        Bounds([None, -1e20], [0, 0]),
        [(None, 0)],
        [(None, 0), (np.array([-np.inf]), 0)],
        np.array([[-np.inf, 0], [-np.inf, 0]]),
        zip([None, None], [0, 0], strict=True),
    ],
)
def test_forms_of_bounds(bounds):
    result = gosolver.minimize(bowl, START, bounds=bounds)
    assert_allclose(result.x, 0, atol=1e-7)
    assert result.projected and result.history.x.max() <= 0
    assert_array_equal(result.problem.bounds, [[-np.inf, -np.inf], [0, 0]])


@pytest.mark.parametrize(
    "constraints",
    [
        LinearConstraint([0, 1], ub=1),
        LinearConstraint([0, 1], None, 1),
        [LinearConstraint(sparse.csr_matrix([[0, 1], [1, 0]]), ub=[1, np.inf])],
        Bounds(ub=[np.inf, 1]),
        (c for c in [Ball([1, 0], 1)]),
        Ellipsoid([1, 0], np.diag([0.25, 1])),
        ConvexSet(lambda x: [x[0], min(x[1], 1)]),
        NonlinearConstraint(lambda x: x, None, [5, 1]),
        NonlinearConstraint(lambda x: x - [4, 0], -np.inf, 1),
        {"type": "INEQ", "fun": lambda x, a, b: a - b * x[1], "args": [2, 2]},
        [{"type": "eq", "fun": lambda x: x[1] - 1}, {"type": "ineq", "fun": lambda x: x + 9}, Ball([0, 0], 9)],
    ],
)
def test_forms_of_constraints(constraints):
    result = gosolver.minimize(bowl, START, constraints=constraints)
    assert result.success and result.maxcv <= 1e-8
    assert_allclose(result.x, [1, 1], atol=1e-4)


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"bounds": (0, 1)}, TypeError, "pairs"),
        ({"bounds": [(0, 1)] * 3}, ValueError, "3 for 2 variables"),
        ({"bounds": [(0, 1), (2, 1)]}, ValueError, "Variable 1 has the bounds 2 and 1"),
        ({"bounds": [(0, np.nan)]}, ValueError, "NaN"),
        ({"constraints": LinearConstraint([1, 2, 3])}, ValueError, "3 columns"),
        ({"constraints": LinearConstraint([1, np.nan], 0)}, ValueError, "finite"),
        ({"constraints": LinearConstraint(sparse.coo_matrix((2 * 10**6, 2)))}, ValueError, "at most 1000000"),
        ({"constraints": [bowl]}, TypeError, "constraint 0"),
        ({"constraints": {"fun": never}}, KeyError, "type"),
        ({"constraints": {"type": 1, "fun": never}}, TypeError, "'ineq'"),
        ({"constraints": {"type": "le", "fun": never}}, ValueError, "'ineq'"),
        ({"constraints": {"type": "eq"}}, ValueError, "fun"),
        ({"constraints": NonlinearConstraint(None, 0, 1)}, ValueError, "Session"),
        ({"constraints": NonlinearConstraint(never, 1, 0)}, ValueError, "limits 1 and 0"),
        ({"constraints": NonlinearConstraint(never, 0, 1, keep_feasible=True)}, ValueError, "keep_feasible"),
        ({"constraints": NonlinearConstraint(never, 0, 1), "method": "dspfd"}, ValueError, "cannot keep"),
        ({"constraints": NonlinearConstraint(lambda x: x, 0, [1, 1, 1])}, ValueError, "returned 2 values"),
        ({"constraints": Ball([0], 1)}, ValueError, "center has 1"),
        ({"constraints": Ellipsoid([0, 0], -np.eye(2))}, ValueError, "positive definite"),
        ({"constraints": ConvexSet(lambda x: 0)}, ValueError, "returned 1 values"),
        ({"constraints": ConvexSet(lambda x: x + 1)}, ValueError, "no projection"),
    ],
)
def test_bad_constraints_are_refused_before_any_evaluation(arguments, error, words):
    with pytest.raises(error, match=words):
        gosolver.minimize(never, START, **arguments)


@pytest.mark.parametrize("options", [{}, {"batch_size": 3}, {"workers": map, "batch_size": 3}])
def test_each_function_is_called_once_a_point(options):
    fun, pair, single = Watched(bowl), Watched(lambda x: 1 - x), Watched(sum)
    constraints = [{"type": "ineq", "fun": pair}, NonlinearConstraint(single, -9, 9)]
    result = gosolver.minimize(fun, START, bounds=[(-1, 3)], constraints=constraints, options=options)
    for function in (fun, pair, single):
        assert_array_equal(function.points, result.history.x)
    assert_array_equal(result.history.c, np.c_[pair.values, single.values])


@pytest.mark.filterwarnings("ignore::scipy.optimize.OptimizeWarning")
@pytest.mark.parametrize("failure", [lambda: np.nan, lambda: 1 / 0])
def test_size_is_found_when_the_start_fails(failure):
    constraint = Watched(lambda x: 1 - x if x[0] > -1.5 else failure())
    result = gosolver.minimize(
        bowl, START, constraints={"type": "ineq", "fun": constraint}, options={"on_error": "skip", "maxfev": 100}
    )
    assert result.c.shape == (2,) and 0 < result.nfail < result.nfev
    assert_array_equal(constraint.points, result.history.x)


@pytest.mark.parametrize("at", [1, 20])
@pytest.mark.parametrize("kind", [ConvexSet, lambda function: NonlinearConstraint(function, -9, 9)])
def test_exception_in_a_constraint_comes_out(kind, at):
    with pytest.raises(KeyError) as caught:
        gosolver.minimize(bowl, START, constraints=kind(Watched(lambda x: x, KeyError, at)))
    assert caught.value.partial_result.reason == "error"


def test_constraint_may_not_change_its_size():
    with pytest.raises(ValueError, match="returned 3 values"):
        gosolver.minimize(bowl, START, constraints={"type": "eq", "fun": lambda x: np.ones(2 if x[0] == -2 else 3)})
