"""The command, as pip installs it."""

import csv
import json
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from support import ROOT, output

import gosolver

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the programs are shell scripts")
COMMAND = Path(sys.executable).with_name("gosolver")
BOWL = """command = ["sh", "model.sh", "{x}"]
variables.x = { low = -5, high = 5, start = 3 }
objective.pattern = 'f (\\S+)'
"""
SQUARE = """awk -v x="$1" 'BEGIN { printf "f %.17g\\n", (x - 1) ^ 2 }'\n"""


@pytest.fixture(autouse=True)
def temporary_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def beam(tmp_path):
    folder = shutil.copytree(ROOT / "examples/beam", tmp_path / "my beam")
    output("cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-o", folder / "beam", folder / "beam.c", "-lm")
    return folder


def run(path, *flags):
    return json.loads(output(COMMAND, "run", path, "--json", *flags))


def write(problem, script):
    Path("model.sh").write_text(script)
    Path("p.toml").write_text(problem)
    return "p.toml"


@pytest.mark.parametrize("flags", ["", "--workers 3", "--workers 3 --asynchronous", "--method global --maxfev 300"])
def test_example_in_toml(beam, flags):
    result = run(beam / "beam.toml", *flags.split())
    assert result["params"] == {"width": 26, "height": pytest.approx(156.5295, abs=1e-3)}


def test_example_for_nomad(beam):
    result = run(beam / "param.txt")
    assert result["x"] == pytest.approx([26, 156.5295], abs=1e-3)
    assert [float(word) for word in (beam / "best.0.txt").read_text().split()] == [
        *result["x"],
        result["fun"],
        *result["c"],
    ]
    assert len((beam / "history.0.txt").read_text().splitlines()) == result["nfev"]


def test_resume_and_show_agree_with_python(beam):
    run(beam / "beam.toml", "--checkpoint", "run.jsonl", "--maxfev", "5")
    assert run(beam / "beam.toml", "--checkpoint", "run.jsonl")["nreplayed"] == 5
    loaded, shown = gosolver.load("run.jsonl"), json.loads(output(COMMAND, "show", "run.jsonl", "--json"))
    assert set(shown) == set(loaded) - {"history", "problem"} and shown["params"] == loaded.params
    rows = list(csv.DictReader(output(COMMAND, "show", "run.jsonl", "--csv").splitlines()))
    assert [float(row["height"]) for row in rows] == list(loaded.history.x[:, 1])
    assert re.search(r"^width +26$", output(COMMAND, "show", "run.jsonl"), re.MULTILINE)


def test_fit_against_a_data_file():
    Path("y.csv").write_text("t;y\n1;2,1\n\n2;3,9\n3;6,0\n", encoding="utf-16")
    problem = BOWL.replace("objective.pattern", "residuals.data = 'y.csv'\nresiduals.pattern")
    script = """awk -v x="$1" 'BEGIN { for (t = 1; t < 4; t++) printf "f %.17g\\n", x * t }'"""
    result = run(write(problem, script))
    assert result["x"] == pytest.approx([27.9 / 14]) and len(result["fun"]) == 3
    assert result["stderr"] == pytest.approx([(result["cost"] / 14) ** 0.5], rel=1e-3)


def test_timeout_is_a_failure_that_keeps_its_output(tmp_path):
    script = f"if [ -e once ] && mkdir twice 2>/dev/null; then echo stuck; sleep 60; fi; touch once; {SQUARE}"
    result = run(write(BOWL, script), "--eval_timeout", "1")
    assert result["nfail"] >= 1 and "eval_timeout" in result["first_error"] and result["fun"] < 1e-9
    assert "stuck\n" in [path.read_text() for path in tmp_path.glob("gosolver-*/*/gosolver-stdout.txt")]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_ends_the_program_and_keeps_the_best_point(number):
    script = f"if [ -e once ]; then sleep 60 & echo $! > next; mv next pid; wait; fi; touch once; {SQUARE}"
    words = [COMMAND, "run", write(BOWL, script), "--json", "--checkpoint", "run.jsonl"]

    def heed():  # a shell starts a job in the background with SIGINT ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(words, stdout=subprocess.PIPE, preexec_fn=heed) as command:
        while not Path("pid").exists() and command.poll() is None:
            time.sleep(0.01)
        child = psutil.Process(int(Path("pid").read_text()))
        command.send_signal(number)
        result = json.load(command.stdout)
    assert (result["reason"], result["x"], result["nfail"]) == ("interrupted", [3], 0)
    assert not child.is_running() or child.status() == psutil.STATUS_ZOMBIE
    assert gosolver.load("run.jsonl").nfev == 1


@pytest.mark.parametrize(
    ("more", "script", "status", "said"),
    [
        ("constraints.c = { pattern = 'f (\\S+)', high = -1 }", SQUARE, 1, "VIOLATED"),
        ("", "echo g 1; echo no licence >&2", 2, "matches nothing in the output\nThe end of the output:\n  | g 1"),
        ("", "echo no licence >&2; exit 4", 2, "exit status 4\nThe end of stderr:\n  | no licence"),
    ],
)
def test_exit_status(more, script, status, said):
    done = subprocess.run([COMMAND, "run", write(BOWL + more, script)], capture_output=True, text=True, check=False)
    assert done.returncode == status and said in done.stdout + done.stderr


def test_file_in_the_help_runs():
    problem = re.search(r"A problem in TOML:\n(.*)For a fit", output(COMMAND, "--help"), re.DOTALL)[1]
    Path("input.template").write_text("{width} {rate} {sheet} {ribs} {alloy} {offset}")
    Path("beam").write_text("#!/bin/sh\necho mass = $(cut -d' ' -f4 $1); echo stress: 1 > out.txt")
    Path("beam").chmod(0o755)
    assert run(write(problem, ""), "--maxfev", "60")["fun"] < 7


def test_manual_shows_the_example():
    assert (ROOT / "examples/beam/beam.toml").read_text() in (ROOT / "docs/command.md").read_text()
    assert output(COMMAND, "--version") == f"gosolver {gosolver.__version__}\n"
