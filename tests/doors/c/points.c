/* Prints the points that a method evaluates on the problem of test_install.py. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include <gosolver.h>

static double distance(double a, double b) { return a > b ? a - b : b - a; }

static int32_t ridge(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    (void)user, (void)n, (void)m, (void)c;
    printf("%.17g %.17g\n", x[0], x[1]);
    *f = 10 * distance(x[1], x[0] * x[0]) + distance(1, x[0]);
    return GOSOLVER_OK;
}

int main(int argc, char **argv) {
    const double x0[] = {-1.2, 1}, a[] = {1, 1}, lower = -INFINITY, upper = 1.5;
    gosolver_handle h = 0;
    return argc != 2 || gosolver_create(&h) || gosolver_set_x0(h, 2, x0) ||
           gosolver_add_linear(h, strcmp(argv[1], GOSOLVER_METHOD_NSQN) != 0, 2, a, &lower, &upper) ||
           gosolver_set_objective(h, ridge, NULL) || gosolver_set_text(h, GOSOLVER_OPTION_METHOD, argv[1]) ||
           gosolver_set_int(h, GOSOLVER_OPTION_SEED, 7) || gosolver_minimize(h) || gosolver_free(h);
}
