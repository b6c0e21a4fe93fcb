// A C++ program that finds the installed library through CMake, and prints the minimizer of (x - 3)^2.
#include <iostream>

#include <gosolver.h>

int main() {
    auto parabola = [](void *, int64_t, const double *x, double *f, int64_t, double *) -> int32_t {
        *f = (*x - 3) * (*x - 3);
        return GOSOLVER_OK;
    };
    gosolver_handle h = 0;
    double x = 0;
    if (gosolver_create(&h) || gosolver_set_x0(h, 1, &x) || gosolver_set_objective(h, parabola, nullptr) ||
        gosolver_minimize(h) || gosolver_get_array(h, GOSOLVER_ARRAY_X, 1, &x) != 1) {
        return 1;
    }
    std::cout << x << '\n';
    return gosolver_free(h);
}
