#include "check.h"

#include <stdlib.h>

static int passed, failed, faults;

const double start[N] = {-2, 0.5};

void check(int holds, const char *file, int line, const char *text) {
    if (!holds) {
        fprintf(stderr, "%s:%d: not true: %s\n", file, line, text);
        faults++;
    }
}

void run(const char *name, void (*test)(gosolver_handle)) {
    gosolver_handle h = new_problem();
    faults = 0;
    test(h);
    OK(gosolver_free(h));
    if (faults) {
        fprintf(stderr, "FAILED %s\n", name);
    }
    ++*(faults ? &failed : &passed);
}

double bowl_at(const double *x) { return (x[0] - 1) * (x[0] - 1) + (x[1] - 2) * (x[1] - 2); }

int32_t bowl(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    (void)user, (void)n;
    *f = bowl_at(x);
    if (m > 0) {
        c[0] = x[0] * x[0] + x[1] * x[1];
    }
    return GOSOLVER_OK;
}

gosolver_handle new_problem(void) {
    gosolver_handle h = 0;
    OK(gosolver_create(&h));
    OK(gosolver_set_x0(h, N, start));
    OK(gosolver_set_objective(h, bowl, (void *)1)); /* no valid pointer, which must not upset Go */
    return h;
}

gosolver_result result_of(gosolver_handle h) {
    gosolver_result result = {0};
    OK(gosolver_get_result(h, sizeof result, &result));
    return result;
}

int ends_at(gosolver_handle h, double x0, double x1) {
    double x[N];
    return gosolver_get_array(h, GOSOLVER_ARRAY_X, N, x) == N && result_of(h).success &&
           hypot(x[0] - x0, x[1] - x1) < 1e-4;
}

int error_has(gosolver_handle h, const char *words) {
    char text[512];
    return gosolver_last_error(h, sizeof text, text) > 0 && strstr(text, words);
}

int same_history(gosolver_handle a, gosolver_handle b) {
    int64_t k = result_of(a).nhistory;
    double *x = malloc(2 * (size_t)k * sizeof start);
    int same = k > 1 && k == result_of(b).nhistory && gosolver_get_history(a, 0, k, N, x, NULL, 0, NULL, NULL) == 0 &&
               gosolver_get_history(b, 0, k, N, x + k * N, NULL, 0, NULL, NULL) == 0 &&
               memcmp(x, x + k * N, (size_t)k * sizeof start) == 0;
    free(x);
    return same;
}

int main(void) {
    test_solving();
    test_variables();
    test_misuse();
    test_long_runs();
    test_fits();
    test_asynchronous();
    printf("%d passed, %d failed\n", passed, failed);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
