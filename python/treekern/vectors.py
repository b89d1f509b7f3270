"""Make a file of word vectors for the words of some trees. Needs the extra `[vectors]`.

As a command: `python -m treekern.vectors train.conllu test.conllu -o words.vec`.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path as FilePath
from typing import Any

import numpy as np

from ._trees import Path, as_trees, read

__all__ = ["make"]

DEFAULT_MODEL = "sentence-transformers/all-MiniLM-L6-v2"


def make(X: Iterable[Any], path: Path, *, model: Any = DEFAULT_MODEL) -> int:
    """Write a file with a vector for each word of `X`, for the "smoothed" kernel.

    Parameters
    ----------
    X
        The trees. Give the test trees too, since a word that is not in the file matches only
        itself.
    path
        The file to write.
    model
        A name on the Hugging Face hub, a folder, or an object whose `encode` turns a list of words
        into an array.

    Returns
    -------
    int
        The number of words.
    """
    return _write(as_trees(X)._corpus.words(), FilePath(path), model)


def _write(words: Iterable[str], path: FilePath, model: Any) -> int:
    # The format has no way to write a word with a space.
    kept = sorted({word for word in words if word.split() == [word]})
    if len(kept) < 2:
        raise ValueError("the trees have fewer than two words")
    if not path.parent.is_dir():
        raise FileNotFoundError(f"{path}: its folder does not exist")
    vectors = np.asarray(_encoder(model).encode(kept), dtype=float)
    # Such models give all words a common direction, which would make every two similar.
    vectors -= vectors.mean(axis=0)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = FilePath(folder, path.name)
        with draft.open("w", encoding="utf-8") as out:
            print(*vectors.shape, file=out)
            for word, vector in zip(kept, vectors, strict=True):
                print(word, *(f"{value:.5g}" for value in vector), file=out)
        os.replace(draft, path)
    return len(kept)


def _encoder(model: Any) -> Any:
    if not isinstance(model, (str, os.PathLike)):
        return model
    try:
        from sentence_transformers import SentenceTransformer
    except ImportError as error:
        raise ImportError(
            "this needs a library of models; install treekern with [vectors]"
        ) from error
    return SentenceTransformer(os.fsdecode(model))


def _main() -> None:
    parser = argparse.ArgumentParser(
        prog="python -m treekern.vectors",
        description="Make a file of vectors for the words of some trees, for --kernel smoothed.",
    )
    parser.add_argument("inputs", nargs="+", metavar="X", help="a file or a folder of trees")
    parser.add_argument("-o", "--output", required=True, type=FilePath, help="the .vec file")
    parser.add_argument(
        "--model", default=DEFAULT_MODEL, help="a name on the hub, or a folder [%(default)s]"
    )
    parser.add_argument("--parts", default="all", help="the trees of records, with commas between")
    parser.add_argument("--form", action="store_true", help="CoNLL-U: the form, not the lemma")
    parser.add_argument("--lowercase", action="store_true", help="lower-case the words")
    given = parser.parse_args()
    views = {"parts": given.parts, "form": given.form, "lowercase": given.lowercase}
    try:
        if any(given.output.resolve() == FilePath(name).resolve() for name in given.inputs):
            raise ValueError(f"{given.output}: this is an input too, and would be lost")
        words = [word for name in given.inputs for word in read(name, **views)._corpus.words()]
        count = _write(words, given.output, given.model)
    except (ImportError, OSError, ValueError) as error:
        sys.exit(f"error: {error}")
    print(f"wrote the vectors of {count} words", file=sys.stderr)


if __name__ == "__main__":
    _main()
