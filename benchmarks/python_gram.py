"""`gram` from Python beside the Rust library, and beside SciPy's sparse product.

python benchmarks/python_gram.py TREES path/to/treekern-bench
"""

import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import treekern

KERNELS = {"subtree": {"decay": 0.4, "leaf_weight": 0}, "subset": {}}
RUNS = 4


def best(work: Callable[[], object]) -> float:
    times = []
    for _ in range(RUNS):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        del result
    return min(times)


def whole_job(path: str, **options: Any) -> Any:
    return treekern.gram(treekern.read(path, n_jobs=1), n_jobs=1, **options)


def rust_seconds(bench: str, path: str, kernel: str) -> float:
    command = [bench, "gram", path, "--kernel", kernel, "--runs", str(RUNS)]
    table = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    value, unit = re.findall(rf"\| {kernel} \| ([\d.]+) (m?)s", table)[0]
    return float(value) / (1000 if unit else 1)


def main(path: str, bench: str) -> None:
    print("| work | ours, from Python | beside | its time | ratio |\n|---|---|---|---|---|")
    row = "| {} | {:.0f} ms | {} | {:.0f} ms | {:.2f} |".format
    for kernel, options in KERNELS.items():
        # By turns, so that a slow spell of the machine falls on both.
        job = partial(whole_job, path, kernel=kernel, **options)
        turns = [(best(job), rust_seconds(bench, path, kernel)) for _ in range(3)]
        ours, rust = np.min(turns, axis=0)
        print(row(kernel, 1000 * ours, "the Rust library", 1000 * rust, rust / ours))
    for name, options in [("subtree", KERNELS["subtree"]), ("subtree, default weights", {})]:
        features = treekern.SubtreeVectorizer(**options).fit_transform(treekern.read(path))

        def product(features: Any = features) -> Any:
            return (features @ features.T).toarray()

        np.testing.assert_allclose(whole_job(path, **options), product(), rtol=1e-12)
        ours, scipy = best(partial(whole_job, path, **options)), best(product)
        print(row(name, 1000 * ours, "SciPy, on ready features", 1000 * scipy, scipy / ours))


if __name__ == "__main__":
    main(*sys.argv[1:])
