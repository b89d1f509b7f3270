"""Measures the learners: online learning, documents as examples, and probabilities.

    python benchmarks/learning.py online TRAIN...      accuracy in one pass, beside the SVM's
    python benchmarks/learning.py stream TREES         the time of a stream, and of a tenth of it
    python benchmarks/learning.py documents FOLDER     genres of documents, beside tf-idf
    python benchmarks/learning.py probabilities TRAIN... --earlier PROGRAM

TRAIN has a tree on each line after its class, in a mixed order, and TREES a tree on each line.
FOLDER has CoNLL-U files with `# newdoc` and `# meta::genre`, as `dep/` of amir-zeldes/gum does.
It needs the Python package, and Linux.
"""

import argparse
import csv
import io
import random
import resource
import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from fnmatch import fnmatch
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
from sklearn.feature_extraction.text import TfidfVectorizer
from sklearn.model_selection import RepeatedStratifiedKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

import treekern

STREAM_KERNELS = [
    "--kernel subtree",
    "--kernel subtree --counts presence",
    "--kernel subtree --max-height 2",
    "--kernel subpath",
    "--kernel clades",
]
STREAM_CLASSES = 6
TREES_PER_CALL = 1_000


def rows_of(program: str, *arguments: object) -> list[dict[str, str]]:
    command = [program, *map(str, arguments), "--output-format", "csv"]
    printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return list(csv.DictReader(io.StringIO(printed)))


def in_five_folds(program: str, *arguments: object) -> float:
    return float(rows_of(program, "train", *arguments, "--cv", 5)[0]["accuracy"])


def online(options: argparse.Namespace) -> None:
    print("| trees | kernel | SVM | one pass |\n|---|---|---|---|")
    for path in options.paths:
        for kernel in ("subtree", "subpath"):
            batch, stream = (
                in_five_folds(options.program, path, "--kernel", kernel, *flags)
                for flags in ([], ["--online"])
            )
            print(f"| {path.name} | {kernel} | {batch:.1%} | {stream:.1%} |")


def command_seconds(program: str, path: Path, kernel: str) -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, model = used(), path.with_suffix(".model")
    flags = f"--online --quiet --threads 1 {kernel}".split()
    subprocess.run([program, "train", path, "-o", model, *flags], check=True)
    return used() - before


def partial_fit_seconds(path: Path, kernel: str, *, are_slices: bool) -> float:
    """Each batch is predicted before it is learned, as a program that watches a stream does."""
    model = treekern.TreeClassifier(kernel, n_jobs=1)
    batches = slices_of(treekern.read(path)) if are_slices else batches_of(path)
    before = time.process_time()
    for number, batch in enumerate(batches):
        if number:
            model.predict(batch)
        model.partial_fit(batch)
    return time.process_time() - before


def slices_of(trees: treekern.Trees) -> Iterator[treekern.Trees]:
    for first in range(0, len(trees), TREES_PER_CALL):
        yield trees[first : first + TREES_PER_CALL]


def batches_of(path: Path) -> Iterator[treekern.Trees]:
    with open(path) as lines:
        while batch := [line.split("\t") for line in islice(lines, TREES_PER_CALL)]:
            yield treekern.Trees([tree for _, tree in batch], [name for name, _ in batch])


def stream(options: argparse.Namespace) -> None:
    """The classes are random, so nearly every tree changes the model: the hardest case."""
    rng = random.Random(0)
    with tempfile.TemporaryDirectory() as folder:
        whole, tenth = Path(folder, "whole.txt"), Path(folder, "tenth.txt")
        trees = 0
        with open(options.paths[0]) as lines, open(whole, "w") as out:
            for line in lines:
                out.write(f"c{rng.randrange(STREAM_CLASSES)}\t{line}")
                trees += 1
        with open(whole) as lines:
            tenth.write_text("".join(islice(lines, trees // 10)))

        def row(name: str, seconds: Callable[[Path, str], float], kernel: str) -> None:
            if not fnmatch(name, options.only):
                return
            # The machine's speed drifts, so the short stream runs before and after the long one.
            before, long, after = (seconds(path, kernel) for path in (tenth, whole, tenth))
            short = (before + after) / 2
            print(f"| {name} | {short:.1f} s | {long:.1f} s | {long / short:.1f}× |", flush=True)

        print(f"| one thread | {trees // 10:,} trees | {trees:,} | growth |\n|---|---|---|---|")
        for kernel in STREAM_KERNELS:
            row(f"train --online {kernel}", partial(command_seconds, options.program), kernel)
        for kernel in ("subtree", "subpath"):
            for source, are_slices in [("texts", False), ("slices", True)]:
                seconds = partial(partial_fit_seconds, are_slices=are_slices)
                row(f"predict and partial_fit, {kernel}, {source}", seconds, kernel)


def documents(options: argparse.Namespace) -> None:
    folder, column = options.paths[0], "meta::genre"
    accuracy = in_five_folds(options.program, folder, "--per", "document", "--class-column", column)
    print(f"train --per document --cv 5: {accuracy:.1%}")
    sets = list(treekern.read(folder, class_column=column).sets("document").values())
    genres = np.array([trees.classes[0] for trees in sets])
    texts = [" ".join(trees.texts) for trees in sets]
    # Case and punctuation tell genres apart, and the default tokens would lose them.
    tokens = {"token_pattern": r"\w+|\S", "lowercase": False, "ngram_range": (1, 2)}
    words = make_pipeline(TfidfVectorizer(sublinear_tf=True, min_df=2, **tokens), LinearSVC(C=10))
    paths = make_pipeline(treekern.SubtreeVectorizer(), LinearSVC(C=10))
    folds = RepeatedStratifiedKFold(n_splits=5, n_repeats=options.repeats, random_state=0)
    shuffled = np.random.default_rng(0).permutation(genres)
    print(f"{len(sets)} documents in the same five folds, dealt {options.repeats} times:")
    for name, model, X, y in [
        ("TreeClassifier", treekern.TreeClassifier(), sets, genres),
        ("SubtreeVectorizer and LinearSVC", paths, sets, genres),
        ("tf-idf of words and word pairs, and LinearSVC", words, texts, genres),
        ("control: TreeClassifier, genres shuffled", treekern.TreeClassifier(), sets, shuffled),
    ]:
        print(f"  {name}: {cross_val_score(model, X, y, cv=folds).mean():.1%}", flush=True)
    print(f"  the largest genre's share: {np.unique_counts(genres).counts.max() / len(sets):.1%}")


def probabilities(options: argparse.Namespace) -> None:
    """Trains on four trees in five, and rates the others."""
    print("| trees | program | accuracy | log loss | another class is more probable |")
    print("|---" * 5 + "|")
    for path in options.paths:
        lines = path.read_text().splitlines(keepends=True)
        with tempfile.TemporaryDirectory() as folder:
            train, test, model = (Path(folder, name) for name in ("train", "test", "model"))
            train.write_text("".join(line for at, line in enumerate(lines) if at % 5))
            test.write_text("".join(lines[::5]))
            for program in filter(None, [options.earlier, options.program]):
                flags = ["--kernel", options.kernel, "--probability", "--quiet"]
                subprocess.run([program, "train", train, "-o", model, *flags], check=True)
                figures = []
                for row in rows_of(program, "predict", model, test, "--probabilities"):
                    prefix = "probability_"
                    of = {key: float(row[key]) for key in row if key.startswith(prefix)}
                    true, chosen = of[prefix + row["class"]], of[prefix + row["prediction"]]
                    is_right = row["class"] == row["prediction"]
                    figures.append((is_right, -np.log(true), chosen < max(of.values())))
                right, loss, differing = np.mean(figures, axis=0)
                print(f"| {path.name} | {program} | {right:.1%} | {loss:.4f} | {differing:.1%} |")


def main() -> None:
    jobs = {job.__name__: job for job in (online, stream, documents, probabilities)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("job", choices=jobs)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--program", default="treekern")
    parser.add_argument("--only", default="*", help="stream: a pattern for the rows to measure")
    parser.add_argument("--earlier", help="probabilities: the command of an earlier commit")
    parser.add_argument("--kernel", default="subtree", help="probabilities: the kernel")
    parser.add_argument("--repeats", type=int, default=3, help="documents: how often to deal")
    options = parser.parse_args()
    warnings.simplefilter("ignore", treekern.TreekernWarning)
    jobs[options.job](options)


if __name__ == "__main__":
    main()
