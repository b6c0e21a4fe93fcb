/* The methods of a Handle that only a fit needs. */
#include "extension.h"

/* The arguments of a call that is made without the GIL, since it may call the user's loss. */
typedef struct {
    gosolver_handle handle;
    Array ids, r, c;
    long long nr;
    int m;
} Request;

static int32_t do_tell(const void *data) {
    const Request *r = data;
    return library.tell_residuals(r->handle, length(r->ids), (const void *)r->ids.bytes, r->nr, values(r->r), r->m,
                                  values(r->c));
}

int tell_point(Handle *self, const int64_t *id, Array r, Array c) {
    Request request = {self->handle, {(const char *)id, sizeof *id}, r, c, length(r), (int)length(c)};
    return succeeded(self, run_released(do_tell, &request));
}

/* The library's own callback for residuals needs their number, which only the first evaluation shows. */
METHOD(set_residuals) {
    Objective o;
    PARSE("OO!YOO", &o.function, &PyTuple_Type, &o.args, &o.scratch, &o.copy, &o.convert)
    if (PyList_Append(self->kept, args) < 0 || !succeeded(self, library.set_batch(self->handle, on_fit_batch, self))) {
        return NULL;
    }
    self->objective = o;
    return Py_NewRef(Py_None);
}

METHOD(set_loss) {
    const char *name;
    double scale;
    PARSE("sd", &name, &scale)
    return none_or_raise(self, library.set_loss(self->handle, name, scale));
}

METHOD(set_loss_function) {
    PyObject *function;
    double scale;
    PARSE("Od", &function, &scale)
    if (PyList_Append(self->kept, function) < 0) {
        return NULL;
    }
    return none_or_raise(self, library.set_loss_function(self->handle, on_loss, function, scale));
}

METHOD(add_known_residuals) {
    Array x, r, c;
    long long k, n, nr, m;
    PARSE("LLLLO&O&O&", &k, &n, &nr, &m, PARSED(x), PARSED(r), PARSED(c))
    if (!has_length(x, k * n) || !has_length(r, k * nr) || !has_length(c, k * m)) {
        return NULL;
    }
    return none_or_raise(self, library.add_known_residuals(self->handle, k, n, values(x), nr, values(r), m, values(c)));
}

METHOD(tell_residuals) {
    Request r = {.handle = self->handle};
    PARSE("LiO&O&O&", &r.nr, &r.m, PARSED(r.ids), PARSED(r.r), PARSED(r.c))
    if (!has_length(r.r, length(r.ids) * r.nr) || !has_length(r.c, length(r.ids) * r.m)) {
        return NULL;
    }
    return none_or_raise(self, run_released(do_tell, &r));
}

METHOD(fit) {
    gosolver_fit fit;
    gosolver_result result;
    PARSE("")
    if (!succeeded(self, library.get_fit(self->handle, sizeof fit, &fit)) ||
        !succeeded(self, library.get_result(self->handle, sizeof result, &result))) {
        return NULL;
    }
    PyObject *rows = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(fit.nkept * fit.nr) * (Py_ssize_t)sizeof(double));
    if (!rows || !succeeded(self, library.get_history_residuals(self->handle, result.nhistory - fit.nkept, fit.nkept,
                                                                fit.nr, (void *)PyByteArray_AsString(rows)))) {
        Py_XDECREF(rows);
        return NULL;
    }
    return Py_BuildValue("ddLLN", fit.chi_square, fit.optimality, (long long)fit.freedom, (long long)fit.nkept, rows);
}
