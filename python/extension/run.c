/* The methods of a Handle that run the solver and read its result. */
#include "extension.h"

/* The arguments of a call that is made without the GIL. */
typedef struct {
    gosolver_handle handle;
    int32_t (*plain)(gosolver_handle);
    const char *path;
    Array ids, f, c;
    int m;
    long long size;
} Request;

static int32_t do_plain(const void *data) {
    const Request *r = data;
    return r->plain(r->handle);
}

static int32_t do_load(const void *data) {
    const Request *r = data;
    return library.load(r->handle, r->path);
}

static int32_t do_tell(const void *data) {
    const Request *r = data;
    return library.tell(r->handle, length(r->f), (const void *)r->ids.bytes, values(r->f), r->m, values(r->c));
}

static int32_t do_resize(const void *data) {
    const Request *r = data;
    return library.resize(r->handle, r->size);
}

/* Calls a function that takes the handle alone, and returns whether it returned more than 0. */
static PyObject *call_plain(Handle *self, PyObject *args, int32_t (*function)(gosolver_handle)) {
    PARSE("")
    int32_t code = run_released(do_plain, &(Request){.handle = self->handle, .plain = function});
    return succeeded(self, code) ? PyBool_FromLong(code) : NULL;
}

METHOD(minimize) { return call_plain(self, args, library.minimize); }

METHOD(least_squares) { return call_plain(self, args, library.least_squares); }

METHOD(open) { return call_plain(self, args, library.open); }

METHOD(stopping) { return call_plain(self, args, library.stopping); }

METHOD(close) { return call_plain(self, args, library.close); }

METHOD(load) {
    Request r = {.handle = self->handle};
    PARSE("y", &r.path)
    return none_or_raise(self, run_released(do_load, &r));
}

METHOD(tell) {
    Request r = {.handle = self->handle};
    PARSE("iO&O&O&", &r.m, PARSED(r.ids), PARSED(r.f), PARSED(r.c))
    if (!has_length(r.ids, length(r.f)) || !has_length(r.c, length(r.f) * r.m)) {
        return NULL;
    }
    return none_or_raise(self, run_released(do_tell, &r));
}

METHOD(resize) {
    Request r = {.handle = self->handle};
    PARSE("L", &r.size)
    return none_or_raise(self, run_released(do_resize, &r));
}

METHOD(abort) {
    long long id;
    PARSE("L", &id)
    return none_or_raise(self, library.abort(self->handle, id));
}

METHOD(get_float) {
    const char *name;
    double value;
    PARSE("s", &name)
    return succeeded(self, library.get_float(self->handle, name, &value)) ? PyFloat_FromDouble(value) : NULL;
}

/* Returns a bytearray for count values of a size, unless an exception is set. */
static PyObject *buffer(int64_t count, size_t size) {
    return PyErr_Occurred() ? NULL : PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)count * (Py_ssize_t)size);
}

static void *storage(PyObject *bytearray) { return PyByteArray_AsString(bytearray); }

/* Returns what a call has filled, or drops it if the call failed. */
static PyObject *filled(Handle *self, int64_t code, PyObject *object) {
    if (!succeeded(self, code)) {
        Py_CLEAR(object);
    }
    return object;
}

METHOD(ask) {
    int n;
    PARSE("i", &n)
    int64_t k = library.ask(self->handle, 0, n, NULL, NULL);
    if (!succeeded(self, k)) {
        return NULL;
    }
    PyObject *x = buffer(k * n, sizeof(double)), *ids = buffer(k, sizeof(int64_t));
    PyObject *both = Py_BuildValue("NN", x, ids);
    return both ? filled(self, library.ask(self->handle, k, n, storage(x), storage(ids)), both) : NULL;
}

METHOD(result) {
    gosolver_result r;
    PARSE("")
    if (!succeeded(self, library.get_result(self->handle, sizeof r, &r))) {
        return NULL;
    }
#define REAL(name) #name, r.name
#define COUNT(name) #name, (long long)r.name
#define FLAG(name) #name, r.name ? Py_True : Py_False
    return Py_BuildValue("{sdsdsdsdsd sLsLsLsLsLsL sOsOsO}", REAL(fun), REAL(maxcv), REAL(noise), REAL(user_time),
                         REAL(solver_time), COUNT(status), COUNT(nfev), COUNT(nit), COUNT(nfail), COUNT(nreplayed),
                         COUNT(nwarnings), FLAG(success), FLAG(estimated), FLAG(projected));
}

METHOD(array) {
    int which;
    PARSE("i", &which)
    int64_t count = library.get_array(self->handle, which, 0, NULL);
    PyObject *array = succeeded(self, count) ? buffer(count, sizeof(double)) : NULL;
    return array ? filled(self, library.get_array(self->handle, which, count, storage(array)), array) : NULL;
}

METHOD(text) {
    int which, index = 0;
    PARSE("i|i", &which, &index)
    char brief[512]; /* most texts fit, which saves a second call into Go */
    int64_t size = library.get_text(self->handle, which, index, sizeof brief, brief);
    if (!succeeded(self, size)) {
        return NULL;
    }
    if (size < (int64_t)sizeof brief) {
        return PyUnicode_DecodeUTF8(brief, (Py_ssize_t)size, "replace");
    }
    PyObject *bytes = buffer(size + 1, 1);
    if (!bytes || !filled(self, library.get_text(self->handle, which, index, size + 1, storage(bytes)), bytes)) {
        return NULL;
    }
    PyObject *text = PyUnicode_DecodeUTF8(storage(bytes), (Py_ssize_t)size, "replace");
    Py_DECREF(bytes);
    return text;
}

METHOD(history) {
    gosolver_result r;
    PARSE("")
    if (!succeeded(self, library.get_result(self->handle, sizeof r, &r))) {
        return NULL;
    }
    int64_t k = r.nhistory;
    PyObject *x = buffer(k * r.n, sizeof(double)), *f = buffer(k, sizeof(double));
    PyObject *c = buffer(k * r.m, sizeof(double)), *steps = buffer(k, sizeof(int32_t));
    PyObject *all = Py_BuildValue("NNNN", x, f, c, steps);
    if (!all) {
        return NULL;
    }
    int32_t code =
        library.get_history(self->handle, 0, k, r.n, storage(x), storage(f), r.m, storage(c), storage(steps));
    return filled(self, code, all);
}
