"""Python's own collections and objects as a corpus of the library."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _adapters, _columns, _markup_nodes, _native, _parses, _records
from ._documents import document_text
from ._jobs import Job, job
from ._nodes import Keep
from ._notices import warn
from ._places import Places, may_renumber, places_in

Item: TypeAlias = _native.Corpus | str | list[str | None]

XML_VIEWS = ("xml_attributes", "xml_text", "xml_local_names")
COLUMN_OPTIONS = (
    "tree_column",
    "class_column",
    "group_column",
    "id_column",
    "weight_column",
    "language_column",
)
FILE_OPTIONS = ("separator", "header", "encoding", "class_from", "burn_in", "thin")
DOCUMENTS_NOTICE = (
    "these dicts are documents, so they are read by their keys and the kinds of their values, "
    "and the values do not count; json_values keeps them, and tree_column reads a tree within each"
)


class HasCorpus:
    """A `Tree` or `Trees`."""

    _corpus: _native.Corpus


class Converted(NamedTuple):
    corpus: _native.Corpus
    places: Places


def keep_of(views: dict[str, Any]) -> Keep:
    code = {name: views[name] for name in ("identifiers", "literals") if name in views}
    xml = {name: value for name, value in views.items() if name in XML_VIEWS}
    return Keep(**code, **xml, json_values=bool(views.get("json_values")))


def item_of(tree: object, keep: Keep) -> Item:
    """One tree in a form that the library takes."""
    if isinstance(tree, HasCorpus):
        if isinstance(tree, Sequence):
            raise TypeError("expected a tree, and found Trees; join them as Trees([*a, *b])")
        return tree._corpus
    if hasattr(type(tree), "__dask_graph__"):
        raise TypeError("this is a delayed part of Dask; give the parts to treekern.distributed")
    if keep.json_values and isinstance(tree, (Mapping, list, tuple)):
        return document_text(tree, keeps_values=True)
    if page := _markup_nodes.page_text(tree):
        return page
    if _parses.is_parse(tree):
        return _parses.parse_text(tree)
    if isinstance(tree, Mapping) and not _records.is_node(tree):
        warn(DOCUMENTS_NOTICE, "reading")
        return document_text(tree)
    if not isinstance(tree, str):
        return _adapters.events(tree, keep)
    if "(" not in tree and {".", "/"} & set(tree.strip("./")) and os.path.exists(tree):
        warn(f"{tree!r} is taken for a tree of one node; treekern.read reads that file", "reading")
    return tree


def is_text_of_tree(value: object) -> bool:
    return isinstance(value, str) and "(" in value and value.rstrip().endswith((")", ");"))


def _is_list_of_trees(item: Any) -> bool:
    def is_markup(value: object) -> bool:
        return isinstance(value, str) and value.startswith("<") and ("</" in value or "/>" in value)

    if type(item) not in (list, tuple) or not item:
        return False
    return all(map(is_text_of_tree, item)) or len(item) > 1 and all(map(is_markup, item))


def convert(
    X: Any, views: dict[str, Any], parts: Sequence[str] = (), kernel: _native.Kernel | None = None
) -> _native.Corpus:
    """Of records, only `parts` are converted, if there are any. `kernel` is what they are for."""
    return convert_with_places(X, views, parts, kernel).corpus


def convert_with_places(
    X: Any,
    views: dict[str, Any],
    parts: Sequence[str] = (),
    kernel: _native.Kernel | None = None,
    running: Job | None = None,
    first: int = 0,
) -> Converted:
    """As `convert`. Messages and origins number the items from `first`, and the places from 0."""
    for name in FILE_OPTIONS:
        if views.get(name) is not None:
            raise TypeError(f"{name} is for files, which treekern.read takes")
    if cell_format := views.pop("cell_format", None):
        views["format"] = cell_format
    choices = {name: views.pop(name) for name in COLUMN_OPTIONS if views.get(name) is not None}
    if _has_group_column(X, choices.get("tree_column")):
        choices.setdefault("group_column", _native.GROUP_COLUMN)
    if "language_column" in choices and "tree_column" not in choices:
        raise ValueError("language_column needs tree_column, which names the column of code")
    columns: dict[str, list[Any]] = {}
    items_of_rows = None
    if choices:
        X = X if _columns.is_frame(X) else list(_columns.plain(X))
        if _columns.is_path(X, choices.get("tree_column")):
            choices = {name: str(choice).replace("[]", "") for name, choice in choices.items()}
            X, items_of_rows = _columns.inner_rows(X, choices["tree_column"])
        columns = {name: _columns.column_of(X, choice, name) for name, choice in choices.items()}
        X = columns.get("tree_column", X)
    if isinstance(X, HasCorpus) and isinstance(X, Sequence):
        return Converted(_native.corpus_of([X._corpus], views), Places(None, len(X)))
    renumbers = may_renumber(views)
    is_code = "language_column" in columns or bool(views.get("language"))
    if is_code and not (parts or views.get("parts")) and views.get("format") in (None, "code"):
        cells = list(_examples_in(X, ()))
        is_code = all(isinstance(cell, str) or _columns.is_missing(cell) for cell in cells)
        X = cells if isinstance(X, Iterator) else X
    else:
        is_code = False
    if is_code:
        corpus = _convert_code(cells, columns.get("language_column"), views, running, first)
        items, origins = len(cells), places_in(corpus)
    elif "language_column" in columns:
        raise TypeError("language_column is for a column that holds only source code, as text")
    else:
        pages = columns.get("tree_column", ())
        if any(isinstance(cell, str) and _native.is_whole_page(cell) for cell in pages):
            views.setdefault("format", "html")
        corpus, items, origins = _convert_items(X, views, parts, kernel, first)
    if renumbers or is_code:
        corpus = _native.with_places(corpus, origins if renumbers else None)
    places = Places([origin - first for origin in origins] if renumbers else None, items)
    corpus = _with_columns(corpus, columns, places)
    if items_of_rows is not None:
        of_trees = places.for_trees(items_of_rows)
        corpus = _native.with_places(corpus, [first + item for item in of_trees])
        places = Places(of_trees, items_of_rows[-1] + 1)
    return Converted(corpus, places)


def _with_columns(
    corpus: _native.Corpus, columns: dict[str, list[Any]], places: Places
) -> _native.Corpus:
    columns = {name: places.for_trees(column) for name, column in columns.items()}
    if "class_column" in columns:
        corpus = corpus.with_classes(_columns.as_texts(columns["class_column"]))
    if "group_column" in columns:
        corpus = corpus.with_groups(_columns.as_texts(columns["group_column"]))
    if "id_column" in columns:
        corpus = corpus.with_ids(_columns.as_ids(columns["id_column"]))
    if "weight_column" in columns:
        corpus = corpus.with_weights(columns["weight_column"])
    return corpus


def _convert_code(
    cells: list[Any],
    languages: list[Any] | None,
    views: dict[str, Any],
    running: Job | None,
    first: int,
) -> _native.Corpus:
    """The origin of each tree is the number of its item."""
    names = [None] * len(cells) if languages is None else _columns.as_texts(languages)
    items = []
    for number, (code, language) in enumerate(zip(cells, names, strict=True), first):
        if isinstance(code, str):
            items.append((number, _without_surrogates(code), language))
        elif views.get("skip_invalid"):
            _warn_of_skipped(number, "there is no code")
        else:
            raise TypeError(f"item {number}: there is no code")
    if languages is not None:
        views = {**views, "language_column": "language"}
    return _native.corpus_of_code(items, views, running or job())


def _without_surrogates(code: str) -> str:
    """Bytes that were not UTF-8 are replaced, as in a source file."""
    return code if code.isascii() else code.encode(errors="replace").decode()


def _warn_of_skipped(number: int, cause: object) -> None:
    first_line = str(cause).partition("\n")[0]
    warn(f"item {number}: left out a tree: {first_line}", "reading")


def without_columns(views: dict[str, Any]) -> dict[str, Any]:
    """The options of a table that also apply to one tree, such as a query."""
    kept = {name: value for name, value in views.items() if name not in COLUMN_OPTIONS}
    if cell_format := kept.pop("cell_format", None):
        kept["format"] = cell_format
    return kept


def beside_table(Y: Any, views: dict[str, Any]) -> dict[str, Any]:
    """The options for a second collection. Trees and strings have none of the first's columns."""
    is_trees = isinstance(Y, HasCorpus)
    are_strings = isinstance(Y, (list, tuple)) and all(isinstance(item, str) for item in Y)
    return without_columns(views) if is_trees or are_strings else views


def _has_group_column(X: Any, tree_column: object) -> bool:
    """Whether `X` has records with the column that gives their candidate lists by default."""
    if _columns.is_frame(X):
        return _native.GROUP_COLUMN in _columns.names_of(X)
    if not isinstance(X, (list, tuple)) or not X or not isinstance(X[0], Mapping):
        return False
    are_records = tree_column is not None or not _records.is_document(X[0], may_be_vectors=True)
    return (
        _native.GROUP_COLUMN in X[0] and are_records and all(isinstance(row, Mapping) for row in X)
    )


def _names(names: str | Sequence[str] | None) -> list[str]:
    if isinstance(names, str):
        return [name.strip() for name in names.split(",")]
    return list(names or ())


def _examples_in(X: Any, parts: Sequence[str]) -> Iterable[Any]:
    """The items of `X`, or its rows if it is a frame of several columns."""
    if hasattr(type(X), "__dask_graph__"):
        raise TypeError("this is a collection of Dask; give it to treekern.distributed")
    if _columns.is_frame(X):
        names = _columns.names_of(X)
        is_one_column = len(names) == 1 and str(names[0]) not in parts
        return _examples_in(X[names[0]], ()) if is_one_column else _records.rows_of(X, parts)
    is_one_tree = _adapters.is_one_tree(X) or _parses.is_parse(X)
    if is_one_tree or isinstance(X, (str, bytes, Mapping)) or not isinstance(X, Iterable):
        raise TypeError(
            f"expected a collection of trees, and found one {type(X).__name__}; "
            "put a tree in a list, or read a file with treekern.read"
        )
    if getattr(X, "ndim", 1) == 1:
        return _columns.plain(X)  # type: ignore[no-any-return]
    table = np.asarray(X, dtype=object)
    if table.shape[1:] != (1,):
        raise ValueError(f"expected one column of trees, and found the shape {table.shape}")
    return table[:, 0]


def _convert_items(
    X: Any, views: dict[str, Any], parts: Sequence[str], kernel: _native.Kernel | None, first: int
) -> tuple[_native.Corpus, int, list[int]]:
    """The trees, the number of items, and the number from `first` of each tree's item."""
    keep, skips = keep_of(views), views.pop("skip_invalid", None)
    if views.get("parts") not in (None, "all"):
        parts = [*dict.fromkeys(_names(views["parts"]) + _names(views.get("relate")))]
    examples = _examples_in(X, parts)
    may_be_documents = not (parts or views.get("parts") or _columns.is_frame(X))
    are_documents = views.get("format") == "documents" or keep.json_values
    comments = _parses.Comments()
    read: list[int] = []
    count, has_parses = 0, False
    # The number of the item that is being converted, unless that has been skipped.
    converting: int | None = None

    def item_for(example: Any) -> Item | dict[str, Any]:
        if views.get("collapse") is not None and not isinstance(example, str):
            raise TypeError("collapse needs the Newick text of a tree, which has its lengths")
        if are_documents and not isinstance(example, (str, HasCorpus)):
            return document_text(example, keep.json_values)
        if _records.is_record(example, parts):
            return _records.parts_of(example, parts, lambda part: item_of(part, keep))
        if _is_list_of_trees(example):
            raise TypeError("this is a list of trees, and one tree is expected; flatten the lists")
        return item_of(example, keep)

    def skip(error: Exception) -> None:
        nonlocal converting
        _warn_of_skipped(first + count - 1, error)
        converting = None

    def items() -> Iterator[Item | dict[str, Any]]:
        nonlocal are_documents, converting, count, has_parses
        for example in examples:
            converting, count = first + count, count + 1
            # The first decides, as in a file, so that all are read alike.
            if not read and may_be_documents and not are_documents:
                are_documents = _records.is_document(example, may_be_vectors=kernel is None)
                if are_documents:
                    warn(DOCUMENTS_NOTICE, "reading")
            try:
                item = item_for(example)
            except (TypeError, ValueError) as error:
                if not skips:
                    raise
                skip(error)
                continue
            yield item
            if converting is not None:
                has_parses = has_parses or isinstance(item, str) and _parses.is_parse(example)
                comments.add(len(read), example)
                read.append(converting)
            converting = None

    try:
        corpus = _native.corpus_of(items(), views, kernel, skip if skips else None)
    except (TypeError, ValueError) as error:
        if converting is None:
            raise
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"item {converting}: {error}") from None
    corpus = corpus.of_parses() if has_parses else corpus
    return corpus.with_comments(comments.by_index), count, read
