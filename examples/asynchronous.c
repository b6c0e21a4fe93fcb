/* Keeps four threads busy with a simulation that hangs where x[0] is negative, and ends it there after half a second.
 *
 *     cc asynchronous.c $(pkg-config --cflags --libs gosolver) -pthread -o asynchronous */
#define _POSIX_C_SOURCE 200809L

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include <gosolver.h>

enum { VARIABLES = 2, WORKERS = 4 };

/* A call of the objective that is under way. A real one would hold the pid of a program, for cancel to kill. */
typedef struct Call {
    struct Call *next;
    const double *x;
    int cancelled;
} Call;

static Call *calls;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;

static int32_t simulate(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    (void)user, (void)n, (void)m, (void)c;
    pthread_mutex_lock(&mutex);
    Call call = {calls, x, 0}, **link = &calls;
    calls = &call;
    while (x[0] < 0 && !call.cancelled) {
        pthread_cond_wait(&changed, &mutex);
    }
    while (*link != &call) {
        link = &(*link)->next;
    }
    *link = call.next;
    pthread_mutex_unlock(&mutex);
    *f = (x[0] - 1) * (x[0] - 1) + (x[1] - 2) * (x[1] - 2);
    return GOSOLVER_OK;
}

/* The pointer x says which call is meant. */
static void cancel(void *user, const double *x) {
    (void)user;
    pthread_mutex_lock(&mutex);
    for (Call *call = calls; call; call = call->next) {
        call->cancelled |= call->x == x;
    }
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
}

int main(void) {
    double x[VARIABLES] = {0, 0};
    gosolver_handle h = 0;
    int failed = gosolver_create(&h) < 0 || gosolver_set_x0(h, VARIABLES, x) < 0 ||
                 gosolver_set_objective(h, simulate, NULL) < 0 || gosolver_set_cancel(h, cancel, NULL) < 0 ||
                 gosolver_set_int(h, GOSOLVER_OPTION_WORKERS, WORKERS) < 0 ||
                 gosolver_set_int(h, GOSOLVER_OPTION_ASYNCHRONOUS, 1) < 0 ||
                 gosolver_set_float(h, GOSOLVER_OPTION_EVAL_TIMEOUT, 0.5) < 0 || gosolver_minimize(h) < 0 ||
                 gosolver_get_array(h, GOSOLVER_ARRAY_X, VARIABLES, x) < 0;
    if (failed) {
        char text[256] = "";
        gosolver_last_error(h, sizeof text, text);
        fprintf(stderr, "%s\n", text);
    } else {
        printf("the minimum is at %.3f %.3f\n", x[0], x[1]);
    }
    gosolver_free(h);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
