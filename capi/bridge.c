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

void set_errno(int number) { errno = number; }
