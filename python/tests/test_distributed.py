import os
import signal
import time

import dask.array
import numpy as np
import pytest
from distributed import Client, LocalCluster

import treekern
import treekern.distributed


@pytest.fixture
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(processes=True, **options) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def files(random_trees, tmp_path):
    paths = [tmp_path / f"{part}.txt" for part in range(5)]
    for part, path in enumerate(paths):
        path.write_text("\n".join(map(str, random_trees[part::5])))
    return paths


def assert_same_automaton(actual, trees):
    assert dict(actual.series()) == dict(treekern.Automaton(trees).series())
    assert actual.n_trees == len(trees)


def test_the_local_scheduler_writes_to_zarr(random_trees, files, tmp_path):
    options = {"kernel": "partial", "normalize": True}
    treekern.distributed.gram(random_trees, block_size=70, **options).to_zarr(tmp_path / "K.zarr")
    matrix = dask.array.from_zarr(tmp_path / "K.zarr").compute()
    np.testing.assert_allclose(matrix, treekern.gram(random_trees, **options), rtol=1e-12)
    np.testing.assert_array_equal(matrix, matrix.T)
    rectangle = treekern.distributed.gram(
        random_trees[:90], random_trees, block_size=70, dtype="f4"
    )
    np.testing.assert_array_equal(
        rectangle.compute(), treekern.gram(random_trees[:90], random_trees, dtype="f4"), strict=True
    )
    assert_same_automaton(
        treekern.distributed.automaton(files, files_per_part=2).compute(), random_trees
    )


def test_a_part_is_prepared_once_and_a_symmetric_block_computed_once(random_trees, monkeypatch):
    calls = []

    def count(name):
        method = getattr(treekern.Index, name)

        def counted(*arguments, **options):
            calls.append(name)
            return method(*arguments, **options)

        monkeypatch.setattr(treekern.Index, name, counted)

    count("__init__")
    count("gram")
    lazy = treekern.distributed.gram(random_trees, block_size=75)
    assert calls == []
    lazy.compute()
    assert (calls.count("__init__"), calls.count("gram")) == (4, 10)


def test_a_cluster_gives_the_same(client, random_trees, files):
    matrix = treekern.distributed.gram(random_trees, block_size=70).compute()
    np.testing.assert_array_equal(matrix, treekern.gram(random_trees))
    assert_same_automaton(treekern.distributed.automaton(files).compute(), random_trees)


def test_a_worker_can_be_killed_midway(client, random_trees, tmp_path):
    gate = tmp_path / "gate"

    def held_back(block, block_id=None):
        # Later blocks wait, so the work cannot end before the worker does.
        while block_id[0] > 1 and not gate.exists():
            time.sleep(0.02)
        return block

    lazy = treekern.distributed.gram(random_trees, block_size=50, kernel="subset")
    future = client.compute(lazy.map_blocks(held_back, meta=lazy._meta))
    deadline = time.monotonic() + 120
    while not (
        holders := [
            worker
            for worker, keys in client.has_what().items()
            if any("treekern-gram" in str(key) for key in keys)
        ]
    ):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    os.kill(client.run(os.getpid)[holders[0]], signal.SIGKILL)
    assert not future.done()
    gate.touch()
    np.testing.assert_allclose(
        future.result(timeout=300), treekern.gram(random_trees, kernel="subset"), rtol=1e-12
    )
