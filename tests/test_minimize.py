"""minimize: its arguments, the objective's values, errors and the result."""

import copy
import math
import pickle
import typing
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import OptimizeResult, OptimizeWarning
from support import CENTER, METHODS, START, Watched, bowl, never, valley

import gosolver


@pytest.mark.parametrize("method", METHODS)
def test_result_describes_the_run(method):
    fun = Watched(bowl)
    result = gosolver.minimize(fun, START, method=method.upper())
    assert isinstance(result, OptimizeResult)
    assert (result.success, result.status, result.reason, result.method) == (True, 0, "converged", method)
    assert_allclose(result.x, CENTER, atol=1e-4)
    assert_array_equal(result.history.x, fun.points)
    assert_array_equal(result.history.fun, fun.values)
    assert result.history.c.shape == (result.nfev, 0) and result.history.step[0] == "start"
    assert result.fun == min(fun.values) and result.user_time > 0 and result.solver_time > 0


@pytest.mark.parametrize("x0", [3, 3.0, [3], (3,), np.array(3), np.uint8([3]), np.float32([3]), range(3, 4)])
def test_forms_of_x0(x0):
    result = gosolver.minimize(lambda x: x**2, x0)
    assert result.x.shape == (1,) and result.history.x[0] == 3 and result.fun < 1e-10


@pytest.mark.parametrize(("args", "expected"), [((1, 2), (1, 2)), ([1, 2], ([1, 2],)), (None, (None,))])
@pytest.mark.parametrize("on_error", ["raise", "skip"])
def test_args(args, expected, on_error):
    seen = []
    gosolver.minimize(lambda x, *more: seen.append(more) or 0, START, args, options={"maxfev": 1, "on_error": on_error})
    assert seen == [expected]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        *((value, 1) for value in (1, True, np.float32(1), [1], np.ones((1, 1)), Fraction(1))),
        (10**400, math.inf),
        (np.ma.masked, math.nan),
    ],
)
def test_values_that_are_numbers(value, expected):
    assert_array_equal(gosolver.minimize(lambda x: value, START, options={"maxfev": 1}).history.fun, [expected])


@pytest.mark.parametrize("value", [None, "1", 1j, [], [1, 2], (1.0, [2, 3]), {}])
def test_values_that_are_not(value):
    with pytest.raises(ValueError, match="objective") as caught:
        gosolver.minimize(lambda x: value, START)
    assert isinstance(caught.value, TypeError)


def test_objective_owns_its_argument():
    kept, x0 = [], np.array(START)

    def fun(x):
        kept.append(x)
        value, x[:] = bowl(x), len(kept)
        return value

    assert gosolver.minimize(fun, x0).fun < 1e-10
    assert [x[0] for x in kept] == list(range(1, len(kept) + 1)) and x0.tolist() == START


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"x0": []}, "x0 has 0 values"),
        ({"x0": [[1], [2]]}, "one dimension"),
        ({"x0": [1, np.inf]}, r"x0\[1\] is \+Inf"),
        ({"x0": [1j, 1]}, "real numbers"),
        ({"x0": np.broadcast_to(0.0, 10**11)}, "between 1 and 10000"),
        ({"method": "simplex"}, "'full-low'"),
        ({"method": "COBYQA"}, "Leave out method="),
        ({"tol": -1}, "xtol is -1"),
        ({"options": {"maxfev": 0}}, "maxfev is 0"),
        ({"options": {"maxfev": "many"}}, "maxfev is .many."),
        ({"options": {"seed": object()}}, "option seed"),
        ({"options": {"on_error": "ignore"}}, "on_error"),
        ({"options": {"initial_step": [1, 2, 3]}}, "initial_step has 3"),
        ({"options": {"vectorized": "yes"}}, "vectorized"),
        ({"options": {"workers": 0}}, "workers is 0"),
        ({"options": {"known": ([[1, 2, 3]], [1])}}, "known: X"),
        ({"options": {"known": ([[1, 2]], [1], [[0]])}}, "0 nonlinear constraints"),
    ],
)
def test_bad_input_is_refused_before_any_call(arguments, words):
    with pytest.raises(ValueError, match=words):
        gosolver.minimize(never, **{"x0": START, **arguments})


@pytest.mark.parametrize(
    ("error", "reason"),
    [(KeyError(1), "error"), (StopIteration(), "error"), (SystemExit(), "error"), (KeyboardInterrupt(), "interrupted")],
)
def test_exception_comes_out_with_the_result_so_far(error, reason):
    fun = Watched(valley, error, at=9)
    with pytest.raises(type(error)) as caught:
        gosolver.minimize(fun, START)
    partial = caught.value.partial_result
    assert caught.value is error and (partial.reason, partial.nfev, partial.fun) == (reason, 9, min(fun.values))


def test_skipped_errors_are_reported_once():
    def fun(x):
        return bowl(x) if x[0] > -1.9 else 1 / 0

    with pytest.warns(OptimizeWarning, match="(?s)Traceback.*ZeroDivisionError") as caught:
        result = gosolver.minimize(fun, START, options={"on_error": "skip"})
    assert len(caught) == 1 and caught[0].filename == __file__
    assert result.success and result.nfail > 0 and "ZeroDivisionError" in result.first_error


@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit])
def test_skip_lets_an_exit_through(error):
    with pytest.raises(error):
        gosolver.minimize(Watched(bowl, error, at=2), START, options={"on_error": "skip"})


def test_known_points_are_not_evaluated_again():
    first = gosolver.minimize(valley, START, options={"maxfev": 20})
    for known in (first.history, (first.history.x, first.history.fun)):
        fun = Watched(valley)
        result = gosolver.minimize(fun, START, options={"known": known, "maxfev": 20, "noise": 0})
        assert result.fun <= first.fun and not set(map(bytes, fun.points)) & set(map(bytes, first.history.x))


def test_no_time_gives_the_start():
    result = gosolver.minimize(never, START, options={"maxtime": 0})
    assert (result.reason, result.x.tolist(), len(result.history)) == ("maxtime", START, 0) and np.isnan(result.fun)


def test_result_pickles_and_prints():
    constraints = [gosolver.ConvexSet(lambda x: x), {"type": "ineq", "fun": lambda x: 1}, gosolver.Ball(CENTER, 9)]
    result = gosolver.minimize(bowl, START, constraints=constraints, options={"maxfev": 30})
    for twin in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert repr(twin) == repr(result) and twin.problem.sets[0].radius == 9
    assert f"reason: {result.reason}" in repr(result) and len(repr(result).splitlines()) < 20
    table = result.history.to_dataframe()
    assert list(table) == ["x0", "x1", "fun", "c0", "step"] and table.fun.min() == result.fun


def test_help_and_types_have_every_option():
    names = typing.get_type_hints(gosolver.Options)
    assert {"maxfev", "workers", "known", "poll"} <= set(names)
    assert [name for name in names if f"\n{name}: " not in gosolver.minimize.__doc__] == []
