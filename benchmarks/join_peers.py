"""`treekern.pairs` beside sparse_dot_topn and datasketch's MinHash, on the same features.

    pip install sparse_dot_topn datasketch; python benchmarks/join_peers.py TREES

Each has one thread. The peers get the features ready-made, and ours starts from the trees.
"""

import sys
import time

import numpy as np
from datasketch import MinHash, MinHashLSH
from sparse_dot_topn import sp_matmul_topn

import treekern

LEAST = 0.8
REACHED = LEAST * (1 - 1e-12)


def by_product(features):
    best = sp_matmul_topn(features, features.T.tocsr(), top_n=100, threshold=REACHED).tocoo()
    return {(i, j) for i, j in zip(best.row.tolist(), best.col.tolist(), strict=True) if i < j}


def by_minhash(features):
    """Two sets of one size with a cosine of 0.8 have a Jaccard index of 0.67."""
    rows = np.split(features.indices, features.indptr[1:-1])
    hashes = MinHash.bulk(([column.tobytes() for column in row] for row in rows), num_perm=128)
    index, candidates = MinHashLSH(threshold=0.6, num_perm=128), []
    for later, own in enumerate(hashes):
        candidates += [(earlier, later) for earlier in index.query(own)]
        index.insert(later, own)
    first, second = np.array(candidates).T
    cosines = np.asarray(features[first].multiply(features[second]).sum(axis=1)).ravel()
    return {pair for pair, cosine in zip(candidates, cosines, strict=True) if cosine >= REACHED}


def timed(work, *arguments, **options):
    start = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - start


trees = treekern.read(sys.argv[1])
print("| features | method | seconds | times ours | recall |\n|---|---|---|---|---|")
for name, options in [("counts", {}), ("presence, idf", {"counts": "presence", "weights": "idf"})]:
    pairs, ours = timed(treekern.pairs, trees, min=LEAST, n_jobs=1, **options)
    exact = {(pair.first, pair.second) for pair in pairs}
    print(f"| {name} | treekern, {len(exact)} pairs | {ours:.3g} | 1 | 1 |")
    features = treekern.SubtreeVectorizer(normalize=True, **options).fit_transform(trees)
    for peer, join in [("sparse_dot_topn", by_product), ("MinHash", by_minhash)]:
        found, seconds = timed(join, features)
        assert found <= exact
        print(
            f"| | {peer} | {seconds:.3g} | {seconds / ours:.0f} | {len(found) / len(exact):.3f} |"
        )
