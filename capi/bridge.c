/* The parts of the library that Go cannot write: whatever takes or calls a function pointer. */
#include <errno.h>
#include <math.h>

#include "_cgo_export.h"

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif

EXPORT const char *gosolver_version(void) { return GOSOLVER_VERSION; }

EXPORT int32_t gosolver_set_objective(gosolver_handle handle, gosolver_objective_fn objective, void *user) {
    return setCallback(handle, CALLBACK_OBJECTIVE, (uintptr_t)objective, (uintptr_t)user);
}

EXPORT int32_t gosolver_set_batch(gosolver_handle handle, gosolver_batch_fn batch, void *user) {
    return setCallback(handle, CALLBACK_BATCH, (uintptr_t)batch, (uintptr_t)user);
}

EXPORT int32_t gosolver_set_progress(gosolver_handle handle, gosolver_progress_fn progress, void *user) {
    return setCallback(handle, CALLBACK_PROGRESS, (uintptr_t)progress, (uintptr_t)user);
}

EXPORT int32_t gosolver_add_convex_set(gosolver_handle handle, gosolver_project_fn project, void *user) {
    return setCallback(handle, CALLBACK_PROJECT, (uintptr_t)project, (uintptr_t)user);
}

EXPORT int32_t gosolver_set_interrupt(gosolver_handle handle, gosolver_interrupt_fn interrupt, void *user) {
    return setCallback(handle, CALLBACK_INTERRUPT, (uintptr_t)interrupt, (uintptr_t)user);
}

EXPORT int32_t gosolver_set_cancel(gosolver_handle handle, gosolver_cancel_fn cancel, void *user) {
    return setCallback(handle, CALLBACK_CANCEL, (uintptr_t)cancel, (uintptr_t)user);
}

EXPORT int32_t gosolver_set_residuals(gosolver_handle handle, int64_t nr, gosolver_residuals_fn residuals, void *user) {
    return setResiduals(handle, nr, (uintptr_t)residuals, (uintptr_t)user);
}

EXPORT int32_t gosolver_set_loss_function(gosolver_handle handle, gosolver_loss_fn loss, void *user, double f_scale) {
    return setRho(handle, (uintptr_t)loss, (uintptr_t)user, f_scale);
}

int32_t call_residuals(callback to, int64_t n, const double *x, int64_t nr, double *r, int64_t m, double *c) {
    return ((gosolver_residuals_fn)to.function)((void *)to.user, n, x, nr, r, m, c);
}

int32_t call_loss(callback to, int64_t nr, const double *z, double *rho) {
    return ((gosolver_loss_fn)to.function)((void *)to.user, nr, z, rho);
}

evaluation call_objective(callback to, int64_t n, const double *x, int64_t m, double *c) {
    evaluation result = {NAN, GOSOLVER_OK};
    result.reply = ((gosolver_objective_fn)to.function)((void *)to.user, n, x, &result.f, m, c);
    return result;
}

int32_t call_batch(callback to, int64_t k, int64_t n, const double *x, const int64_t *ids) {
    return ((gosolver_batch_fn)to.function)((void *)to.user, k, n, x, ids);
}

int32_t call_progress(callback to, int64_t n, const double *x, gosolver_progress progress, const char *step) {
    progress.step = step;
    return ((gosolver_progress_fn)to.function)((void *)to.user, n, x, &progress);
}

int32_t call_project(callback to, int64_t n, const double *x, double *nearest) {
    return ((gosolver_project_fn)to.function)((void *)to.user, n, x, nearest);
}

int32_t call_interrupt(callback to) { return ((gosolver_interrupt_fn)to.function)((void *)to.user); }

void call_cancel(callback to, const double *x) { ((gosolver_cancel_fn)to.function)((void *)to.user, x); }

void set_errno(int number) { errno = number; }
