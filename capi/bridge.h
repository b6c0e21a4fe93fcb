/* What cgo needs beside the public header. */
#ifndef GOSOLVER_BRIDGE_H
#define GOSOLVER_BRIDGE_H

#include "gosolver.h"

/* Go cannot spell const. With these the compiler checks each export against its declaration in gosolver.h. */
typedef const char const_char;
typedef const double const_double;
typedef const int64_t const_int64;

enum { CALLBACK_OBJECTIVE, CALLBACK_BATCH, CALLBACK_PROGRESS, CALLBACK_PROJECT, CALLBACK_INTERRUPT, CALLBACK_CANCEL };

/* A function and its user pointer, as integers: Go ends the process if it finds a pointer such as (void *)1. */
typedef struct {
    uintptr_t function, user;
} callback;

/* Returned by value, so that an evaluation allocates nothing in Go. */
typedef struct {
    double f;
    int32_t reply;
} evaluation;

evaluation call_objective(callback to, int64_t n, const double *x, int64_t m, double *c);
int32_t call_residuals(callback to, int64_t n, const double *x, int64_t nr, double *r, int64_t m, double *c);
int32_t call_loss(callback to, int64_t nr, const double *z, double *rho);
int32_t call_batch(callback to, int64_t k, int64_t n, const double *x, const int64_t *ids);
int32_t call_progress(callback to, int64_t n, const double *x, gosolver_progress progress, const char *step);
int32_t call_project(callback to, int64_t n, const double *x, double *nearest);
int32_t call_interrupt(callback to);
void call_cancel(callback to, const double *x);
void set_errno(int number);

#endif
