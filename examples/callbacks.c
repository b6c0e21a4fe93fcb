/* The lightest closed tank that holds 1000 litres, with bounds, a linear constraint and a nonlinear one.
 *
 *     cc callbacks.c $(pkg-config --cflags --libs gosolver) -o callbacks */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include <gosolver.h>

enum { RADIUS, HEIGHT, VARIABLES }; /* in metres */

/* One call gives the objective and the nonlinear constraints, as one run of a simulation would. */
static int32_t tank(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    const double pi = 3.14159265358979323846, r = x[RADIUS], h = x[HEIGHT];
    const double *kilograms_per_square_metre = user;
    (void)n, (void)m;
    *f = *kilograms_per_square_metre * 2 * pi * r * (r + h);
    c[0] = pi * r * r * h;
    return GOSOLVER_OK;
}

static int32_t report(void *user, int64_t n, const double *x, const gosolver_progress *progress) {
    (void)user, (void)n, (void)x;
    if (progress->nit % 5 == 1) {
        printf("%3d evaluations: %.3f kg, %.1e m3 short\n", (int)progress->nfev, progress->fun, progress->maxcv);
    }
    return GOSOLVER_OK;
}

static void check(gosolver_handle solver, int64_t code) {
    if (code < 0) {
        char text[256] = "";
        gosolver_last_error(solver, sizeof text, text);
        fprintf(stderr, "error %d: %s\n", (int)code, text);
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    const double start[] = {0.3, 1}, lower[] = {0.1, 0.1}, upper[] = {2, 3};
    const double slenderness[] = {-3, 1}, zero = 0, one = 1, none = INFINITY;
    double sheet = 24, x[VARIABLES];
    char message[256];
    gosolver_handle solver = 0;
    gosolver_result result;

    check(solver, gosolver_create(&solver));
    check(solver, gosolver_set_x0(solver, VARIABLES, start));
    check(solver, gosolver_set_bounds(solver, VARIABLES, lower, upper));
    check(solver, gosolver_add_linear(solver, 1, VARIABLES, slenderness, &zero, &none)); /* height >= 3 radius */
    check(solver, gosolver_set_nonlinear(solver, 1, &one, &none));                       /* volume >= 1 */
    check(solver, gosolver_set_objective(solver, tank, &sheet));
    check(solver, gosolver_set_progress(solver, report, NULL));
    check(solver, gosolver_set_int(solver, GOSOLVER_OPTION_MAXFEV, 300));

    check(solver, gosolver_minimize(solver));

    check(solver, gosolver_get_result(solver, sizeof result, &result));
    check(solver, gosolver_get_array(solver, GOSOLVER_ARRAY_X, VARIABLES, x));
    check(solver, gosolver_get_text(solver, GOSOLVER_TEXT_MESSAGE, 0, sizeof message, message));
    printf("%s\nradius %.3f m, height %.3f m, %.1f kg\n", message, x[RADIUS], x[HEIGHT], result.fun);
    gosolver_free(solver);
    return result.success ? EXIT_SUCCESS : EXIT_FAILURE;
}
