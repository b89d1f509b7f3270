"""All Robinson–Foulds distances of 5,000 trees of 100 taxa, beside DendroPy and compiled peers.

    pip install dendropy rapidtrees; python benchmarks/phylogenies.py FOLDER

It leaves two simulated runs in FOLDER. Each program has one thread, and starts from the text.
"""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

os.environ["RAYON_NUM_THREADS"] = "1"

import dendropy  # noqa: E402
import numpy as np  # noqa: E402
import rapidtrees  # noqa: E402
from dendropy.calculate.treecompare import symmetric_difference  # noqa: E402

TREES, TAXA, SAMPLED = 5000, 100, 150


def run(seed):
    """A tree is an order of joining neighbours. A run starts anywhere, and drifts to one such."""
    rng, centre = random.Random(seed), random.Random(0)
    goal = [centre.random() for _ in range(TAXA - 1)]
    heights = [rng.random() for _ in goal]
    for _ in range(TREES // 2):
        heights = [
            h + 0.02 * (g - h) + rng.gauss(0, 0.01) for h, g in zip(heights, goal, strict=True)
        ]
        nodes, left = [f"t{taxon}" for taxon in range(TAXA)], list(heights)
        while left:
            at = left.index(min(left))
            nodes[at : at + 2] = [f"({nodes[at]}:1,{nodes[at + 1]}:1)"]
            del left[at]
        yield nodes[0] + ";\n"


folder = Path(sys.argv[1])
runs, matrix = folder / "runs", folder / "distances.npy"
runs.mkdir(parents=True, exist_ok=True)
texts = [*run(1), *run(2)]
(runs / "run1.nwk").write_text("".join(texts[: TREES // 2]))
(runs / "run2.nwk").write_text("".join(texts[TREES // 2 :]))

start = time.perf_counter()
command = "treekern gram --kernel clades --unrooted --distance --threads 1 -o"
subprocess.run([*command.split(), matrix, runs], check=True)
ours = time.perf_counter() - start
distances = np.load(matrix)
print(f"treekern: {ours:.3g} s")

start = time.perf_counter()
_, entries = rapidtrees.pairwise_rf_from_newick_iter(
    [str(number) for number in range(TREES)], iter(texts), [{}], [0] * TREES, rooted=False
)
seconds = time.perf_counter() - start
assert (np.frombuffer(entries, dtype=np.uint32).reshape(TREES, TREES) == distances).all()
print(f"rapidtrees: {seconds:.3g} s, {seconds / ours:.2f} times ours")

chosen = random.Random(0).sample(range(TREES), SAMPLED)
text = "".join(texts[number] for number in chosen)
trees = dendropy.TreeList.get(data=text, schema="newick", rooting="force-unrooted")
for tree in trees:
    tree.encode_bipartitions()
start = time.perf_counter()
theirs = [[symmetric_difference(x, y, is_bipartitions_updated=True) for y in trees] for x in trees]
seconds = (time.perf_counter() - start) / SAMPLED**2 * TREES * (TREES - 1) / 2
assert (distances[np.ix_(chosen, chosen)] == theirs).all()
print(f"DendroPy, by a sample of its pairs alone: {seconds:.3g} s, {seconds / ours:.0f} times ours")
