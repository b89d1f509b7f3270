import os
import signal
import time

import dask.array
import dask.bag
import dask.dataframe
import numpy as np
import pandas as pd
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


def terms(trees):
    return [str(tree) for tree in trees]


def test_every_kind_of_input_gives_what_a_list_gives(random_trees, tmp_path):
    texts = terms(random_trees)
    parts = [texts[:100], [], texts[100:130], texts[130:]]
    paths = [tmp_path / f"part{number}.txt" for number in range(3)]
    for path, part in zip(paths, filter(None, parts), strict=True):
        treekern.Trees(part).write(path, "terms")
    inputs = [
        paths,
        [str(path) for path in paths],
        str(tmp_path / "part*.txt"),
        [dask.delayed(part) for part in parts],
        dask.bag.from_sequence(texts, npartitions=4),
        dask.dataframe.from_pandas(pd.Series(texts), npartitions=3),
    ]
    options = {"min": 0.3, "weights": "idf"}
    expected = treekern.pairs(texts, **options)
    assert len(expected) > 10
    for X in inputs:
        with dask.config.set(scheduler="sync"):
            found = treekern.distributed.pairs(X, block_size=120, **options).compute()
            matrix = treekern.distributed.gram(X, texts[:9], block_size=120).compute()
        assert [(each.first, each.second) for each in found] == [
            (each.first, each.second) for each in expected
        ]
        np.testing.assert_array_equal(matrix, treekern.gram(texts, texts[:9]))


def test_a_delayed_part_is_never_read_as_a_tree():
    with pytest.raises(TypeError, match="treekern.distributed"):
        treekern.pairs([dask.delayed(["f(a)"]), dask.delayed(["f(b)"])])
    with pytest.raises(TypeError, match="treekern.distributed"):
        treekern.distributed.pairs([dask.delayed(["f(a)"]), "f(b)"])


def test_a_cluster_joins_parquet_with_its_ids(client, random_trees, tmp_path):
    # As floats, neighbouring ids would be equal.
    ids = [2**62 + place for place in range(len(random_trees))]
    table = pd.DataFrame({"key": ids, "parse": terms(random_trees), "url": "x"})
    dask.dataframe.from_pandas(table, npartitions=5).to_parquet(tmp_path / "table")
    X = dask.dataframe.read_parquet(tmp_path / "table")
    options = {"tree_column": "parse", "id_column": "key", "block_size": 110, "min": 0.3}
    expected = treekern.pairs(random_trees, min=0.3)
    found = treekern.distributed.pairs(X, **options).compute()
    assert (type(found), len(found)) == (list, len(expected))
    frame = treekern.distributed.pairs(X, frame=True, **options).compute()
    assert sorted(zip(frame.first_id, frame.second_id, strict=True)) == [
        (str(ids[pair.first]), str(ids[pair.second])) for pair in expected
    ]
    groups = treekern.distributed.groups(X, **options).compute()
    assert groups == treekern.groups(random_trees, min=0.3)
    kept = treekern.dedupe(random_trees, min=0.3, indices=True)
    assert treekern.distributed.dedupe(X, **options).compute() == kept
    rows = treekern.distributed.dedupe(X, frame=True, **options).compute()
    assert rows[rows.kept].id.tolist() == [str(ids[place]) for place in kept]


def test_no_tree_is_read_on_the_client(client, files, monkeypatch):
    expected = treekern.groups(treekern.read(files))
    monkeypatch.setattr(treekern._native, "Corpus", None)
    assert treekern.distributed.groups(files, block_size=100).compute() == expected


def test_the_notices_of_a_worker_reach_the_client(client, tmp_path):
    (tmp_path / "documents.jsonl").write_text('{"a": 1}\n{"a": 2}\n')
    with pytest.warns(treekern.ReadWarning, match="JSON documents"):
        treekern.distributed.pairs(tmp_path / "documents.jsonl").compute()


def test_patterns_and_missing_paths_in_a_list_are_never_read_as_trees(tmp_path):
    for name in "a1", "b1":
        (tmp_path / f"{name}.ptb").write_text("(S a)\n(T b)\n")
    patterns = [str(tmp_path / "a*.ptb"), str(tmp_path / "b*.ptb")]
    assert treekern.distributed.groups(patterns).compute() == [[0, 2], [1, 3]]
    with pytest.raises(OSError, match="typo"):
        treekern.distributed.groups([*patterns, str(tmp_path / "typo.ptb")])


def test_a_large_group_that_spans_blocks_gets_its_warning():
    chain = [f"f({','.join(f'w{at + word}' for word in range(20))})" for at in range(40)]
    with pytest.warns(treekern.TreekernWarning, match="one group holds 40 of the 40"):
        assert treekern.distributed.dedupe(chain, block_size=10).compute() == [0]
