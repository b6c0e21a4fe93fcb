/* gosolver._core: the C interface of the solver, for the Python package. _core.pyi describes what Python sees.
 * Arrays cross as bytes, so neither NumPy's C API nor the buffer protocol is needed. */
#ifndef GOSOLVER_EXTENSION_H
#define GOSOLVER_EXTENSION_H

#define Py_LIMITED_API 0x030A0000
#include <Python.h>

#include "gosolver.h"

/* library.c */

/* clang-format off */
#define FUNCTIONS(X) \
    X(set_variable) X(add_choice) X(get_variable) X(get_label) \
    X(version) X(create) X(free) X(last_error) X(set_x0) X(set_bounds) X(add_linear) X(add_ball) X(add_ellipsoid) \
    X(add_convex_set) X(set_nonlinear) X(add_known) X(set_objective) X(set_batch) X(set_progress) X(set_interrupt) \
    X(set_int) X(set_float) X(set_floats) X(set_text) X(minimize) X(open) X(ask) X(tell) X(stopping) X(close) X(load) \
    X(abort) X(get_float) X(get_result) X(get_array) X(get_text) X(get_history) X(least_squares) X(set_loss) \
    X(set_loss_function) X(add_known_residuals) X(tell_residuals) X(get_fit) X(get_history_residuals) \
    X(resize)
/* clang-format on */

typedef struct {
#define FIELD(name) __typeof__(gosolver_##name) *name;
    FUNCTIONS(FIELD)
#undef FIELD
} Library;

/* The copy of the library that this process may call. It is all NULL until one is loaded, and again after a fork. */
extern Library library;
/* How many forks lie between this process and the one that first loaded the library. */
extern long forks;

PyObject *load_library(PyObject *module, PyObject *args);
PyObject *is_loaded(PyObject *module, PyObject *unused);

/* callbacks.c */

/* The user pointer of the objective. The other callbacks have a Python function as theirs. */
typedef struct {
    PyObject *function, *args;
    PyObject *scratch; /* a bytearray of n doubles */
    PyObject *copy;    /* returns a new array with the values in scratch */
    PyObject *convert; /* makes f, or a fit's bytes, of what function returned; None if that is a pair of those and c */
} Objective;

/* Returns body(data), called without the GIL. Only such a body may cause callbacks. An exception from one of them is
 * still set on return. */
int32_t run_released(int32_t (*body)(const void *), const void *data);

int32_t on_objective(void *user, int64_t n, const double *x, double *f, int64_t m, double *c);
int32_t on_batch(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids);
/* Evaluates a fit's points in turn. Its user pointer is the Handle. */
int32_t on_fit_batch(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids);
int32_t on_progress(void *user, int64_t n, const double *x, const gosolver_progress *progress);
int32_t on_project(void *user, int64_t n, const double *x, double *nearest);
int32_t on_loss(void *user, int64_t nr, const double *z, double *rho);
int32_t on_interrupt(void *user);

/* handle.c */

typedef struct {
    PyObject_HEAD
    gosolver_handle handle;
    long forks;     /* when it was created */
    PyObject *kept; /* a list that keeps alive what the library and objective point to */
    Objective objective;
} Handle;

/* Returns whether the handle belongs to this process, and raises if not. */
int usable(Handle *self);
/* Returns whether a call of the library went well, and raises if not. */
int succeeded(Handle *self, int64_t code);
/* Returns None for a call that went well, and raises for another. */
PyObject *none_or_raise(Handle *self, int64_t code);

#define METHOD(name) PyObject *handle_##name(Handle *self, PyObject *args)
/* clang-format off */
#define METHODS(X) \
    /* handle.c */ \
    X(inherited) X(free) \
    /* problem.c */ \
    X(set_x0) X(set_bounds) X(add_linear) X(add_ball) X(add_ellipsoid) X(add_convex_set) X(set_nonlinear) \
    X(add_known) X(set_objective) X(set_batch) X(set_progress) X(set_int) X(set_float) X(set_floats) X(set_text) \
    /* variables.c */ \
    X(set_variable) X(add_choice) X(variable) X(label) \
    /* run.c */ \
    X(minimize) X(open) X(ask) X(tell) X(abort) X(stopping) X(close) X(load) X(get_float) X(result) X(array) \
    X(text) X(history) X(least_squares) X(resize) \
    /* fit.c */ \
    X(set_loss) X(set_loss_function) X(add_known_residuals) X(set_residuals) X(tell_residuals) X(fit)
/* clang-format on */
#define DECLARE(name) METHOD(name);
METHODS(DECLARE)
#undef DECLARE

/* Parses the arguments of a method, or returns from it with an exception. */
#define PARSE(...)                                                                                                     \
    if (!usable(self) || !PyArg_ParseTuple(args, __VA_ARGS__)) {                                                       \
        return NULL;                                                                                                   \
    }

/* The contents of a bytes object. */
typedef struct {
    const char *bytes;
    Py_ssize_t size;
} Array;

/* The converter and its target for the format "O&". No format with a length may be used: compiled with the headers of
 * Python 3.13, they call functions that refuse them on 3.10 to 3.12. */
int to_array(PyObject *bytes, void *array);
#define PARSED(array) to_array, &(array)

static inline const double *values(Array array) { return (const double *)(const void *)array.bytes; }
static inline int64_t length(Array array) { return array.size / (Py_ssize_t)sizeof(double); }

/* Returns whether an array has count values, and raises if not. */
int has_length(Array array, int64_t count);

/* fit.c */

/* Gives the library the residuals and the constraints at a point. Returns whether it took them, and raises if not. */
int tell_point(Handle *self, const int64_t *id, Array r, Array c);

#endif
