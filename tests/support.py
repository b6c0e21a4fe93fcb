"""What the tests share."""

import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

from gosolver._declared import METHOD_OPTIONS

ROOT = Path(__file__).parent.parent
METHODS = list(METHOD_OPTIONS)
START = [-2.0, 0.5]
CENTER = np.array([1.0, 2.0])


def bowl(x):
    """A quadratic whose minimum is 0, at CENTER."""
    return float((x - CENTER) @ (x - CENTER))


def valley(x):
    return float(100 * ((x[1:] - x[:-1] ** 2) ** 2).sum() + ((1 - x[:-1]) ** 2).sum())


def never(*_):
    raise AssertionError("a function was called")


class Watched:
    """A function that keeps its points and values, and raises an error at one call if it is given one."""

    def __init__(self, function, error=None, at=None):
        self.function, self.error, self.at = function, error, at
        self.points, self.values = [], []

    def __call__(self, x):
        self.points.append(x.copy())
        if len(self.points) == self.at:
            raise self.error
        self.values.append(self.function(x))
        return self.values[-1]


def python_command(code, *args):
    prelude = "import os, signal, sys, threading, time, numpy as np, gosolver\n"
    return [sys.executable, "-c", prelude + textwrap.dedent(code), *map(str, args)]


def output(*command, **settings):
    """Run a command that must succeed, and return what it printed."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=110, check=False, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def run_python(code, *args):
    """Return the words that code prints in a fresh interpreter."""
    return output(*python_command(code, *args)).split()
