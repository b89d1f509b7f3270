"""Robinson–Foulds matrices and consensus trees of simulated MCMC samples, beside other programs.

    pip install rapidtrees dendropy
    python benchmarks/phylogenies.py FOLDER --peers rapidtrees dendropy --iqtree iqtree2

It needs GNU time and the package `treekern`, and leaves the samples in FOLDER for the next time.
Each program has one thread, and starts from the file of Newick text. The results must be equal.
"""

import argparse
import os
import random
import subprocess
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

os.environ["RAYON_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402

import treekern  # noqa: E402

# DendroPy is judged by the pairs of so many trees.
SAMPLED = 60
# A matrix counts by its best time of so many.
TURNS = 3


@dataclass(eq=False)
class Node:
    name: str = ""
    children: list["Node"] = field(default_factory=list)
    parent: "Node | None" = None
    # As Newick, until something below it changes.
    text: str = ""

    def newick(self, rng: random.Random) -> str:
        if not self.text:
            below = ",".join(child.newick(rng) for child in self.children)
            self.text = f"{self.name or f'({below})'}:{rng.random() / 10:.6e}"
        return self.text


def sample(tips: int, trees: int, uncertain: float) -> Iterator[str]:
    """A walk by exchanges of neighbours, across a share of the branches of one random tree."""
    rng = random.Random(0)
    loose, inner = [Node(f"taxon_{tip}") for tip in range(tips)], []
    while len(loose) > 1:
        arity = 3 if len(loose) == 3 else 2
        node = Node(children=[loose.pop(rng.randrange(len(loose))) for _ in range(arity)])
        for child in node.children:
            child.parent = node
        loose.append(node)
        inner.append(node)
    weak = rng.sample(inner[:-1], round(uncertain * len(inner)))
    for _ in range(trees):
        for node in rng.sample(weak, len(weak) // 4):
            exchange_across(node, rng)
        yield loose[0].newick(rng).rpartition(":")[0] + ";\n"


def exchange_across(node: Node, rng: random.Random) -> None:
    """Exchanges a child of `node` with a sibling of it."""
    parent = node.parent
    assert parent is not None
    upper = rng.choice([at for at, child in enumerate(parent.children) if child is not node])
    lower = rng.randrange(2)
    parent.children[upper], node.children[lower] = node.children[lower], parent.children[upper]
    parent.children[upper].parent, node.children[lower].parent = parent, node
    changed: Node | None = node
    while changed and changed.text:
        changed.text, changed = "", changed.parent


def timed(job: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def our_matrix(path: Path) -> Any:
    trees = treekern.read(path, unrooted=True, n_jobs=1)
    return treekern.gram(trees, kernel="clades", distance=True, n_jobs=1)


def beside_rapidtrees(path: Path, distances: Any) -> float:
    import rapidtrees

    count = len(distances)
    names = [str(number) for number in range(count)]
    with path.open() as lines:
        seconds, (_, entries) = timed(
            lambda: rapidtrees.pairwise_rf_from_newick_iter(names, lines, [{}], [0] * count)
        )
    assert (np.frombuffer(entries, dtype=np.uint32).reshape(count, count) == distances).all()
    return seconds


def beside_dendropy(path: Path, distances: Any) -> float:
    """Scaled up from a sample of the pairs, and without reading."""
    import dendropy
    from dendropy.calculate.treecompare import symmetric_difference

    count = len(distances)
    chosen = sorted(random.Random(0).sample(range(count), SAMPLED))
    with path.open() as lines:
        text = "".join(line for number, line in enumerate(lines) if number in chosen)
    trees = dendropy.TreeList.get(data=text, schema="newick", rooting="force-unrooted")
    for tree in trees:
        tree.encode_bipartitions()
    seconds, theirs = timed(
        lambda: [
            [symmetric_difference(x, y, is_bipartitions_updated=True) for y in trees] for x in trees
        ]
    )
    assert (distances[np.ix_(chosen, chosen)] == theirs).all()
    return seconds / SAMPLED**2 * count * (count - 1) / 2


PEERS = {"rapidtrees": beside_rapidtrees, "dendropy": beside_dendropy}


def run(*command: str | Path) -> tuple[float, float]:
    """The seconds and the most megabytes of a program."""
    measured = ["/usr/bin/time", "--format", "%e %M", *command]
    done = subprocess.run(measured, check=True, capture_output=True, text=True)
    seconds, kilobytes = done.stderr.split()[-2:]
    return float(seconds), float(kilobytes) / 1024


def compare_matrices(path: Path, peers: list[str]) -> None:
    best = dict.fromkeys(["treekern", *peers], float("inf"))
    for _ in range(TURNS):
        seconds, distances = timed(lambda: our_matrix(path))
        turn = {"treekern": seconds, **{peer: PEERS[peer](path, distances) for peer in peers}}
        best = {name: min(best[name], seconds) for name, seconds in turn.items()}
    ours = best.pop("treekern")
    print(f"  matrix: treekern {ours:.3g} s; the mean distance is {distances.mean():.0f}")
    for peer, seconds in best.items():
        print(f"  matrix: {peer} {seconds:.3g} s, {seconds / ours:.2f} times ours")


def compare_consensus(path: Path, program: str, iqtree: str) -> None:
    own, other = path.with_suffix(".ours"), path.with_suffix(".contree")
    ours, memory = run(program, "consensus", path, "--unrooted", "--threads", "1", "-o", own)
    print(f"  consensus: treekern {ours:.3g} s, {memory:.0f} MB")
    flags = ["-con", "-minsup", "0.5", "-T", "1", "-redo", "-quiet"]
    seconds, memory = run(iqtree, *flags, "-t", path, "--prefix", path.with_suffix(""))
    print(f"  consensus: IQ-TREE {seconds:.3g} s, {memory:.0f} MB, {seconds / ours:.1f} times ours")
    both = treekern.Trees([own.read_text(), other.read_text()], unrooted=True, taxa=True)
    assert treekern.gram(both, kernel="clades", distance=True)[0, 1] == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--tips", type=int, nargs="+", default=[100, 500, 2000])
    parser.add_argument("--trees", type=int, default=10_000)
    parser.add_argument("--uncertain", type=float, default=0.3, help="the share of the branches")
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=[], help="for the matrix")
    parser.add_argument("--iqtree", help="the program, for the consensus")
    parser.add_argument("--program", default="treekern", help="our command, for the consensus")
    args = parser.parse_args()
    args.folder.mkdir(parents=True, exist_ok=True)
    for tips in args.tips:
        path = args.folder / f"{args.trees}-{tips}-{100 * args.uncertain:.0f}.nwk"
        if not path.exists():
            path.write_text("".join(sample(tips, args.trees, args.uncertain)))
        print(f"{args.trees} trees of {tips} tips")
        compare_matrices(path, args.peers)
        if args.iqtree:
            compare_consensus(path, args.program, args.iqtree)


if __name__ == "__main__":
    main()
