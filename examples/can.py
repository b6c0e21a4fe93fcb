"""The one-litre can with the least metal, if it must fit a shelf 10 cm high."""

from math import pi

import gosolver


def surface(x):
    radius, height = x
    return 2 * pi * radius * (radius + height)


litre = gosolver.NonlinearConstraint(lambda x: pi * x[0] ** 2 * x[1], 1000, 1000)
result = gosolver.minimize(surface, [4, 8], bounds=[(1, 20), (1, 10)], constraints=litre)
print(f"{result.reason}: {result.fun:.1f} cm2 at {result.x.round(2)}")
