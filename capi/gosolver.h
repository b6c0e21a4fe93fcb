/* gosolver: minimize a function that can only be evaluated.
 *
 * Create a handle, describe a problem on it, and call gosolver_minimize, or gosolver_open and then ask and tell.
 * Inputs are copied, outputs go to the caller's buffers, and matrices are stored row by row. An array of no values may
 * be NULL. Handles share nothing, so runs may nest and run on many threads.
 *
 * Every function returns a negative gosolver_error if the call fails, and otherwise GOSOLVER_SUCCESS or, where it says
 * so, a count. Why a run ended is no error: see gosolver_result.
 *
 * The library does not survive fork() without exec(). */
#ifndef GOSOLVER_H
#define GOSOLVER_H

#include <stdint.h>

#include "gosolver_constants.h"

#ifdef __cplusplus
extern "C" {
#endif

#define GOSOLVER_VERSION "0.2.0"

/* A problem, its options and its latest result. 0 is no handle, and a freed handle is never given out again. */
typedef uint64_t gosolver_handle;

typedef enum gosolver_error {
    GOSOLVER_SUCCESS = 0,
    GOSOLVER_ERROR_NULL = -1,         /* a handle is 0, or a pointer that is needed is NULL */
    GOSOLVER_ERROR_HANDLE = -2,       /* the handle was freed, or never created */
    GOSOLVER_ERROR_SIZE = -3,         /* a size is negative, beyond a limit or not that of the problem */
    GOSOLVER_ERROR_BUSY = -4,         /* the handle is in a call, on this thread or another */
    GOSOLVER_ERROR_STATE = -5,        /* the call is out of order, such as asking for a result before any run */
    GOSOLVER_ERROR_INPUT = -6,        /* the problem, an option or an answer breaks a rule */
    GOSOLVER_ERROR_CHECKPOINT = -7,   /* the checkpoint is damaged, in use, or that of another problem */
    GOSOLVER_ERROR_IO = -8,           /* a file could not be read or written; errno says why */
    GOSOLVER_ERROR_CALLBACK = -9,     /* a callback returned GOSOLVER_ABORT, or did not do its job */
    GOSOLVER_ERROR_INTERRUPTED = -10, /* a callback returned GOSOLVER_INTERRUPT */
    GOSOLVER_ERROR_INTERNAL = -11,    /* a fault in the library */
    GOSOLVER_ERROR_MEMORY = -12       /* the history would outgrow the limit on the process's address space */
} gosolver_error;

/* What a callback returns. */
typedef enum gosolver_reply {
    GOSOLVER_OK = 0,
    GOSOLVER_FAILED = 1,   /* from an objective: no value here, so step back. From any other callback, as ABORT */
    GOSOLVER_STOP = 2,     /* end the run with the reason "callback" */
    GOSOLVER_ABORT = 3,    /* end it with the reason "error"; from an objective under on_error "skip", as FAILED */
    GOSOLVER_INTERRUPT = 4 /* end it with the reason "interrupted" */
} gosolver_reply;

/* The state of a run after an iteration. Later versions may append fields. */
typedef struct gosolver_progress {
    double fun, maxcv; /* at the best point */
    int64_t nfev, nit;
    const char *step; /* what asked for the latest point */
} gosolver_progress;

/* Callbacks run on the calling thread, except that with the option "workers" the objective, the residuals, the loss and
 * the interrupt callback run on several at once. With "asynchronous" or a cancel callback, the objective and the
 * residuals always run on others. Their pointers are valid until they return. They must not throw or longjmp. */

/* Writes the objective at x to *f, and the nonlinear constraints to c. */
typedef int32_t (*gosolver_objective_fn)(void *user, int64_t n, const double *x, double *f, int64_t m, double *c);
/* Writes the nr residuals of a fit at x to r, and the nonlinear constraints to c. One that is not finite fails it. */
typedef int32_t (*gosolver_residuals_fn)(void *user, int64_t n, const double *x, int64_t nr, double *r, int64_t m,
                                         double *c);
/* Writes three rows of nr to rho: a loss at the squared residuals z, its first derivatives and its second. */
typedef int32_t (*gosolver_loss_fn)(void *user, int64_t nr, const double *z, double *rho);
/* Evaluates the k rows of x, and calls gosolver_tell with ids[i] as row i finishes, in any order and from any thread.
 * With the option "asynchronous" it gets all points that have no answer yet. It then starts those whose id it has not
 * seen, and returns once it has told any or called gosolver_resize. */
typedef int32_t (*gosolver_batch_fn)(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids);
/* Hears of each iteration, with the best point so far. */
typedef int32_t (*gosolver_progress_fn)(void *user, int64_t n, const double *x, const gosolver_progress *progress);
/* Writes the point of a closed convex set that is nearest to x. */
typedef int32_t (*gosolver_project_fn)(void *user, int64_t n, const double *x, double *nearest);
/* Is called every 20 ms or so while the solver computes. Any reply but GOSOLVER_OK interrupts the run. */
typedef int32_t (*gosolver_interrupt_fn)(void *user);
/* Makes the call of the objective or the residuals that was given the pointer x return soon, as by killing its child
 * process. It is called on another thread, every 20 ms until that has happened. What the call returns is ignored. */
typedef void (*gosolver_cancel_fn)(void *user, const double *x);

/* Returns the GOSOLVER_VERSION of the library that is loaded. */
const char *gosolver_version(void);

int32_t gosolver_create(gosolver_handle *handle);
/* Frees a handle, and closes its session. */
int32_t gosolver_free(gosolver_handle handle);
/* Writes why the latest failed call on a handle failed. Like snprintf, it writes at most size bytes, ends them with a
 * zero byte, and returns the length of the whole text. */
int64_t gosolver_last_error(gosolver_handle handle, int64_t size, char *text);

/* The problem. gosolver_set_x0 comes first and fixes n. Sizes are checked at once, and values when a run starts.
 * A limit that is infinite, or at least 1e20 in magnitude, is no limit. */

int32_t gosolver_set_x0(gosolver_handle handle, int64_t n, const double *x0);
int32_t gosolver_set_bounds(gosolver_handle handle, int64_t n, const double *lower, const double *upper);
/* Adds the rows lower <= A x <= upper. */
int32_t gosolver_add_linear(gosolver_handle handle, int64_t rows, int64_t n, const double *a, const double *lower,
                            const double *upper);
int32_t gosolver_add_ball(gosolver_handle handle, int64_t n, const double *center, double radius);
/* Adds the set (x - center)' matrix (x - center) <= 1. */
int32_t gosolver_add_ellipsoid(gosolver_handle handle, int64_t n, const double *center, const double *matrix);
int32_t gosolver_add_convex_set(gosolver_handle handle, gosolver_project_fn project, void *user);
/* Declares m nonlinear constraints lower <= c <= upper. Unlike the others, they may be violated on the way. */
int32_t gosolver_set_nonlinear(gosolver_handle handle, int64_t m, const double *lower, const double *upper);
/* Adds k evaluations that were made earlier. x has k rows of n, and c has k rows of m. */
int32_t gosolver_add_known(gosolver_handle handle, int64_t k, int64_t n, const double *x, const double *f, int64_t m,
                           const double *c);

/* An objective, a residual callback and a batch callback replace each other. */
int32_t gosolver_set_objective(gosolver_handle handle, gosolver_objective_fn objective, void *user);
int32_t gosolver_set_batch(gosolver_handle handle, gosolver_batch_fn batch, void *user);
int32_t gosolver_set_progress(gosolver_handle handle, gosolver_progress_fn progress, void *user);
int32_t gosolver_set_interrupt(gosolver_handle handle, gosolver_interrupt_fn interrupt, void *user);
/* Lets the run end an evaluation: after "eval_timeout", which needs this, or when the run itself ends without it. */
int32_t gosolver_set_cancel(gosolver_handle handle, gosolver_cancel_fn cancel, void *user);

/* Names and kinds of variable. The objective never sees a value between the allowed ones. Once any variable is
 * declared, one whose start is NaN starts in the middle of its range, which GOSOLVER_ARRAY_X0 then holds. */

typedef enum gosolver_kind {
    GOSOLVER_KIND_INTEGER = 1, /* it takes whole numbers */
    GOSOLVER_KIND_LOG = 2,     /* it moves by factors; a lower bound of 0 then allows any positive value */
    GOSOLVER_KIND_ORDERED = 4  /* its choices have an order */
} gosolver_kind;

typedef enum gosolver_label {
    GOSOLVER_LABEL_NAME = 0,   /* of variable i */
    GOSOLVER_LABEL_CHOICE = 1, /* the label of its choice k */
    GOSOLVER_LABEL_VALUE = 2   /* the value of that choice; empty if it has none */
} gosolver_label;

/* Declares variable i anew, with no choices. Give all variables a name, or NULL for all. kind is 0 or a sum of
 * gosolver_kind values. A positive step allows only the lower bound plus its multiples, or without one the multiples.
 */
int32_t gosolver_set_variable(gosolver_handle handle, int64_t i, const char *name, int32_t kind, double step);
/* Makes variable i a listed one with one more choice. Points hold its index. value is JSON, or NULL. */
int32_t gosolver_add_choice(gosolver_handle handle, int64_t i, const char *label, const char *value);
/* Reads variable i as it was declared, or loaded from a checkpoint, and returns how many choices it has. */
int64_t gosolver_get_variable(gosolver_handle handle, int64_t i, int32_t *kind, double *step);
/* Writes a gosolver_label as gosolver_last_error does. */
int64_t gosolver_get_label(gosolver_handle handle, int32_t which, int64_t i, int64_t k, int64_t size, char *text);

/* Options, by the names in gosolver_constants.h. Which ones exist depends on the method, so names and values are
 * checked when a run starts. False and true are the integers 0 and 1. */

int32_t gosolver_set_int(gosolver_handle handle, const char *name, int64_t value);
int32_t gosolver_set_float(gosolver_handle handle, const char *name, double value);
int32_t gosolver_set_floats(gosolver_handle handle, const char *name, int64_t n, const double *values);
int32_t gosolver_set_text(gosolver_handle handle, const char *name, const char *value);
/* Reads the number that was set under a name, or loaded from a checkpoint. */
int32_t gosolver_get_float(gosolver_handle handle, const char *name, double *value);
/* Takes back what was set under a name. */
int32_t gosolver_unset(gosolver_handle handle, const char *name);

/* Runs the solver. Also after an error, the result holds the best point evaluated. */
int32_t gosolver_minimize(gosolver_handle handle);

/* Starts a session, which needs no objective. Until it is closed, the problem and the options cannot change. */
int32_t gosolver_open(gosolver_handle handle);
/* Writes up to k of the points that wait for an answer, and returns how many wait: 0 once the run has ended. */
int64_t gosolver_ask(gosolver_handle handle, int64_t k, int64_t n, double *x, int64_t *ids);
/* Answers k points of a session, or of the batch callback in progress, with their objectives f and k rows of m
 * nonlinear constraints. NaN marks a failed evaluation. With a checkpoint, the answers are on disk when it returns.
 * An id that is unknown or was told before gets GOSOLVER_ERROR_INPUT, and nothing changes. */
int32_t gosolver_tell(gosolver_handle handle, int64_t k, const int64_t *ids, const double *f, int64_t m,
                      const double *c);
/* Within a batch callback, answers a point as an objective does that returns GOSOLVER_ABORT. */
int32_t gosolver_abort(gosolver_handle handle, int64_t id);
/* Changes "batch_size" of an asynchronous session, or within the batch callback of such a run. */
int32_t gosolver_resize(gosolver_handle handle, int64_t size);
/* Within a batch callback, returns 1 if the run is ending, as when time is up or it has failed, else 0. Points that
 * have not been started should then be left untold. */
int32_t gosolver_stopping(gosolver_handle handle);
/* Ends a session. Its result stays. */
int32_t gosolver_close(gosolver_handle handle);

/* Makes the run in a checkpoint the handle's problem, options and result. The run may still be live. */
int32_t gosolver_load(gosolver_handle handle, const char *path);

/* The outcome of the latest run, or the state of a session. Later versions may append fields. */
typedef struct gosolver_result {
    double fun;                    /* the value at GOSOLVER_ARRAY_X, or NaN */
    double maxcv;                  /* the largest violation of any constraint there */
    double noise;                  /* the standard deviation of the noise found, else 0 */
    double user_time, solver_time; /* seconds spent waiting for evaluations, and otherwise */
    int64_t n, m;
    int64_t nfev, nit, nfail, nreplayed;
    int64_t nhistory, nwarnings; /* evaluations in the history, and warnings */
    int32_t success;             /* a convergence test or the target was met at a finite, feasible point */
    int32_t reason;              /* a gosolver_reason */
    int32_t status;              /* the reason as SciPy would number it */
    int32_t estimated;           /* under noise: x is the point believed best, and fun an estimate */
    int32_t projected;           /* x0 was infeasible, so the run started from its projection */
    int32_t reserved;
} gosolver_result;

typedef enum gosolver_array {
    GOSOLVER_ARRAY_X = 0,             /* the best feasible point */
    GOSOLVER_ARRAY_C = 1,             /* the nonlinear constraints there */
    GOSOLVER_ARRAY_X0 = 2,            /* This and the next five give the problem, for use after gosolver_load. */
    GOSOLVER_ARRAY_BOUNDS = 3,        /* for each variable: lower, upper; empty if there are no bounds */
    GOSOLVER_ARRAY_LINEAR = 4,        /* for each row: n coefficients, lower, upper */
    GOSOLVER_ARRAY_NONLINEAR = 5,     /* for each constraint: lower, upper */
    GOSOLVER_ARRAY_BALLS = 6,         /* for each: center, radius */
    GOSOLVER_ARRAY_ELLIPSOIDS = 7,    /* for each: center, matrix */
    GOSOLVER_ARRAY_RESIDUALS = 8,     /* This and the next seven are a fit's. A progress callback may read this one. */
    GOSOLVER_ARRAY_JACOBIAN = 9,      /* nr rows of n */
    GOSOLVER_ARRAY_GRADIENT = 10,     /* of the cost */
    GOSOLVER_ARRAY_COVARIANCE = 11,   /* n rows of n */
    GOSOLVER_ARRAY_UNSCALED = 12,     /* the covariance for residuals of variance 1 */
    GOSOLVER_ARRAY_STDERR = 13,       /* NaN where the evaluations so far cannot tell */
    GOSOLVER_ARRAY_ACTIVE = 14,       /* -1 on the lower bound, 1 on the upper, else 0 */
    GOSOLVER_ARRAY_UNDETERMINED = 15, /* 1 where the data do not determine a parameter, else 0 */

    /* For each minimum that the method "global" has found, best first: x, fun, and 1 if it is refined, else 0. */
    GOSOLVER_ARRAY_MINIMA = 16
} gosolver_array;

typedef enum gosolver_text {
    GOSOLVER_TEXT_MESSAGE = 0,
    GOSOLVER_TEXT_REASON = 1,
    GOSOLVER_TEXT_METHOD = 2,
    GOSOLVER_TEXT_LANDSCAPE = 3, /* "smooth", "kinked", "stepped", "noisy", or empty if it is not known */
    GOSOLVER_TEXT_WARNING = 4,   /* by an index below nwarnings */
    GOSOLVER_TEXT_STEP = 5,      /* by an index from gosolver_get_history */
    GOSOLVER_TEXT_LOSS = 6,      /* its name, "custom" for a function, or empty if the run is not a fit */
    GOSOLVER_TEXT_DATA = 7       /* the option checkpoint_data, for use after gosolver_load */
} gosolver_text;

/* size is sizeof *result. */
int32_t gosolver_get_result(gosolver_handle handle, int64_t size, gosolver_result *result);
/* Writes a gosolver_array to a buffer of size values, and returns its length. A size of 0 asks for the length alone. */
int64_t gosolver_get_array(gosolver_handle handle, int32_t array, int64_t size, double *values);
/* Writes a gosolver_text as gosolver_last_error does. The index is 0 for a text that has none. */
int64_t gosolver_get_text(gosolver_handle handle, int32_t which, int64_t index, int64_t size, char *text);
/* Writes k evaluations of the history, from number first on. steps gets indices for GOSOLVER_TEXT_STEP.
 * Any of the four outputs may be NULL. */
int32_t gosolver_get_history(gosolver_handle handle, int64_t first, int64_t k, int64_t n, double *x, double *f,
                             int64_t m, double *c, int32_t *steps);

/* Fits. The value that is minimized, and that all of the above report, is the cost: a loss of the residuals. */

int32_t gosolver_set_residuals(gosolver_handle handle, int64_t nr, gosolver_residuals_fn residuals, void *user);
/* name is "linear", "soft_l1", "huber", "cauchy", "arctan", "l1" or "max". A loss makes a session a fit. */
int32_t gosolver_set_loss(gosolver_handle handle, const char *name, double f_scale);
int32_t gosolver_set_loss_function(gosolver_handle handle, gosolver_loss_fn loss, void *user, double f_scale);
/* Like gosolver_add_known and gosolver_tell, with k rows of nr residuals in place of f. */
int32_t gosolver_add_known_residuals(gosolver_handle handle, int64_t k, int64_t n, const double *x, int64_t nr,
                                     const double *r, int64_t m, const double *c);
int32_t gosolver_tell_residuals(gosolver_handle handle, int64_t k, const int64_t *ids, int64_t nr, const double *r,
                                int64_t m, const double *c);

/* Runs a fit as gosolver_minimize does, on the residual callback or the batch callback. */
int32_t gosolver_least_squares(gosolver_handle handle);
/* Takes what the residual callback writes for a model of the data y, and fits (model - y) / sigma. sigma may be NULL.
 * Unless absolute_sigma is set, the error bars are scaled to the scatter of the residuals. */
int32_t gosolver_curve_fit(gosolver_handle handle, int64_t nr, const double *y, const double *sigma,
                           int32_t absolute_sigma);

typedef struct gosolver_fit {
    double chi_square; /* the sum of the squared residuals */
    double optimality; /* the largest slope of the cost, but for those that press against a bound */
    int64_t nr;        /* residuals; 0 before any evaluation has succeeded */
    int64_t freedom;   /* the residuals less the directions that they determine */
    int64_t nkept;     /* so many of the history's last evaluations still have their residuals */
} gosolver_fit;

/* size is sizeof *fit. */
int32_t gosolver_get_fit(gosolver_handle handle, int64_t size, gosolver_fit *fit);
/* Writes the residuals of k evaluations of the history, from number first on. Those of a failure are NaN. */
int32_t gosolver_get_history_residuals(gosolver_handle handle, int64_t first, int64_t k, int64_t nr, double *r);

#ifdef __cplusplus
}
#endif

#endif
