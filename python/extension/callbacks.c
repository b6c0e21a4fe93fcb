/* Calls into the library without the GIL, and its calls back into Python, which all come on the calling thread.
 * An exception in a callback stays set, which silences further callbacks, until the call returns to Python. */
#include "extension.h"

#include <setjmp.h>
#include <string.h>

#ifdef _WIN32
#define pthread_cleanup_push(handler, data) {
#define pthread_cleanup_pop(execute) }
#else
#include <pthread.h>
#include <unistd.h>

/* At interpreter exit, CPython ends a daemon thread that asks for the GIL with pthread_exit. With Go frames on the
 * thread that would crash the process, so the thread sleeps instead until the process is gone. */
static void sleep_forever(void *Py_UNUSED(unused)) {
    for (;;) {
        pause();
    }
}
#endif

/* A call of run_released. They nest when a callback calls the solver. */
typedef struct Call {
    struct Call *outer;
    PyThreadState *thread;
    long forks;
    jmp_buf escape;
} Call;

static _Thread_local Call *current;

static int32_t run_escapable(Call *call, int32_t (*body)(const void *), const void *data) {
    if (setjmp(call->escape) != 0) {
        return GOSOLVER_ERROR_STATE;
    }
    return body(data);
}

int32_t run_released(int32_t (*body)(const void *), const void *data) {
    volatile int32_t code;
    Call call = {.outer = current, .forks = forks, .thread = PyEval_SaveThread()};
    current = &call;
    pthread_cleanup_push(sleep_forever, NULL);
    code = run_escapable(&call, body, data);
    pthread_cleanup_pop(0);
    current = call.outer;
    PyEval_RestoreThread(call.thread);
    return code;
}

/* Takes the GIL, and returns whether Python may be called. */
static int enter(void) {
    PyEval_RestoreThread(current->thread);
    return !PyErr_Occurred();
}

/* Gives up the GIL and what a Python function returned, and returns the reply: True asks to stop. */
static int32_t leave(PyObject *returned) {
    int32_t reply = returned == Py_True ? GOSOLVER_STOP : GOSOLVER_OK;
    Py_XDECREF(returned);
    if (PyErr_Occurred()) {
        reply = PyErr_ExceptionMatches(PyExc_KeyboardInterrupt) ? GOSOLVER_INTERRUPT : GOSOLVER_ABORT;
    }
    current->thread = PyEval_SaveThread();
    if (current->forks != forks) {
        /* The callback forked and this is the child, which must not return into its parent's Go runtime. */
        longjmp(current->escape, 1);
    }
    return reply;
}

static Py_ssize_t bytes_in(int64_t count) { return (Py_ssize_t)count * (Py_ssize_t)sizeof(double); }

static PyObject *to_bytes(const void *data, int64_t count) { return PyBytes_FromStringAndSize(data, bytes_in(count)); }

static void copy_out(double *dst, int64_t count, Array array) {
    if (has_length(array, count) && count > 0) {
        memcpy(dst, array.bytes, (size_t)array.size);
    }
}

/* Returns function(x, *args), with x a new array. */
static PyObject *call_objective(const Objective *objective, int64_t n, const double *x) {
    if (!has_length((Array){NULL, PyByteArray_Size(objective->scratch)}, n)) {
        return NULL;
    }
    memcpy(PyByteArray_AsString(objective->scratch), x, (size_t)bytes_in(n));
    PyObject *point = PyObject_CallNoArgs(objective->copy);
    if (!point) {
        return NULL;
    }
    PyObject *returned = NULL;
    if (PyTuple_Size(objective->args) == 0) {
        returned = PyObject_CallFunctionObjArgs(objective->function, point, NULL);
    } else {
        PyObject *first = PyTuple_Pack(1, point), *all = first ? PySequence_Concat(first, objective->args) : NULL;
        returned = all ? PyObject_Call(objective->function, all, NULL) : NULL;
        Py_XDECREF(first);
        Py_XDECREF(all);
    }
    Py_DECREF(point);
    return returned;
}

int32_t on_objective(void *user, int64_t n, const double *x, double *f, int64_t m, double *c) {
    const Objective *objective = user;
    PyObject *returned = enter() ? call_objective(objective, n, x) : NULL, *number = NULL;
    Array constraints;
    if (!returned) {
        return leave(NULL);
    }
    if (objective->convert == Py_None) {
        if (PyArg_ParseTuple(returned, "dO&", f, PARSED(constraints))) {
            copy_out(c, m, constraints);
        }
    } else if (PyFloat_Check(returned)) {
        *f = PyFloat_AsDouble(returned);
    } else if ((number = PyObject_CallFunctionObjArgs(objective->convert, returned, NULL))) {
        *f = PyFloat_AsDouble(number);
    }
    Py_DECREF(returned);
    return leave(number);
}

int32_t on_batch(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    return leave(enter() ? PyObject_CallFunction(user, "NN", to_bytes(x, k * n), to_bytes(ids, k)) : NULL);
}

/* Evaluates one point of a fit and tells it. Returns whether that went well, and raises if not. */
static int answer(Handle *self, int64_t n, const double *x, const int64_t *id) {
    PyObject *returned = call_objective(&self->objective, n, x), *convert = self->objective.convert;
    if (returned && convert != Py_None) {
        PyObject *value = returned;
        returned = PyObject_CallFunctionObjArgs(convert, value, NULL);
        Py_DECREF(value);
    }
    if (!returned) {
        return 0;
    }
    Array r, c = {NULL, 0};
    int parsed = convert == Py_None ? PyArg_ParseTuple(returned, "O&O&", PARSED(r), PARSED(c)) : to_array(returned, &r);
    int told = parsed && usable(self) && tell_point(self, id, r, c);
    Py_DECREF(returned);
    return told;
}

static int32_t ask_stopping(const void *handle) { return library.stopping(*(const gosolver_handle *)handle); }

int32_t on_fit_batch(void *user, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    Handle *self = user;
    int going = enter() && answer(self, n, x, ids);
    for (int64_t i = 1; going && i < k; i++) {
        int32_t stopping = run_released(ask_stopping, &self->handle);
        going = succeeded(self, stopping) && !stopping && answer(self, n, x + i * n, ids + i);
    }
    return leave(NULL);
}

int32_t on_progress(void *user, int64_t n, const double *x, const gosolver_progress *p) {
    return leave(enter() ? PyObject_CallFunction(user, "NddLLs", to_bytes(x, n), p->fun, p->maxcv, (long long)p->nfev,
                                                 (long long)p->nit, p->step)
                         : NULL);
}

int32_t on_project(void *user, int64_t n, const double *x, double *nearest) {
    PyObject *returned = enter() ? PyObject_CallFunction(user, "N", to_bytes(x, n)) : NULL;
    Array point;
    if (returned && PyArg_Parse(returned, "O&", PARSED(point))) {
        copy_out(nearest, n, point);
    }
    return leave(returned);
}

int32_t on_loss(void *user, int64_t nr, const double *z, double *rho) {
    PyObject *returned = enter() ? PyObject_CallFunction(user, "N", to_bytes(z, nr)) : NULL;
    Array rows;
    if (returned && PyArg_Parse(returned, "O&", PARSED(rows))) {
        copy_out(rho, 3 * nr, rows);
    }
    return leave(returned);
}

int32_t on_interrupt(void *Py_UNUSED(user)) {
    if (enter()) {
        PyErr_CheckSignals();
    }
    return leave(NULL);
}
