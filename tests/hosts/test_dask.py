"""Evaluation on a Dask cluster."""

import json
import os
import pickle
import sys
import warnings

import distributed
import numpy as np
import pytest
from scipy.optimize import OptimizeWarning
from support import Counting, Unloadable, valley
from test_workers import X0, assert_as_serial

import gosolver

LOCAL = {"threads_per_worker": 1, "host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    with distributed.LocalCluster(n_workers=2, **LOCAL) as cluster, distributed.Client(cluster) as client:
        yield client


def test_points_are_those_of_a_serial_run(client):
    assert_as_serial(valley, workers=client)
    assert_as_serial(valley, workers=client.map)
    pids = gosolver.minimize(lambda x: os.getpid(), X0, options={"workers": client, "maxfev": 9}).history.fun
    assert set(pids) <= set(client.run(os.getpid).values())


def test_workers_keep_their_copies(client):
    fun = Counting()
    constraint = {"type": "ineq", "fun": fun.calls_so_far}
    result = gosolver.minimize(fun, X0, constraints=constraint, options={"workers": client, "maxfev": 30})
    assert result.history.c.max() >= 15 and fun.sent < 30


@pytest.mark.parametrize("form", [lambda executor: executor, lambda executor: executor.map])
def test_executor_repeats_a_point_and_keeps_its_settings(client, form):
    address, pid = min(client.run(os.getpid).items())
    options = {"workers": form(client.get_executor(workers=[address])), "batch_size": 8, "maxfev": 80, "noise": 0.3}
    history = gosolver.minimize(lambda x: os.getpid() + np.random.default_rng().random(), [0], options=options).history
    assert len(set(history.x.flat)) < len(set(history.fun)) == len(history) and set(history.fun // 1) == {pid}


def test_what_no_evaluation_is_to_blame_for_comes_out(client):
    options = {"workers": client, "on_error": "skip"}
    with pytest.raises(SystemExit) as caught:
        gosolver.minimize(lambda x: sys.exit(3), X0, options=options)
    assert caught.value.code == 3
    with pytest.raises(pickle.UnpicklingError, match="no model here"):
        gosolver.minimize(Unloadable(), X0, options=options)


@pytest.mark.parametrize("given", [{}, {"batch_size": 1}])
def test_growth_is_warned_of_unless_batch_size_was_chosen(monkeypatch, given):
    monkeypatch.setattr("gosolver._workers.cluster.RECOUNT", 0)
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **LOCAL) as cluster,
        distributed.Client(cluster) as client,
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        options = {"workers": client, "maxiter": 4, **given}
        gosolver.minimize(
            valley, X0, callback=lambda x: (cluster.scale(3), client.wait_for_workers(3)), options=options
        )
    heard = [str(warning.message) for warning in caught if warning.category is OptimizeWarning]
    assert ["grown to 3" in text and "batch_size" in text for text in heard] == ([] if given else [True])


def test_an_asynchronous_run_follows_the_cluster(monkeypatch, tmp_path):
    monkeypatch.setattr("gosolver._workers.cluster.RECOUNT", 0)
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **LOCAL) as cluster,
        distributed.Client(cluster) as client,
    ):
        options = {"workers": client, "asynchronous": True, "maxfev": 40, "checkpoint": tmp_path / "run.jsonl"}
        gosolver.minimize(
            valley, X0, callback=lambda x: (cluster.scale(3), client.wait_for_workers(3)), options=options
        )
    lines = map(json.loads, options["checkpoint"].read_text().splitlines())
    assert [size for line in lines for _, size in line.get("resized", [])] == [1, 3]
