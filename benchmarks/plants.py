"""Seeded problems that behave like process simulators: flags, failures, whole numbers of stages, and inner loops."""

import math

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MEASURED, FLAGS, HIDDEN = 7, 4, 3  # constraints that give a value, that give 0 or 1, and that make the program fail
CONSTRAINTS = MEASURED + FLAGS


class Plant:
    """Minus the profit of a plant, with 6 to 10 settings from 0 to 100.

    Each limit is a curved surface, placed so that it cuts off a given share of the box, and most stand in the way of
    profit. The seed also decides whether the cost has jumps, whether an inner loop leaves a rough error, whether
    crashes are scattered over the box, and whether the start is feasible.
    """

    def __init__(self, seed: int) -> None:
        random = np.random.default_rng([seed, 7])
        self.n = n = (8, 6, 8, 10, 8)[seed % 5]
        self.staged, self.rough, self.crashes = seed % 2 == 1, seed % 4 >= 2, 0.1 * (seed % 7 in (1, 4, 5))
        self.ideal = random.uniform(-0.2, 1.2, n)
        self.coupling = (np.eye(n) + 0.25 * random.normal(size=(n, n))) * 10 ** random.uniform(-0.5, 0.2, n)
        self.waves, self.phases = 3 * random.normal(size=(3, n)), random.uniform(0, 2 * math.pi, 3)
        self.stages, self.loop = random.normal(size=(2, n)), random.normal(size=n)
        count = CONSTRAINTS + HIDDEN
        self.normals = random.normal(size=(count, n)) * (random.random((count, n)) < 0.6) + 1.2 * (self.ideal - 0.5)
        self.normals /= np.linalg.norm(self.normals, axis=1, keepdims=True)
        self.bends = random.normal(size=(count, n)) / math.sqrt(n)
        self.signs, self.units = random.uniform(-1, 1.5, count), 10 ** random.uniform(-1, 3, MEASURED)
        self.levels = np.zeros(count)
        draws = random.random((1000, n))
        heights = np.array([self.limits(z) for z in draws])
        cut = [0.2] * MEASURED + [0.2] * FLAGS + [0.37] * HIDDEN
        self.levels = np.array([np.quantile(h, 1 - share) for h, share in zip(heights.T, cut, strict=True)])
        running = [(y, 100 * z) for z in draws if (y := self(100 * z)) is not None]
        self.failing = 1 - len(running) / len(draws)
        feasible = sorted(((y[0], x) for y, x in running if y[1:].max() <= 0), key=lambda pair: pair[0])
        self.typical, self.start = feasible[len(feasible) // 2]
        if seed % 4 in (1, 2) and seed % 8 > 2:
            self.start = next(x for y, x in running if (y[1:] > 0).sum() >= 2)

    def limits(self, z: Array) -> Array:
        """Return how far beyond each surface the point z of the unit cube lies."""
        heights: Array = self.normals @ (z - 0.5) + self.signs * (self.bends @ (z - 0.5)) ** 2 - self.levels
        return heights

    def loss(self, z: Array) -> float:
        """Return the smooth part of the objective."""
        miss = self.coupling @ (z - self.ideal)
        return float(-4 / (1 + miss @ miss / 4) + 0.06 * np.sin(self.waves @ z + self.phases).sum())

    def __call__(self, x: Array) -> Array | None:
        """Return the objective and then the constraints, which must be at most 0, or None if the program fails."""
        z = np.asarray(x) / 100
        heights, loss, residue = self.limits(z), self.loss(z), float(self.loop @ z)
        if heights[CONSTRAINTS:].max() > 0 or (1e7 * residue) % 1 < self.crashes:
            return None
        if self.staged:  # a column has a whole number of trays
            trays = 6 * self.stages @ z
            loss += 0.01 * float((np.ceil(trays) - trays).sum())
        if self.rough:  # a recycle loop stops at its tolerance
            loss += 2e-4 * ((3e3 * residue) % 1)
        measured = self.units * np.expm1(2 * heights[:MEASURED])
        return np.concatenate([[1e7 * loss], measured, heights[MEASURED:CONSTRAINTS] > 0])
