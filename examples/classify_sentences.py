"""Classify parsed sentences with scikit-learn."""

import argparse
from pathlib import Path

from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import treekern


def main(train_path: Path, test_path: Path) -> None:
    train, test = treekern.read(train_path), treekern.read(test_path)
    pipeline = make_pipeline(treekern.TreeKernel(normalize=True), SVC(kernel="precomputed"))
    grid = {"treekernel__kernel": ["subtree", "subset", "subpath"], "svc__C": [1, 10]}
    search = GridSearchCV(pipeline, grid, cv=3, n_jobs=2).fit(train, train.classes)
    print("chosen:", search.best_params_)
    print(f"test accuracy: {search.score(test, test.classes):.1%}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("train", "test"):
        default = Path(__file__).parent / f"{name}.txt"
        parser.add_argument(name, nargs="?", type=Path, default=default)
    arguments = parser.parse_args()
    main(arguments.train, arguments.test)
