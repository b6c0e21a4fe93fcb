"""Fit a decay to measurements, with a rate whose order of magnitude is unknown."""

import numpy as np

import gosolver

seconds, counts = np.array([[0, 300, 600, 1200, 2400, 4800], [1004, 745, 548, 305, 89, 9]])
start = {"initial": 500, "rate": gosolver.Real(1e-8, 1, log=True)}
fit = gosolver.least_squares(lambda p: p["initial"] * np.exp(-p["rate"] * seconds) - counts, start)
for (name, value), error in zip(fit.params.items(), fit.stderr, strict=True):
    print(f"{name} = {value:.4g} ± {error:.1g}")
