"""The installed C library, and the same run through Go, C and Python."""

import os
import re
import shlex
import shutil
import sys

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import METHODS, ROOT, output

import gosolver

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the checks read ELF files")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix") / "R&D tools"
    output("make", "-C", ROOT, "install", f"PREFIX={prefix}")
    return prefix


def compile_c(prefix, source, *libraries):
    """Build a C99 program against the installed copy, by pkg-config."""
    environment = os.environ | {"PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    flags = shlex.split(output("pkg-config", "--cflags", "--libs", "gosolver", env=environment))
    strict, program = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"], prefix / source.stem
    output("cc", *strict, source, *flags, *libraries, f"-Wl,-rpath,{prefix}/lib", "-o", program)
    return program


def test_library_exports_the_header_and_nothing_else(prefix):
    library, header = prefix / "lib/libgosolver.so", (prefix / "include/gosolver.h").read_text()
    exported = set(output("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split())
    assert exported == set(re.findall(r"\b(gosolver_\w+)\(", header))
    assert "[libgosolver.so.0]" in output("readelf", "--dynamic", library)
    assert library.resolve().name == f"libgosolver.so.{gosolver.__version__}"


def test_command_is_installed_beside_the_library(prefix):
    assert output(prefix / "bin/gosolver", "--version", env={}) == f"gosolver {gosolver.__version__}\n"


def test_tilde_in_the_prefix_is_the_home_folder():
    commands = output("make", "--dry-run", "-C", ROOT, "install", "PREFIX=~/.local")
    assert os.path.expanduser("~/.local/include") in commands and '"~' not in commands


def test_callbacks_example(prefix):
    assert "steel, 1 mm thick, with 5 ribs" in output(compile_c(prefix, ROOT / "examples/design.c"))
    assert output(compile_c(prefix, ROOT / "examples/minima.c")).count("-1.0316 at") == 2
    assert "radius 0.473 m, height 1.420 m" in output(compile_c(prefix, ROOT / "examples/callbacks.c"))


def test_fit_example(prefix):
    assert "height 10.080 +- 0.095, rate 0.505 +- 0.009" in output(compile_c(prefix, ROOT / "examples/fit.c", "-lm"))


def test_asynchronous_example(prefix):
    assert "1.000 2.000" in output(compile_c(prefix, ROOT / "examples/asynchronous.c", "-pthread"))


def test_ask_and_tell_example(prefix, tmp_path):
    program = compile_c(prefix, ROOT / "examples/ask_tell.c")
    first, second = (output(program, tmp_path / "run.jsonl") for _ in range(2))
    assert "840 C for 35 min" in first and ", 0 of them replayed" in first
    assert re.search(r"(\d+) trials, \1 of them replayed", second)


def test_cmake_and_cpp_on_a_moved_prefix(prefix, tmp_path):
    moved = shutil.copytree(prefix, tmp_path / "moved", symlinks=True)
    output("cmake", "-S", ROOT / "tests/consumer", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={moved}")
    output("cmake", "--build", tmp_path)
    assert output(tmp_path / "consumer") == "3\n"
    assert str(moved) in output("ldd", tmp_path / "consumer")


def test_go_c_and_python_evaluate_the_same_points(prefix):
    def ridge(x):
        return 10 * abs(x[1] - x[0] * x[0]) + abs(1 - x[0])

    output("go", "build", "-C", ROOT / "tests/doors", "-o", prefix / "points-go")
    for program in (prefix / "points-go", compile_c(prefix, ROOT / "tests/doors/c/points.c")):
        for method in METHODS:
            row = [] if method == "nsqn" else gosolver.LinearConstraint([1, 1], ub=1.5)
            result = gosolver.minimize(ridge, [-1.2, 1], method=method, constraints=row, options={"seed": 7})
            assert_array_equal(np.loadtxt(output(program, method).splitlines()), result.history.x)


def test_program_in_the_manual(prefix, tmp_path):
    code, printed = re.findall(r"```(?:c|text)\n(.*?)```", (ROOT / "docs/c.md").read_text(), re.DOTALL)
    source = tmp_path / "manual.c"
    source.write_text(code)
    assert output(compile_c(prefix, source)) == printed
