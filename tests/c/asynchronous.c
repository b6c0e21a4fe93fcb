/* Asynchronous runs and timeouts. */
#include "check.h"

#include <semaphore.h>

enum { FEW = 3, MANY = 6 };

static void set_asynchronous(gosolver_handle h) {
    OK(gosolver_set_int(h, GOSOLVER_OPTION_ASYNCHRONOUS, 1));
    OK(gosolver_set_int(h, GOSOLVER_OPTION_BATCH_SIZE, FEW));
}

/* Answers the oldest point alone, and finds more workers after a while. */
static int32_t one_at_a_time(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    const gosolver_handle h = *(gosolver_handle *)user;
    const double f = bowl_at(x);
    CHECK(n == N && k <= MANY);
    if (ids[0] == 10 && k == FEW) {
        OK(gosolver_resize(h, MANY));
    } else {
        OK(gosolver_tell(h, 1, ids, &f, 0, NULL));
    }
    return GOSOLVER_OK;
}

static void a_batch_callback_asks_for_the_points_of_a_session(gosolver_handle h) {
    gosolver_handle session = new_problem();
    double x[MANY * N];
    int64_t ids[MANY], k;
    set_asynchronous(h), set_asynchronous(session);
    OK(gosolver_set_batch(h, one_at_a_time, &h));
    OK(gosolver_minimize(h));
    OK(gosolver_open(session));
    while ((k = gosolver_ask(session, MANY, N, x, ids)) > 0) {
        one_at_a_time(&session, k, N, x, ids);
    }
    CHECK(ends_at(h, 1, 2) && same_history(h, session));
    FAILS(gosolver_resize(session, 0), SIZE);
    FAILS(gosolver_resize(h, FEW), STATE);
    OK(gosolver_free(session));
}

static int32_t idle(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    (void)user, (void)k, (void)n, (void)x, (void)ids;
    return GOSOLVER_OK;
}

static void a_batch_callback_must_tell_a_point(gosolver_handle h) {
    set_asynchronous(h);
    OK(gosolver_set_batch(h, idle, NULL));
    FAILS(gosolver_minimize(h), CALLBACK);
}

static int32_t hangs_at_the_start(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    while (memcmp(x, start, sizeof start) == 0 && sem_wait(user) != 0) {
    }
    return bowl(user, n, x, f, m, c);
}

static void release(void *user, const double *x) {
    (void)x;
    sem_post(user);
}

static void a_timeout_needs_a_cancel_callback_and_uses_it(gosolver_handle h) {
    sem_t released;
    CHECK(sem_init(&released, 0, 0) == 0);
    OK(gosolver_set_objective(h, hangs_at_the_start, &released));
    OK(gosolver_set_float(h, GOSOLVER_OPTION_EVAL_TIMEOUT, 0.3));
    FAILS(gosolver_minimize(h), INPUT);
    CHECK(error_has(h, "gosolver_set_cancel"));
    OK(gosolver_set_cancel(h, release, &released));
    OK(gosolver_minimize(h));
    CHECK(ends_at(h, 1, 2) && result_of(h).nfail > 0 && result_of(h).nwarnings == 1);
    sem_destroy(&released);
}

void test_asynchronous(void) {
    RUN(a_batch_callback_asks_for_the_points_of_a_session);
    RUN(a_batch_callback_must_tell_a_point);
    RUN(a_timeout_needs_a_cancel_callback_and_uses_it);
}
