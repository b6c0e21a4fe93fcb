/* Tunes a furnace whose trials are run four at a time, by asking for settings and telling their outcomes.
 * Given a file name, it keeps a checkpoint there, and a second run goes on where the first was stopped.
 *
 *     cc ask_tell.c $(pkg-config --cflags --libs gosolver) -o ask_tell */
#include <stdio.h>
#include <stdlib.h>

#include <gosolver.h>

enum { VARIABLES = 2, BATCH = 4 };

/* Stands for an experiment: the percentage of scrap at a temperature in degrees Celsius and a time in minutes. */
static double scrap(const double *x) {
    const double hot = (x[0] - 840) / 50, slow = (x[1] - 35) / 10;
    return 2 + hot * hot + slow * slow + hot * slow;
}

int main(int argc, char **argv) {
    const double start[] = {750, 20}, lower[] = {700, 5}, upper[] = {1000, 90};
    double points[BATCH][VARIABLES], best[VARIABLES];
    int64_t ids[BATCH], waiting = 0;
    gosolver_handle session = 0;
    gosolver_result result;

    /* Errors are negative, so the first one ends the chain. */
    int failed = gosolver_create(&session) < 0 || gosolver_set_x0(session, VARIABLES, start) < 0 ||
                 gosolver_set_bounds(session, VARIABLES, lower, upper) < 0 ||
                 gosolver_set_int(session, GOSOLVER_OPTION_BATCH_SIZE, BATCH) < 0 ||
                 (argc > 1 && gosolver_set_text(session, GOSOLVER_OPTION_CHECKPOINT, argv[1]) < 0) ||
                 gosolver_open(session) < 0;

    while (!failed && (waiting = gosolver_ask(session, BATCH, VARIABLES, points[0], ids)) > 0) {
        /* Outcomes may be told in any order, and one at a time. */
        for (int64_t i = waiting - 1; i >= 0 && !failed; i--) {
            const double f = scrap(points[i]);
            failed = gosolver_tell(session, 1, &ids[i], &f, 0, NULL) < 0;
        }
    }

    failed = failed || waiting < 0 || gosolver_get_result(session, sizeof result, &result) < 0 ||
             gosolver_get_array(session, GOSOLVER_ARRAY_X, VARIABLES, best) < 0;
    if (failed) {
        char text[256] = "";
        gosolver_last_error(session, sizeof text, text);
        fprintf(stderr, "%s\n", text);
    } else {
        printf("%.0f C for %.0f min gives %.2f%% scrap\n", best[0], best[1], result.fun);
        printf("%d trials, %d of them replayed\n", (int)result.nfev, (int)result.nreplayed);
    }
    gosolver_free(session);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
