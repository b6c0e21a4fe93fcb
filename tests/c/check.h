/* What the C tests share. */
#ifndef CHECK_H
#define CHECK_H

#define _POSIX_C_SOURCE 200809L

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

#include <gosolver.h>

enum { N = 2 };

void check(int passed, const char *file, int line, const char *text);
void run(const char *name, void (*test)(gosolver_handle));

#define CHECK(condition) check(condition, __FILE__, __LINE__, #condition)
#define OK(call) CHECK((call) == GOSOLVER_SUCCESS)
#define FAILS(call, error) CHECK((call) == GOSOLVER_ERROR_##error)
/* Runs a test on a new handle, which has a start and the objective bowl. */
#define RUN(test) run(#test, test)

extern const double start[N];

/* A quadratic whose minimum is 0, at (1, 2). */
double bowl_at(const double *x);
int32_t bowl(void *user, int64_t n, const double *x, double *f, int64_t m, double *c);

gosolver_handle new_problem(void);
gosolver_result result_of(gosolver_handle h);
int ends_at(gosolver_handle h, double x0, double x1);
int error_has(gosolver_handle h, const char *words);
int same_history(gosolver_handle a, gosolver_handle b);

void test_solving(void);
void test_variables(void);
void test_misuse(void);
void test_long_runs(void);
void test_fits(void);
void test_asynchronous(void);

#endif
