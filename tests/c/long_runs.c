/* Batches, threads, sessions and checkpoints. */
#include "check.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum { BATCH = 4, BUDGET = 22 };

static void set_batches(gosolver_handle h) {
    OK(gosolver_set_int(h, GOSOLVER_OPTION_BATCH_SIZE, BATCH));
    OK(gosolver_set_int(h, GOSOLVER_OPTION_MAXFEV, BUDGET));
}

static int runs_as_serial(gosolver_handle h) {
    gosolver_handle serial = new_problem();
    set_batches(serial);
    OK(gosolver_minimize(serial));
    int same = same_history(h, serial);
    OK(gosolver_free(serial));
    return same;
}

typedef struct {
    gosolver_handle handle;
    const double *x;
    int64_t id;
    pthread_t thread;
} Job;

static void *work(void *data) {
    const Job *job = data;
    const double f = bowl_at(job->x);
    OK(gosolver_tell(job->handle, 1, &job->id, &f, 0, NULL));
    FAILS(gosolver_tell(job->handle, 1, &job->id, &f, 0, NULL), INPUT);
    return NULL;
}

static int32_t on_threads(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    Job jobs[BATCH];
    CHECK(k <= BATCH && gosolver_stopping(*(gosolver_handle *)user) == 0);
    for (int64_t i = 0; i < k; i++) {
        jobs[i] = (Job){.handle = *(gosolver_handle *)user, .x = x + i * n, .id = ids[i]};
        CHECK(pthread_create(&jobs[i].thread, NULL, work, &jobs[i]) == 0);
    }
    for (int64_t i = 0; i < k; i++) {
        pthread_join(jobs[i].thread, NULL);
    }
    return GOSOLVER_OK;
}

static void batch_told_from_threads(gosolver_handle h) {
    set_batches(h);
    OK(gosolver_set_batch(h, on_threads, &h));
    OK(gosolver_minimize(h));
    CHECK(runs_as_serial(h));
}

static void objective_on_workers(gosolver_handle h) {
    OK(gosolver_set_int(h, GOSOLVER_OPTION_WORKERS, BATCH));
    OK(gosolver_set_int(h, GOSOLVER_OPTION_MAXFEV, BUDGET));
    OK(gosolver_minimize(h));
    CHECK(runs_as_serial(h));
}

/* Aborts the first point if it is given the handle, and otherwise does nothing. */
static int32_t idle(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    (void)k, (void)n, (void)x;
    if (user) {
        OK(gosolver_abort(*(gosolver_handle *)user, ids[0]));
        CHECK(gosolver_stopping(*(gosolver_handle *)user) == 1);
    }
    return GOSOLVER_OK;
}

static void batch_that_fails(gosolver_handle h) {
    OK(gosolver_set_batch(h, idle, NULL));
    FAILS(gosolver_minimize(h), CALLBACK);
    CHECK(error_has(h, "untold") && result_of(h).nfev == 0);
    OK(gosolver_set_batch(h, idle, &h));
    FAILS(gosolver_minimize(h), CALLBACK);
    CHECK(result_of(h).nfev == 1);
}

static void session(gosolver_handle h) {
    double x[BATCH][N];
    int64_t ids[BATCH], told = 0;
    set_batches(h);
    OK(gosolver_open(h));
    for (int64_t k; (k = gosolver_ask(h, BATCH, N, x[0], ids)) > 0; told++) {
        CHECK(result_of(h).reason == GOSOLVER_REASON_RUNNING && result_of(h).nfev == told);
        work(&(Job){.handle = h, .x = x[k - 1], .id = ids[k - 1]});
    }
    OK(gosolver_close(h));
    CHECK(runs_as_serial(h));
}

static void checkpoint(gosolver_handle h) {
    char path[] = "/tmp/gosolver-test-XXXXXX";
    const double center[N] = {0};
    double ball[N + 1], batch_size = 0;
    gosolver_handle other = new_problem();
    CHECK(close(mkstemp(path)) == 0);
    set_batches(h);
    OK(gosolver_add_ball(h, N, center, 9));
    OK(gosolver_set_text(h, GOSOLVER_OPTION_CHECKPOINT, path));
    OK(gosolver_minimize(h));
    OK(gosolver_set_int(h, GOSOLVER_OPTION_MAXFEV, 500));
    OK(gosolver_open(h));
    CHECK(result_of(h).nreplayed == BUDGET);
    OK(gosolver_set_text(other, GOSOLVER_OPTION_CHECKPOINT, path));
    FAILS(gosolver_minimize(other), CHECKPOINT);
    OK(gosolver_load(other, path));
    CHECK(same_history(h, other) && result_of(other).fun == result_of(h).fun);
    CHECK(gosolver_get_array(other, GOSOLVER_ARRAY_BALLS, N + 1, ball) == N + 1 && ball[N] == 9);
    CHECK(gosolver_get_float(other, GOSOLVER_OPTION_BATCH_SIZE, &batch_size) == 0 && batch_size == BATCH);
    CHECK(unlink(path) == 0);
    CHECK(gosolver_load(other, path) == GOSOLVER_ERROR_IO && errno == ENOENT);
    OK(gosolver_free(other));
}

void test_long_runs(void) {
    RUN(batch_told_from_threads);
    RUN(objective_on_workers);
    RUN(batch_that_fails);
    RUN(session);
    RUN(checkpoint);
}
