"""Python's own containers and objects lose nothing on their way to trees and targets."""

import datetime
import io
import json
import pickle

import conllu
import dendropy
import nltk
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from Bio import Phylo

import treekern
from treekern import ReadWarning, Tree, TreeClassifier, TreekernWarning, Trees

X = ["f(a,b)", "f(a,c)", "g(d,e)", "g(d,h)"]
DOCUMENTS = [
    {"id": 1, "user": {"name": "a", "tags": ["x"]}},
    {"user": {"tags": ["y", "z"], "name": "b"}, "id": 2.5},
    {"label": "click", "at": [1, None, {"b": True}, [], 2]},
]


def test_dicts_are_read_by_their_structure_as_a_file_is(tmp_path):
    (tmp_path / "d.jsonl").write_text("\n".join(map(json.dumps, DOCUMENTS)))
    with pytest.warns(ReadWarning, match="documents"):
        from_file = treekern.read(tmp_path / "d.jsonl")
    with pytest.warns(ReadWarning, match="documents"):
        assert list(Trees(DOCUMENTS)) == list(from_file)
    assert (
        str(from_file[2]) == "object(at(array(array,null,number,object(b(boolean)))),label(string))"
    )
    with pytest.warns(ReadWarning, match="documents"):
        assert [Tree(each) for each in DOCUMENTS] == list(from_file)
    with pytest.warns(ReadWarning):
        assert treekern.dedupe(DOCUMENTS, indices=True) == [0, 2]


def test_ids_stay_text_through_search_storage_and_pickles(tmp_path):
    ids = [2**63 - 1, 2**63 - 2, 7, 8]
    trees = Trees(pd.DataFrame({"t": X, "key": ids}), tree_column="t", id_column="key")
    assert pickle.loads(pickle.dumps(trees[1:])).ids == tuple(map(str, ids[1:]))
    assert treekern.search(trees, "f(a,c)")[0].id == str(ids[1])
    index = treekern.StoredIndex.build(tmp_path / "i.tki", trees)
    index.add(Trees(["k(z)"], ids=["007"]))
    assert [index.search(query)[0].id for query in ("g(d,e)", "k(z)")] == ["7", "007"]
    with pytest.raises(ValueError, match="id_column takes one of: t"):
        Trees([{"t": "f(a)"}], id_column="key")
    with pytest.raises(TypeError, match="separator is for files"):
        Trees(X, separator=";")


def test_a_list_of_lists_of_parses_is_refused():
    with pytest.raises(TypeError, match="item 0: this is a list of trees"):
        Trees([["(S (NN rain))", "(S (NN sun))"], ["(S (NN hail))"]])


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_missing_value_is_no_class(missing):
    classes = ["a", "a", missing, "b"]
    assert Trees(X, pd.Series(classes)).classes.tolist() == ["a", "a", None, "b"]
    for y in (classes, pd.Series(classes), pd.Series(classes, dtype="string")):
        with pytest.raises(ValueError, match="no value at place 2"):
            TreeClassifier().fit(X, y)


def test_a_matrix_of_lists_is_a_multilabel_target():
    y = [[1, 0, 1], [1, 0, 0], [0, 1, 1], [0, 1, 0]]
    model = TreeClassifier(multilabel=True, C=100).fit(X, y)
    assert (model.predict(X).tolist(), model.score(X, y)) == (y, 1.0)


def test_partial_fit_starts_from_one_example():
    model = TreeClassifier().partial_fit(X[2:3], ["g"], classes=["f", "g"])
    assert model.predict(X[3:]).tolist() == ["g"]
    assert model.partial_fit(X[:1], ["f"]).predict(X).tolist() == list("ffgg")


def test_a_class_weight_may_name_an_absent_class():
    with pytest.warns(TreekernWarning, match="rare"):
        model = TreeClassifier(class_weight={"rare": 5, "f": 2}).fit(X, list("ffgg"))
    same = TreeClassifier(class_weight={"f": 2}).fit(X, list("ffgg"))
    np.testing.assert_array_equal(model.decision_function(X), same.decision_function(X))


@pytest.mark.parametrize("kind", [list, np.array, lambda y: pd.Series(y, dtype="boolean")])
def test_targets_may_be_boolean(kind):
    y = [True, True, False, False]
    assert TreeClassifier().fit(X, kind(y)).predict(X).tolist() == y
    assert (treekern.TreeRegressor().fit(X, kind(y)).predict(X) > 0.5).tolist() == y
    assert treekern.TreeRanker().fit(X, kind(y), groups=[1] * 4).score(X, kind(y), [1] * 4) == 1


def test_frames_may_have_nullable_and_date_columns_and_be_of_pyarrow():
    columns = {"t": X, "n": [1, None, 3, 4], "day": [datetime.date(2020, 1, 1), None] * 2}
    frame = pd.DataFrame(columns).convert_dtypes().assign(day=pd.to_datetime(columns["day"]))
    for table in (frame, pa.table(columns), pa.table({"t": X}), pa.array(X)):
        np.testing.assert_array_equal(treekern.gram(table), treekern.gram(X))
    assert TreeClassifier().fit(pa.array(X), pa.array(list("ffgg"))).score(X, list("ffgg")) == 1


def test_nltk_drops_what_stands_beside_a_sentence():
    text = "( (IP (NP we) (VB eat)) (ID text,1.2))"
    assert Tree(nltk.Tree.fromstring(text)) == Tree(text) == Tree("IP(NP(we),VB(eat))")


def test_biopython_names_a_clade_by_its_taxonomy():
    tips = [
        "<taxonomy><code>OWL</code><scientific_name>Bubo bubo</scientific_name></taxonomy>",
        "<taxonomy><code>HUMAN</code></taxonomy>",
        "<sequence><name>gene</name></sequence>",
    ]
    supports = '<confidence type="a">9</confidence><confidence type="b">8</confidence>'
    clades = "".join(f"<clade>{tip}</clade>" for tip in tips)
    text = (
        '<phyloxml xmlns="http://www.phyloxml.org"><phylogeny rooted="true">'
        f"<clade>{supports}{clades}</clade></phylogeny></phyloxml>"
    )
    assert Tree(Phylo.read(io.StringIO(text), "phyloxml")) == Tree(text)


@pytest.mark.parametrize(
    "name", ["'it''s'", "'a,b c'", "'a_b'", "a_b", "'a b'", "'a-b c'", "'a/b c'"]
)
def test_quoted_names_are_those_of_the_text(name):
    text = f"(({name},B),C);"
    assert Tree(Phylo.read(io.StringIO(text), "newick")) == Tree(text)
    for keeps_underscores in (False, True):
        tree = dendropy.Tree.get(data=text, schema="newick", preserve_underscores=keeps_underscores)
        assert Tree(tree) == Tree(tree.as_string("newick"))
        assert Tree(tree, taxa=True) == Tree(text, taxa=True)


def test_every_sentence_of_conllu_plus_has_its_columns(tmp_path):
    sentence = "1\tOwls\t2\tnsubj\tNOUN\n2\thunt\t0\troot\tVERB\n\n"
    text = "# global.columns = ID FORM HEAD DEPREL UPOS\n" + sentence * 2
    (tmp_path / "a.conllup").write_text(text)
    expected = treekern.read(tmp_path / "a.conllup", form=True)
    assert list(Trees(conllu.parse(text), form=True)) == list(expected)


def test_shared_children_that_unfold_without_bound_are_refused():
    tree, document = ("a",), {"a": 1}
    for _ in range(40):
        tree, document = ("f", tree, tree), {"l": document, "r": document}
    with pytest.raises(ValueError, match="limit of 134,217,728 nodes"):
        Tree(tree)
    with pytest.raises(ValueError, match="unfolds"):
        Tree(document)


def test_phylogenies_get_their_warnings_from_every_job():
    trees = ["((A,B),(C,D));", "((A,B),(C,(D,G)));"]
    jobs = [
        lambda: treekern.gram(trees),
        lambda: treekern.pairs(trees, min=0.1),
        lambda: treekern.dedupe(trees),
        lambda: treekern.kernel(*trees),
        lambda: treekern.explain(*trees),
        lambda: treekern.search(trees[:1], trees[1]),
        lambda: TreeClassifier().fit(trees, [0, 1]),
    ]
    for job in jobs:
        with pytest.warns(TreekernWarning, match="the tip G"):
            job()
    with pytest.warns(ReadWarning, match="F1"):
        Trees(["((A)F1,B);"], taxa=True)


def test_conllu_objects_keep_their_ids_texts_and_documents(tmp_path):
    word = "1\tgo\tgo\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    starts = ["# newdoc id = a\n# sent_id = 1\n# text = Go\n", "", "# newdoc\n", "# newdoc\n"]
    text = "".join(start + word for start in starts)
    (tmp_path / "a.conllu").write_text(text)
    from_file, parsed = treekern.read(tmp_path / "a.conllu"), Trees(conllu.parse(text))
    assert (parsed.ids, parsed.texts) == (from_file.ids, from_file.texts)
    documents = parsed.sets("document")
    assert [len(each) for each in documents.values()] == [2, 1, 1]
    assert treekern.gram(documents).shape == treekern.gram(documents.values()).shape == (3, 3)


def test_sets_may_be_given_as_one_list_and_an_empty_table_has_its_columns():
    assert treekern.compare([Trees(X[:2]), Trees(X[2:])]).pairs[0].similarity == 0
    assert "subtree" in treekern.count(X, min_size=9).to_frame().columns


def test_ids_that_pandas_has_made_floats_are_whole_or_refused():
    def ids_of(ids):
        return Trees(pd.DataFrame({"t": X[:2], "id": ids}), tree_column="t", id_column="id").ids

    assert ids_of([7, None]) == ("7", None)
    with pytest.raises(ValueError, match="may have been rounded"):
        ids_of([2**53 + 1, None])


def test_a_qid_gives_the_candidate_lists_of_dicts_and_frames():
    rows = [{"qid": qid, "tree": tree} for qid, tree in zip("aabb", X, strict=True)]
    for records in rows, pd.DataFrame(rows):
        assert Trees(records).groups.tolist() == list("aabb")


def test_a_column_of_pages_is_html_as_in_a_file(tmp_path):
    frame = pd.DataFrame({"page": ["<html><table><tr><td>a", "<p>b"]})
    frame.to_csv(tmp_path / "a.csv", index=False)
    from_file = treekern.read(tmp_path / "a.csv", tree_column="page")
    assert list(Trees(frame, tree_column="page")) == list(from_file)


def test_a_list_of_xml_texts_is_not_one_tree():
    with pytest.raises(TypeError, match="flatten"):
        Trees([["<a><b/></a>", "<a><c/></a>"]])


@pytest.mark.filterwarnings("ignore:these dicts are documents")
def test_a_document_with_shared_values_is_unfolded_or_refused():
    shared = {"x": [1]}
    assert Tree({"a": shared, "b": [shared]}) == Tree({"a": {"x": [1]}, "b": [{"x": [1]}]})
    for _ in range(41):
        shared = {"a": shared, "b": shared}
    with pytest.raises(ValueError, match="unfolds"):
        Tree(shared)
