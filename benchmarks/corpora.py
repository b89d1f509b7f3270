"""`count`, `compare` and matrices of sets, beside STARK, FastKASSIM and DendroPy.

    pip install dendropy networkx nltk pyconll scipy tqdm
    python benchmarks/corpora.py stark STARK_FOLDER TREEBANK.conllu
    python benchmarks/corpora.py fastkassim FASTKASSIM_FOLDER TREEBANK_FOLDER
    python benchmarks/corpora.py runs RUN.t ...
    python benchmarks/corpora.py genes GENE_TREES.tre
    python benchmarks/corpora.py large FIRST SECOND

Values are compared first. Our times are those of the whole process, on one thread but for `large`.
"""

import csv
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np

SCRATCH = tempfile.TemporaryDirectory()
scratch = Path(SCRATCH.name)
AS_STARK = "--drop-words --strip-subtypes --ignore-root --min-size 4 --top 0"


def timed(call, rounds=1):
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return result, min(times)


def ours(flags, *inputs, threads=1, rounds=3):
    command = ["treekern", *flags.split(), *map(str, inputs), "-q", f"--threads={threads}"]
    return timed(lambda: subprocess.check_output(command, text=True), rounds)


def stark(folder, treebank):
    def theirs(*arguments):
        output = scratch / "stark.tsv"
        command = [sys.executable, "stark.py", "--output", output, *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        with output.open() as table:
            return list(csv.DictReader(table, delimiter="\t"))

    treebank = Path(treebank).resolve()
    rows, their_time = timed(lambda: theirs("--input", treebank), 3)
    printed, our_time = ours(f"count {AS_STARK} --json", treebank)
    counts = sorted(row["count"] for row in json.loads(printed))
    assert counts == sorted(int(row["Absolute frequency"]) for row in rows)
    print(f"{len(counts)} types, {sum(counts)} occurrences: {our_time:.3f} s, {their_time:.2f} s")

    sentences = treebank.read_text().strip().split("\n\n")
    first, second = scratch / "first.conllu", scratch / "second.conllu"
    first.write_text("\n\n".join(sentences[: len(sentences) // 2]) + "\n\n")
    second.write_text("\n\n".join(sentences[len(sentences) // 2 :]) + "\n\n")
    rows, their_time = timed(lambda: theirs("--input", first, "--compare", second), 3)
    printed, our_time = ours(f"compare {AS_STARK} --permutations 0 --json", first, second)
    key = json.loads(printed)["pairs"][0]["key"]
    evidence = {(row["first"], row["second"]): row["log_likelihood"] for row in key}
    columns = "Absolute frequency", "Absolute frequency in second treebank"
    counted = [tuple(int(row[column]) for column in columns) for row in rows]
    assert Counter(counted) == Counter((row["first"], row["second"]) for row in key if row["first"])
    gap = max(
        abs(evidence[each] - float(row["LL"])) for each, row in zip(counted, rows, strict=True)
    )
    print(f"log-likelihoods within {gap:.4f}: {our_time:.3f} s, {their_time:.2f} s")


def fastkassim(folder, treebank):
    sys.path.insert(0, folder)
    from fkassim.ltk.ltk import LabelTreeKernel
    from nltk import Tree
    from scipy.optimize import linear_sum_assignment

    # Its own class for documents needs a sentence splitter, even for parsed ones.
    def best_match(x, y):
        scores = np.array([[LabelTreeKernel.kernel(a, b, 1, 0.4) for b in y] for a in x])
        return scores[linear_sum_assignment(scores, maximize=True)].sum() / max(scores.shape)

    lines = ours("convert --to brackets", treebank, rounds=1)[0].splitlines()
    # Documents of 20 trees each, which together are the whole treebank.
    documents = [lines[start : start + 20] for start in range(0, len(lines), 20)]
    (scratch / "documents").mkdir()
    for number, document in enumerate(documents):
        (scratch / f"documents/{number:04}.ptb").write_text("\n".join(document))
    flags = f"gram --kernel label --per file --match best -o {scratch}/K.npy"
    our_time = ours(flags, scratch / "documents")[1] / len(lines) ** 2
    matrix = np.load(scratch / "K.npy")
    pairs = [(0, len(documents) // 2), (len(documents) // 4, 3 * len(documents) // 4)]
    for i, j in pairs:
        x, y = ([Tree.fromstring(line) for line in documents[each]] for each in (i, j))
        value, seconds = timed(lambda x=x, y=y: best_match(x, y))
        ratio = seconds / (len(x) * len(y)) / our_time
        print(f"{matrix[i, j]:.5f}, theirs {value:.5f} in {seconds:.1f} s; {ratio:.0f}x a pair")


def runs(*files):
    import dendropy

    taxa, burn_in, supports = dendropy.TaxonNamespace(), 25, []
    flags = f"--kernel clades --unrooted --burn-in {burn_in} --json"
    start = time.perf_counter()
    for file in files:
        trees = dendropy.TreeList.get(
            path=file,
            schema="nexus",
            taxon_namespace=taxa,
            tree_offset=burn_in,
            rooting="force-unrooted",
        )
        splits = (set(tree.encode_bipartitions()) for tree in trees)
        counts = Counter(s.split_bitmask for each in splits for s in each if not s.is_trivial())
        supports.append({split: count / len(trees) for split, count in counts.items() if split})
    frequent = {split for each in supports for split in each if each[split] >= 0.1}
    theirs = statistics.mean(
        statistics.stdev(each.get(split, 0) for each in supports) for split in frequent
    )
    their_time = time.perf_counter() - start
    for file, support in zip(files, supports, strict=True):
        rows = json.loads(ours(f"count --top 0 {flags}", file)[0])
        assert np.allclose(sorted(row["support"] for row in rows), sorted(support.values()))
    printed, our_time = ours(f"compare --permutations 0 {flags}", *files)
    print(
        f"ASDSF {json.loads(printed)['asdsf']} in {our_time:.3f} s, {theirs} in {their_time:.2f} s"
    )


def genes(file):
    import dendropy
    from dendropy.calculate.treecompare import symmetric_difference

    flags = f"gram --kernel clades --unrooted --distance --shared-tips -o {scratch}/D.npy"
    our_time = ours(flags, file)[1]
    matrix = np.load(scratch / "D.npy")
    trees = dendropy.TreeList.get(path=file, schema="newick", rooting="force-unrooted")

    def pruned_distance(x, y):
        shared = {tip.taxon for tip in x.leaf_nodes()} & {tip.taxon for tip in y.leaf_nodes()}
        return symmetric_difference(*(tree.extract_tree_with_taxa(shared) for tree in (x, y)))

    pairs = list(itertools.combinations(range(len(trees)), 2))
    sample = pairs[::200]
    values, seconds = timed(lambda: [pruned_distance(trees[i], trees[j]) for i, j in sample])
    assert values == [matrix[pair] for pair in sample]
    their_time = seconds / len(sample) * len(pairs)
    print(f"the first is {values[0]}; all in {our_time:.2f} s, theirs in about {their_time:.0f} s")


def large(*files):
    both = scratch / "both"
    both.mkdir()
    for file in map(Path, files):
        (both / file.name).symlink_to(file.resolve())
    reading = ours("stats", both, threads=2)[1]
    comparing = ours("compare --permutations 0", *files, threads=2)[1]
    print(f"reading {reading:.2f} s, comparing {comparing:.2f} s: {comparing / reading:.2f}x")


{job.__name__: job for job in (stark, fastkassim, runs, genes, large)}[sys.argv[1]](*sys.argv[2:])
