"""least_squares and curve_fit. SciPy, on exact functions, supplies the right values."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize
from support import Watched, never

import gosolver
from gosolver import curve_fit, least_squares

T = np.linspace(0, 4, 24)
TRUE, START = np.array([3, 1.2, 0.5]), [1, 1, 0]
LOSSES = {"linear": lambda r: r @ r / 2, "l1": lambda r: abs(r).sum(), "max": lambda r: abs(r).max()}


def decay(t, height, rate, floor):
    return height * np.exp(-rate * t) + floor


Y = decay(T, *TRUE) + np.random.default_rng(5).normal(0, 0.05, T.size)
BEST, COVARIANCE = optimize.curve_fit(decay, T, Y, START, xtol=1e-14, ftol=1e-14)
ERRORS = np.sqrt(np.diag(COVARIANCE))


def misfit(x, y=Y):
    return decay(T, *x) - y


def cauchy(z):
    return np.array([np.log1p(z), 1 / (1 + z), -1 / (1 + z) ** 2])


@pytest.mark.parametrize(
    ("loss", "noise", "sets"), [("linear", 0, 300), ("linear", 0.005, 200), ("huber", 0, 200), ("l1", 0, 200)]
)
def test_the_truth_lies_within_one_stderr_two_times_in_three(loss, noise, sets):
    random, hits = np.random.default_rng(0), []
    for y in decay(T, *TRUE) + random.normal(0, 0.05, (sets, T.size)):
        fit = least_squares(
            lambda x, y: misfit(x, y) + random.normal(0, noise, T.size),
            START,
            loss=loss,
            f_scale=0.07,
            args=(y,),
            max_nfev=80,
        )
        assert np.isfinite(fit.stderr).all()
        hits.append(abs(fit.x - TRUE) < fit.stderr)
    print(f"coverage {np.mean(hits):.3f}")
    assert 0.62 < np.mean(hits) < 0.73  # Student's t has 0.671, and chance moves the mean by about 0.02


@pytest.mark.parametrize("loss", ["linear", "soft_l1", "huber", "cauchy", "arctan", cauchy])
def test_fields_are_scipys(loss):
    given = {"bounds": ([0, 0, 0.55], 9), "loss": loss, "f_scale": 0.1}
    theirs = optimize.least_squares(misfit, [3, 1, 1], "3-point", xtol=1e-15, ftol=1e-15, gtol=1e-15, **given)
    ours = least_squares(misfit, [3, 1, 1], **given)
    assert ours.status == 2 and ours.nfev < 60 and "on its lower bound" in repr(ours)
    for name in ("x", "cost", "fun", "jac", "grad", "optimality", "active_mask"):
        assert_allclose(ours[name], theirs[name], rtol=1e-3, atol=1e-4, err_msg=name)


@pytest.mark.parametrize("kind", ["digits", "single", "random", "ripples", "crashes"])
def test_a_rough_model_gets_the_exact_answer_and_errors(kind):
    random = np.random.default_rng(1)
    model = {
        "digits": lambda x: decay(T, *x).round(3),
        "single": lambda x: decay(T.astype("f4"), *x.astype("f4")),
        "random": lambda x: decay(T, *x) * random.normal(1, 2e-3, T.size),
        "ripples": lambda x: decay(T, *x) + 1e-3 * np.sin(3e4 * x.sum() + 77 * T),
        "crashes": lambda x: np.nan if random.random() < 0.2 else decay(T, *x),
    }[kind]
    fit = least_squares(lambda x: model(x) - Y, START)
    assert fit.success and (abs(fit.x - BEST) < 0.2 * ERRORS).all() and (fit.noise > 0) == (kind != "crashes")
    assert_allclose(fit.stderr, ERRORS, rtol=0.1)


@pytest.mark.parametrize("loss", LOSSES)
@pytest.mark.parametrize(
    "constraint",
    [
        gosolver.LinearConstraint([[1, 1, 1], [1, -1, 0]], [4, -np.inf], [4, 1.5]),
        gosolver.Ball([1, 1, 0], 1.5),
        gosolver.ConvexSet(lambda x: x * min(1, 2.5 / np.linalg.norm(x))),
        gosolver.NonlinearConstraint(lambda x: x[0] * x[1], 3, 3),
    ],
    ids=lambda constraint: type(constraint).__name__,
)
def test_every_constraint_holds_and_the_cost_alone_does_no_better(loss, constraint):
    fit = least_squares(misfit, START, loss=loss, constraints=constraint)
    plain = gosolver.minimize(lambda x: LOSSES[loss](misfit(x)), START, constraints=constraint)
    assert fit.success and fit.maxcv < 1e-8 and fit.nfev < plain.nfev
    assert fit.cost == pytest.approx(plain.fun, rel=1e-6)


def test_a_peak_at_a_timestamp():
    t = np.linspace(-5, 5, 60)

    def peak(t, height, place, width):
        return height * np.exp(-(((t - place) / width) ** 2))

    y = peak(t, 2, 0.4, 1.1) + 0.02 * np.sin(t**3)
    near, far = (curve_fit(peak, t + origin, y, [1, origin - 0.3, 1]) for origin in (0, 1.7e9))
    assert_allclose(far[0] - [0, 1.7e9, 0], near[0], atol=1e-5)
    assert_allclose(np.diag(far[1]), np.diag(near[1]), rtol=0.01)


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("rate", [-5, -20, -40])
def test_a_start_where_the_cost_is_huge_is_no_false_success(rate):
    fit = least_squares(misfit, [1, rate, 0])
    assert not fit.success or fit.cost <= LOSSES["linear"](Y - Y.mean())


def test_residuals_with_kinks_are_left_to_the_steps_for_kinks():
    fit = least_squares(lambda x: [1 + 10 * abs(x[0] - x[1]), x[0] + x[1] - 3, x[2] - x[0]], [0, 1, 2])
    assert_allclose(fit.x, 1.5, rtol=1e-4)


@pytest.mark.filterwarnings("ignore:overflow")
@pytest.mark.parametrize("method", ["lm", "full-low", "nsqn"])
def test_any_method_gets_error_bars(method):
    assert_allclose(least_squares(misfit, START, method=method).stderr, ERRORS, rtol=1e-3)


def test_a_run_that_ends_on_a_limit_has_the_errors_of_its_points():
    blind, short = (least_squares(misfit, START, max_nfev=budget) for budget in (2, 16))
    assert blind.status == short.status == 0 and np.isnan(blind.stderr).all() and "none from" in repr(blind)
    assert_allclose(short.stderr, ERRORS, rtol=0.05)


def test_what_the_data_do_not_determine_is_named():
    with pytest.warns(optimize.OptimizeWarning, match="do not determine a, b, idle"):
        _, covariance, info, *_ = curve_fit(lambda t, a, b, k, c, idle: decay(t, a * b, k, c), T, Y, full_output=True)
    assert_allclose(np.sqrt(np.diag(covariance)), [np.inf, np.inf, *ERRORS[1:], np.inf], rtol=1e-3)
    assert repr(info["fit"]).count("not determined") == 3 and info["fit"].dof == T.size - 3


@pytest.mark.parametrize(
    "given",
    [
        {"sigma": 0.05 + 0.01 * T, "absolute_sigma": True},
        {"sigma": 0.002 * (np.eye(T.size) + np.exp(-abs(T - T[:, None])))},
        {"bounds": (0, [9, 9, 2]), "maxfev": 500},
        {"ydata": np.where(T[3] == T, np.nan, Y), "sigma": 1 + T, "nan_policy": "omit"},
    ],
)
def test_curve_fit_is_scipys(given):
    given = {"f": decay, "xdata": list(T), "ydata": Y} | given
    for ours, theirs in zip(curve_fit(**given), optimize.curve_fit(**given), strict=True):
        assert_allclose(ours, theirs, rtol=1e-3)


def test_curve_fit_raises_without_success():
    with pytest.raises(RuntimeError, match="Optimal parameters not found") as caught:
        curve_fit(decay, T, Y, maxfev=5)
    assert caught.value.partial_result.nfev == 5


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: least_squares(never, START, loss="l2"), "soft_l1"),
        (lambda: least_squares(never, START, f_scale=0), "f_scale"),
        (lambda: least_squares(never, START, bounds=[(0, 1)] * 3), "lower, upper"),
        (lambda: least_squares(never, START, options={"known": ([START] * 2, [[1, 2], [3, 4, 5]])}), "one length"),
        (lambda: least_squares(lambda x: np.ones((2, 2)), START), "1-d"),
        (lambda: least_squares(lambda x: np.ones(5_000_001), START), "too many"),
        (lambda: least_squares(misfit, START, loss=lambda z: z), "wrong shape"),
        (lambda: curve_fit(never, T, Y), "number of fit parameters"),
        (lambda: curve_fit(never, T, Y * np.nan, START), "NaNs"),
        (lambda: curve_fit(never, T, Y, START, sigma=0 * T), "positive"),
        (lambda: gosolver.compare(never, START, loss="l2"), "soft_l1"),
        (lambda: gosolver.minimize(misfit, START), "least_squares"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("options", [{}, {"on_error": "skip"}, {"batch_size": 4}])
def test_a_change_of_length_loses_nothing(options):
    with pytest.raises(ValueError, match=r"23 residuals.*24") as caught:
        least_squares(lambda x: misfit(x)[int(x[0] > 1.5) :], START, options=options)
    assert caught.value.partial_result.cost < LOSSES["linear"](misfit(START))


def test_workers_sessions_and_resumes_take_the_same_points(tmp_path):
    given, stored = {"loss": cauchy, "f_scale": 0.1}, {"batch_size": 3, "checkpoint": tmp_path / "fit.jsonl"}
    whole = least_squares(misfit, START, options={"batch_size": 3}, **given)
    with ThreadPoolExecutor(3) as pool:
        others = [
            least_squares(misfit, START, workers=workers, options={"batch_size": 3}, **given) for workers in (pool, map)
        ]
    rows = {"batch_size": 3, "vectorized": True}
    others.append(least_squares(lambda X: [misfit(x) for x in X], START, options=rows, **given))
    with gosolver.Session(START, options={"batch_size": 3}, **given) as session:
        while not session.done:
            session.tell(session.pending.keys(), [misfit(x) for x in session.ask()])
    watched = Watched(misfit)
    least_squares(misfit, START, max_nfev=7, options=stored | {"checkpoint_data": "mine"}, **given)
    others.append(least_squares(watched, START, options=stored | {"checkpoint_data": "mine"}, **given))
    assert len(watched.points) == whole.nfev - 7
    for other in (*others, session.result, pickle.loads(pickle.dumps(gosolver.load(stored["checkpoint"])))):
        assert_array_equal(other.history.residuals, whole.history.residuals)
        assert_array_equal(other.stderr, whole.stderr)


def test_a_session_takes_failures_and_refuses_another_length():
    with gosolver.Session(START, loss="linear", options={"batch_size": 2}) as session:
        session.tell(x := session.ask()[0], misfit(x))
        X = session.ask()
        with pytest.raises(ValueError, match="3 residuals here"):
            session.tell(X, X)
        session.tell(X, [np.nan, misfit(X[1])])
        assert (
            session.result.nfail == 1
            and session.result.status == -1
            and session.result.history.residuals.shape == (3, 24)
        )


def test_a_checkpoint_refuses_other_data_but_not_a_buffer_that_changed(tmp_path):
    options, buffer = {"checkpoint": tmp_path / "fit.jsonl"}, np.zeros(T.size)

    def closed_over(y):
        return lambda x: np.subtract(decay(T, *x), y, out=buffer)

    least_squares(closed_over(Y), START, max_nfev=6, options=options)
    assert least_squares(closed_over(Y), START, options=options).nreplayed == 6
    before = options["checkpoint"].read_bytes()
    for call, words in [
        (lambda: least_squares(closed_over(Y + 0.1), START, options=options), "other data"),
        (lambda: least_squares(misfit, START, args=(Y + 0.1,), options=options), "other data"),
        (lambda: curve_fit(decay, T[1:], Y[1:], START, options=options), "24 residuals"),
        (lambda: gosolver.minimize(never, START, options=options), "that of a fit"),
    ]:
        with pytest.raises(ValueError, match=words):
            call()
    assert options["checkpoint"].read_bytes() == before


def test_known_residuals_serve_another_loss():
    first = least_squares(misfit, START)
    cold, warm = (least_squares(misfit, START, loss="l1", options={"known": known}) for known in (None, first.history))
    assert warm.cost == pytest.approx(cold.cost) and warm.nfev < cold.nfev - 5


@pytest.mark.parametrize("noise", [0, 0.003])
@pytest.mark.parametrize("method", ["auto", "global"])
def test_known_residuals_of_other_data_are_dropped(method, noise):
    random = np.random.default_rng(0)

    def fit(y, known=None):
        given = {"bounds": (0, 9), "method": method, "max_nfev": 200, "options": {"known": known}}
        return least_squares(lambda x: misfit(x, y) + random.normal(0, noise, T.size), START, **given)

    old = fit(Y).history
    with pytest.warns(optimize.OptimizeWarning, match="known evaluations were not used"):
        new = fit(1.1 * Y, old)
    assert (abs(new.x - BEST * [1.1, 1, 1.1]) < 0.2 * ERRORS).all()
    assert (abs(fit(Y, old).x - BEST) < 0.2 * ERRORS).all()  # and with no warning


def test_a_checkpoint_keeps_absolute_sigma(tmp_path):
    given = {"sigma": np.full(T.size, 0.5), "absolute_sigma": True}
    curve_fit(decay, T, Y, START, options={"checkpoint": tmp_path / "fit.jsonl"}, **given)
    expected = optimize.curve_fit(decay, T, Y, START, **given)[1]
    assert_allclose(gosolver.load(tmp_path / "fit.jsonl").covariance, expected, rtol=1e-3)


def test_the_callback_gets_scipys_fields():
    def callback(intermediate_result):
        assert_array_equal(intermediate_result.fun, misfit(intermediate_result.x))
        if intermediate_result.cost < 1:
            raise StopIteration

    fit = least_squares(misfit, START, callback=callback, verbose=1)
    assert fit.status == -2 and fit.cost < 1


def test_the_report_and_the_plot():
    fit = curve_fit(decay, T, Y, full_output=True)[2]["fit"]
    assert f"{ERRORS[1]:.3g}" in repr(fit) and "21 degrees" in repr(fit) and "(rate, floor) +0." in repr(fit)
    fit.names = ("<b>", "k", "c")
    assert "<td>&lt;b&gt;</td>" in fit._repr_html_()
    from matplotlib.figure import Figure

    assert_array_equal(gosolver.plot.residuals(fit, Figure().subplots(), x=T).lines[0].get_xydata().T, [T, fit.fun])
    assert gosolver.plot.convergence(fit, Figure().subplots()).lines


@pytest.mark.parametrize("loss", [*LOSSES, "soft_l1", "huber", "cauchy", "arctan", cauchy])
def test_compare_has_the_cost_of_a_fit(loss):
    given = {"loss": loss, "f_scale": 0.3}
    (row,) = gosolver.compare(misfit, START, methods=["auto"], maxfev=8, **given).table
    assert row["fun"] == pytest.approx(least_squares(misfit, START, max_nfev=8, **given).cost, rel=1e-12)


@pytest.mark.parametrize("loss", ["linear", "huber"])
def test_compare_runs_scipys_least_squares(loss):
    table = gosolver.compare(misfit, START, loss=loss, methods=["auto", "trf", "COBYQA"], maxfev=200).table
    assert_allclose([row["fun"] for row in table], LOSSES["linear"](misfit(BEST)), rtol=1e-4)
