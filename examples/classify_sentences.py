"""Classify parsed sentences with scikit-learn.

python examples/classify_sentences.py [TRAIN TEST]
"""

import sys
from pathlib import Path

from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import treekern


def main(train_path: str | Path, test_path: str | Path) -> None:
    train, test = treekern.read(train_path), treekern.read(test_path)
    pipeline = make_pipeline(treekern.TreeKernel(normalize=True), SVC(kernel="precomputed"))
    grid = {"treekernel__kernel": ["subtree", "subset", "subpath"], "svc__C": [1, 10]}
    search = GridSearchCV(pipeline, grid, cv=3, n_jobs=2).fit(train, train.classes)
    print("chosen:", search.best_params_)
    print(f"test accuracy: {search.score(test, test.classes):.1%}")


if __name__ == "__main__":
    here = Path(__file__).parent
    main(*sys.argv[1:] or [here / "train.txt", here / "test.txt"])
