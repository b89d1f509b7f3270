"""Hold the warning of `TreeNystroem` to the neighbours that its vectors keep in a whole corpus.

python benchmarks/landmarks.py TREES...
"""

import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np
from sklearn.neighbors import NearestNeighbors

import treekern

KERNELS = ["subtree", "subset", "partial", "subpath"]
LANDMARKS = [64, 256, 500]
NEIGHBORS = 10
QUERIES = 300


def neighbors_kept(fit: treekern.TreeNystroem, trees: treekern.Trees) -> float:
    """Of the nearest vectors of some trees, the share that are nearest by the kernel too."""
    queries = np.random.default_rng(0).permutation(len(trees))[:QUERIES]
    exact = treekern.gram(trees[queries], trees, kernel=fit.kernel, normalize=True)
    exact[np.arange(len(queries)), queries] = -1
    least = np.sort(exact)[:, [-NEIGHBORS]] - 1e-9
    vectors = fit.transform(trees)
    search = NearestNeighbors(n_neighbors=NEIGHBORS + 1).fit(vectors)
    _, found = search.kneighbors(vectors[queries])
    others = [row[row != query][:NEIGHBORS] for row, query in zip(found, queries, strict=True)]
    return float((np.take_along_axis(exact, np.array(others), axis=1) >= least).mean())


def main(paths: list[str]) -> None:
    print("| trees | kernel | landmarks | kernel_kept_ | neighbors_kept_ | in all trees | warns |")
    print("|---|---|---|---|---|---|---|")
    for path in paths:
        trees = treekern.read(path)
        for kernel, landmarks in product(KERNELS, LANDMARKS):
            fit = treekern.TreeNystroem(
                kernel=kernel, normalize=True, n_components=landmarks, random_state=0
            )
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                fit.fit(trees)
            warns = any("landmarks keep" in str(each.message) for each in caught)
            print(
                f"| {Path(path).name} | {kernel} | {landmarks} | {fit.kernel_kept_:.2f} "
                f"| {fit.neighbors_kept_:.2f} | {neighbors_kept(fit, trees):.2f} | {warns} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])
