"""The client's memory as the corpus grows, when Dask joins partitioned Parquet.

    python benchmarks/dask_client.py TREES

TREES is a file with a tree on each line. A tenth of them and all of them are joined, each by a
client in a process of its own.
"""

import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dask.dataframe
import pandas as pd
import psutil
from distributed import Client, LocalCluster

import treekern.distributed

ROWS_PER_FILE = 20_000


def write_parquet(lines: list[str], folder: Path) -> None:
    for start in range(0, len(lines), ROWS_PER_FILE):
        part = lines[start : start + ROWS_PER_FILE]
        table = pd.DataFrame({"id": range(start, start + len(part)), "tree": part})
        table.to_parquet(folder / f"{start:09}.parquet")


def join(folder: Path) -> tuple[int, float, float]:
    """The number of pairs, the seconds, and the MiB that the client then holds."""
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        client, start = Client(cluster), time.perf_counter()
        table = dask.dataframe.read_parquet(folder)
        options = {"tree_column": "tree", "id_column": "id", "block_size": 100_000}
        count = len(treekern.distributed.pairs(table, frame=True, min=0.9, **options))
        seconds, held = time.perf_counter() - start, psutil.Process().memory_info().rss
        client.close()
    return count, seconds, held / 2**20


def main() -> None:
    lines = Path(sys.argv[1]).read_text().splitlines()
    for trees in (len(lines) // 10, len(lines)):
        fresh = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        with tempfile.TemporaryDirectory() as folder, fresh:
            write_parquet(lines[:trees], Path(folder))
            count, seconds, held = fresh.submit(join, Path(folder)).result()
        print(f"{trees} trees: {count} pairs in {seconds:.1f} s; the client holds {held:.0f} MiB")


if __name__ == "__main__":
    main()
