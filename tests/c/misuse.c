/* Every wrong call gets its error code, and leaves the handle as it was. */
#include "check.h"

/* Calls each function that takes a handle, but gosolver_last_error and those for batches. */
static void expect_from_all(gosolver_handle h, int64_t code) {
    double x[N] = {0};
    int64_t id = 0;
    gosolver_result result;
    const int64_t codes[] = {
        gosolver_free(h),
        gosolver_set_x0(h, N, x),
        gosolver_set_bounds(h, N, x, x),
        gosolver_add_linear(h, 1, N, x, x, x),
        gosolver_add_ball(h, N, x, 1),
        gosolver_add_ellipsoid(h, 1, x, x),
        gosolver_add_convex_set(h, NULL, NULL),
        gosolver_set_nonlinear(h, 1, x, x),
        gosolver_add_known(h, 1, N, x, x, 0, NULL),
        gosolver_set_objective(h, bowl, NULL),
        gosolver_set_batch(h, NULL, NULL),
        gosolver_set_progress(h, NULL, NULL),
        gosolver_set_interrupt(h, NULL, NULL),
        gosolver_set_int(h, "seed", 1),
        gosolver_set_float(h, "xtol", 1),
        gosolver_set_floats(h, "initial_step", N, x),
        gosolver_set_text(h, "method", "auto"),
        gosolver_get_float(h, "xtol", x),
        gosolver_unset(h, "xtol"),
        gosolver_minimize(h),
        gosolver_open(h),
        gosolver_ask(h, 1, N, x, &id),
        gosolver_tell(h, 1, &id, x, 0, NULL),
        gosolver_close(h),
        gosolver_load(h, "none"),
        gosolver_get_result(h, sizeof result, &result),
        gosolver_get_array(h, GOSOLVER_ARRAY_X, N, x),
        gosolver_get_text(h, GOSOLVER_TEXT_MESSAGE, 0, 0, NULL),
        gosolver_get_history(h, 0, 0, N, NULL, NULL, 0, NULL, NULL),
    };
    for (size_t i = 0; i < sizeof codes / sizeof *codes; i++) {
        CHECK(codes[i] == code);
    }
}

static void dead_handles(gosolver_handle h) {
    gosolver_handle freed = new_problem();
    OK(gosolver_free(freed));
    expect_from_all(0, GOSOLVER_ERROR_NULL);
    expect_from_all(freed, GOSOLVER_ERROR_HANDLE);
    expect_from_all(~h, GOSOLVER_ERROR_HANDLE);
    FAILS(gosolver_last_error(freed, 0, NULL), HANDLE);
    FAILS(gosolver_stopping(freed), HANDLE);
    FAILS(gosolver_abort(freed, 0), HANDLE);
}

static int32_t reenter(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    gosolver_handle outer = *(gosolver_handle *)user, inner = new_problem();
    expect_from_all(outer, GOSOLVER_ERROR_BUSY);
    CHECK(error_has(outer, "busy"));
    OK(gosolver_minimize(inner));
    CHECK(ends_at(inner, 1, 2));
    OK(gosolver_free(inner));
    return bowl(NULL, n, x, f, m, c);
}

static void busy_handle(gosolver_handle h) {
    OK(gosolver_set_objective(h, reenter, &h));
    OK(gosolver_set_int(h, "maxfev", 3));
    OK(gosolver_minimize(h));
    CHECK(result_of(h).nfev == 3);
}

static void null_pointers(gosolver_handle h) {
    FAILS(gosolver_create(NULL), NULL);
    FAILS(gosolver_set_x0(h, N, NULL), NULL);
    FAILS(gosolver_set_bounds(h, N, start, NULL), NULL);
    CHECK(error_has(h, "upper"));
    FAILS(gosolver_add_linear(h, 1, N, NULL, start, start), NULL);
    FAILS(gosolver_set_objective(h, NULL, NULL), NULL);
    FAILS(gosolver_set_int(h, NULL, 1), NULL);
    FAILS(gosolver_set_text(h, "method", NULL), NULL);
    FAILS(gosolver_load(h, NULL), NULL);
    OK(gosolver_minimize(h));
    FAILS(gosolver_get_result(h, sizeof(gosolver_result), NULL), NULL);
    FAILS(gosolver_get_array(h, GOSOLVER_ARRAY_X, N, NULL), NULL);
    FAILS(gosolver_get_text(h, GOSOLVER_TEXT_MESSAGE, 0, 8, NULL), NULL);
    CHECK(ends_at(h, 1, 2));
}

static void wrong_sizes(gosolver_handle h) {
    gosolver_handle fresh = 0;
    gosolver_result result;
    double x[N];
    OK(gosolver_create(&fresh));
    FAILS(gosolver_set_x0(fresh, 0, start), SIZE);
    FAILS(gosolver_set_x0(fresh, GOSOLVER_MAX_VARIABLES + 1, start), SIZE);
    FAILS(gosolver_add_ball(fresh, N, start, 1), STATE);
    FAILS(gosolver_minimize(fresh), STATE);
    OK(gosolver_free(fresh));
    FAILS(gosolver_set_bounds(h, N + 1, start, start), SIZE);
    FAILS(gosolver_add_linear(h, -1, N, start, start, start), SIZE);
    FAILS(gosolver_add_linear(h, INT64_MAX, N, start, start, start), SIZE);
    FAILS(gosolver_set_nonlinear(h, GOSOLVER_MAX_ROWS + 1, start, start), SIZE);
    FAILS(gosolver_add_known(h, INT32_MAX, N, start, start, 0, NULL), SIZE);
    FAILS(gosolver_add_known(h, 1, N, start, start, 1, start), SIZE);
    OK(gosolver_minimize(h));
    FAILS(gosolver_get_result(h, 8, &result), SIZE);
    FAILS(gosolver_get_array(h, GOSOLVER_ARRAY_X, 1, x), SIZE);
    FAILS(gosolver_get_array(h, 99, N, x), INPUT);
    FAILS(gosolver_get_text(h, GOSOLVER_TEXT_WARNING, 0, 0, NULL), SIZE);
    FAILS(gosolver_get_history(h, result_of(h).nhistory, 1, N, x, NULL, 0, NULL, NULL), SIZE);
    CHECK(ends_at(h, 1, 2));
}

static void calls_out_of_order(gosolver_handle h) {
    gosolver_result result;
    FAILS(gosolver_get_result(h, sizeof result, &result), STATE);
    FAILS(gosolver_ask(h, 0, N, NULL, NULL), STATE);
    FAILS(gosolver_tell(h, 0, NULL, NULL, 0, NULL), STATE);
    FAILS(gosolver_stopping(h), STATE);
    FAILS(gosolver_close(h), STATE);
    OK(gosolver_open(h));
    FAILS(gosolver_open(h), STATE);
    FAILS(gosolver_minimize(h), STATE);
    FAILS(gosolver_set_int(h, "seed", 1), STATE);
}

static void bad_options(gosolver_handle h) {
    OK(gosolver_set_int(h, "max_fev", 5));
    FAILS(gosolver_minimize(h), INPUT);
    CHECK(error_has(h, "max_fev") && result_of(h).nfev == 0);
    OK(gosolver_unset(h, "max_fev"));
    OK(gosolver_set_float(h, "maxfev", -3));
    FAILS(gosolver_open(h), INPUT);
    CHECK(error_has(h, "maxfev is -3"));
    OK(gosolver_unset(h, "maxfev"));
    OK(gosolver_minimize(h));
}

void test_misuse(void) {
    RUN(dead_handles);
    RUN(busy_handle);
    RUN(null_pointers);
    RUN(wrong_sizes);
    RUN(calls_out_of_order);
    RUN(bad_options);
}
