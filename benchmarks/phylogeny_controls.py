"""How often the verdict on MCMC runs and the list of odd gene trees are wrong, on real trees.

    python benchmarks/phylogeny_controls.py --posterior SAMPLE... --genes 1KP-genetrees.tre

A SAMPLE is a well-mixed run, from which chains with a known ESS are drawn. The gene trees need
DendroPy.
"""

import argparse
import random
import statistics
import tempfile
from pathlib import Path
from typing import Any

import treekern

CHAINS = 20
PLANTED = 20


def chain(pool: treekern.Trees, trees: int, ess: int, rng: random.Random) -> treekern.Trees:
    """It keeps its tree, or else draws any from `pool`, with the odds that give this `ess`."""
    keeps, drawn = (trees - ess) / (trees + ess), [rng.randrange(len(pool))]
    while len(drawn) < trees:
        drawn.append(drawn[-1] if rng.random() < keeps else rng.randrange(len(pool)))
    return pool[drawn]


def rate_chains(samples: list[Path]) -> None:
    pools = [treekern.read(path, unrooted=True, burn_in=0.25) for path in samples]
    print("trees\ttrue ESS\tmedian ESS\tone run is long enough\ttwo runs are")
    for trees, ess in [(5000, 20), (5000, 100), (5000, 400), (1000, 1000), (5000, 5000)]:
        rng, sizes, passed = random.Random(0), [], [0, 0]
        for pool in pools * CHAINS:
            runs = [chain(pool, trees, ess, rng) for _ in range(2)]
            one, two = (
                treekern.compare(dict(enumerate(runs[:count])), kernel="clades", permutations=0)
                for count in (1, 2)
            )
            sizes.append(one.sets[0].ess or 0)
            passed = [passed[0] + bool(one.long_enough), passed[1] + bool(two.long_enough)]
        shares = "\t".join(f"{count} of {len(sizes)}" for count in passed)
        print(f"{trees}\t{ess}\t{statistics.median(sizes):.0f}\t{shares}")


def altered(text: str, scrambled: float, kept: int | None, rng: random.Random) -> str:
    """A gene tree with a share of its tips shuffled, or with only so many tips."""
    import dendropy

    tree = dendropy.Tree.get(data=text, schema="newick", preserve_underscores=True)
    tips: list[Any] = tree.leaf_nodes()
    if kept:
        tree.retain_taxa([tip.taxon for tip in rng.sample(tips, min(kept, len(tips)))])
    moved = rng.sample(tips, round(scrambled * len(tips)))
    for tip, taxon in zip(moved, rng.sample([tip.taxon for tip in moved], len(moved)), strict=True):
        tip.taxon = taxon
    return str(tree.as_string(schema="newick", unquoted_underscores=True, suppress_rooting=True))


def rank_genes(path: Path) -> None:
    genes = path.read_text().splitlines(keepends=True)
    listed = [tree for tree in treekern.outliers(path, unrooted=True) if tree.distance is not None]
    distances = [tree.distance or 0 for tree in listed]
    correlation = statistics.correlation(distances, [tree.tips for tree in listed])
    print(f"distances from {distances[-1]:.2f} to {distances[0]:.2f}")
    print(f"their correlation with the number of tips is {correlation:.2f}")
    print("one gene tree\tcomes first\tis among the first 10\tmedian place")
    changes = {f"{share:.0%} scrambled": (share, None) for share in (1.0, 0.25, 0.1, 0.0)}
    changes.update({f"cut to {kept} tips": (0.0, kept) for kept in (30, 10)})
    for name, (scrambled, kept) in changes.items():
        rng, places = random.Random(0), []
        for gene in rng.sample(range(len(genes)), PLANTED):
            texts = [altered(genes[gene], scrambled, kept, rng), *genes[:gene], *genes[gene + 1 :]]
            with tempfile.TemporaryDirectory() as folder:
                planted = Path(folder, "genes.nwk")
                planted.write_text("".join(texts))
                order = [tree.index for tree in treekern.outliers(planted, unrooted=True)]
            places.append(order.index(0) + 1)
        first, early = (sum(place <= last for place in places) for last in (1, 10))
        print(f"{name}\t{first} of {PLANTED}\t{early} of {PLANTED}\t{statistics.median(places)}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--posterior", type=Path, nargs="+", metavar="SAMPLE")
    parser.add_argument("--genes", type=Path, help="Newick, with a tree on each line")
    args = parser.parse_args()
    if args.posterior:
        rate_chains(args.posterior)
    if args.genes:
        rank_genes(args.genes)
