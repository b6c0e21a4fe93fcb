/* A steel cantilever of rectangular section, 2 m long, with 5 kN at its tip and its own weight along it.
 *
 *     cc -o beam beam.c -lm
 *     gosolver run beam.toml      it reads "width = 40" and "height = 120", and writes a report
 *     gosolver run param.txt      with -n it reads "40 120", and prints three numbers as NOMAD wants them
 *
 * Lengths are in mm and stresses in MPa. */
#include <math.h>
#include <stdio.h>
#include <string.h>

static const double LENGTH = 2000, LOAD = 5000, YOUNG = 210e3, SHEAR = 81e3, DENSITY = 7.85e-6, GRAVITY = 9.81;

int main(int argc, char **argv) {
    int plain = argc == 3 && strcmp(argv[1], "-n") == 0;
    FILE *input = argc > 1 ? fopen(argv[argc - 1], "r") : NULL;
    double width, height;
    if (!input || fscanf(input, plain ? "%lf %lf" : " width = %lf height = %lf", &width, &height) != 2) {
        fprintf(stderr, "usage: beam [-n] FILE, which has the width and the height\n");
        return 2;
    }
    fclose(input);

    double mass = DENSITY * width * height * LENGTH, weight = mass * GRAVITY;
    double inertia = width * pow(height, 3) / 12;
    double stress = (LOAD + weight / 2) * LENGTH * (height / 2) / inertia;
    double deflection = (LOAD / 3 + weight / 8) * pow(LENGTH, 3) / (YOUNG * inertia);
    double buckling = 4.013 * height * pow(width, 3) / 6 * sqrt(YOUNG * SHEAR) / (LENGTH * LENGTH);
    if (buckling < LOAD) {
        fprintf(stderr, "the beam buckles sideways\n");
        return 1;
    }
    if (plain) {
        printf("%.17g %.17g %.17g\n", mass, stress - 160, deflection - 8);
        return 0;
    }
    printf("mass = %.17g kg\n", mass);
    FILE *report = fopen("report.txt", "w");
    if (!report) {
        return 2;
    }
    fprintf(report, "stress: %.17g MPa\ndeflection: %.17g mm\n", stress, deflection);
    return fclose(report) != 0;
}
