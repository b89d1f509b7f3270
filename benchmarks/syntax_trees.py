"""Store the syntax tree of each source file in a folder, for the benchmarks on large trees.

python benchmarks/syntax_trees.py FOLDER OUT.rwta [EVERY_NTH]
"""

import ast
import sys
from pathlib import Path

import treekern

PASSED_OVER = {"site-packages", "test", "tests", "idle_test"}


def main(folder: str, out: str, every: str = "1") -> None:
    paths = sorted(Path(folder).rglob("*.py"))
    sources = [path for path in paths if not PASSED_OVER & set(path.relative_to(folder).parts)]
    trees = treekern.Trees(ast.parse(path.read_bytes()) for path in sources[:: int(every)])
    trees.save(out)
    sizes = [tree.size for tree in trees]
    print(f"{len(trees)} trees, {sum(sizes)} nodes, {max(sizes)} in the largest")


if __name__ == "__main__":
    main(*sys.argv[1:])
