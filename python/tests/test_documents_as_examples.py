"""Whole documents as examples, the reading options of a model, and the reasons for a prediction."""

import ast
import pickle

import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.svm import LinearSVC

import treekern
from treekern import SubtreeVectorizer, TreeClassifier, TreeRanker, TreeRegressor, Trees

DOCUMENTS = [[f"s(n(w{at}),v(k{at % 2}))", f"s(n(w{at + 1}),v(is))", "s(x)"] for at in range(12)]
CLASSES = [at % 2 for at in range(12)]
SETS = [Trees(sentences) for sentences in DOCUMENTS]


@pytest.fixture
def texts(repository):
    return treekern.read(repository / "examples/texts.conllu", class_column="meta::genre")


@pytest.fixture
def spacy_documents():
    spacy = pytest.importorskip("spacy")

    def document(verb, noun):
        words = ["They", verb, noun, "Yes"]
        return spacy.tokens.Doc(
            spacy.blank("en").vocab,
            words=words,
            lemmas=words,
            pos=["PRON", "VERB", "NOUN", "INTJ"],
            heads=[1, 1, 1, 3],
            deps=["nsubj", "ROOT", "obj", "ROOT"],
        )

    return [document(verb, noun) for verb in ("chop", "elect") for noun in ("it", "them")]


def test_sets_lists_and_groups_give_one_model():
    flat = Trees(
        [tree for each in DOCUMENTS for tree in each],
        np.repeat(CLASSES, 3),
        groups=np.arange(36) // 3,
    )
    expected = TreeClassifier().fit(SETS, CLASSES).decision_function(SETS)
    assert ((expected > 0) == CLASSES).all()
    for per, X, y in [
        ("document", DOCUMENTS, CLASSES),
        (None, dict(enumerate(SETS)), CLASSES),
        ("group", flat, None),
    ]:
        model = pickle.loads(pickle.dumps(TreeClassifier(per=per).fit(X, y)))
        np.testing.assert_allclose(model.decision_function(X), expected)
        assert model.score(X, y) == 1


def test_the_kernel_is_subpath_unless_another_is_named():
    def columns(**options):
        return set(clone(SubtreeVectorizer(**options)).fit(SETS).get_feature_names_out())

    assert columns() == columns(kernel="subpath") == columns(decay=1.0, max_height=2)
    assert "s(n(w0),v(k0))" in columns(kernel="subtree") - columns()


def test_a_column_of_sets_is_a_list_of_them():
    pandas = pytest.importorskip("pandas")
    model = TreeClassifier().fit(pandas.Series(SETS), CLASSES)
    assert model.predict(pandas.DataFrame({"text": pandas.Series(SETS)})).tolist() == CLASSES
    assert model.predict(SETS[1]).tolist() == [1]


def test_a_tree_that_has_had_an_edit_is_not_edited_again():
    model = TreeClassifier().fit(Trees(["s(n(a))", "s(v(b))"], "xy", drop_words=True))
    raw, edited = model.decision_function(["s(v(c))", treekern.Tree("s(v(c))", drop_words=True)])
    assert raw == edited > 0


def test_every_learner_and_the_vectorizer_take_sets():
    pipeline = make_pipeline(SubtreeVectorizer(), LinearSVC())
    for model in (TreeClassifier(), pipeline):
        assert cross_val_score(model, SETS, CLASSES, cv=3).mean() == 1
    assert TreeRegressor().fit(SETS, CLASSES).score(SETS, CLASSES) > 0.9
    lists = np.arange(12) // 4
    assert TreeRanker().fit(SETS, CLASSES, lists).score(SETS, CLASSES, lists) == 1
    labels = [[f"k{at % 2}", "all"] for at in range(12)]
    assert TreeClassifier(multilabel=True).fit(SETS, labels).score(SETS, labels) == 1


def test_the_vectorizer_has_the_rows_that_the_learner_sees():
    vectorizer = pickle.loads(pickle.dumps(SubtreeVectorizer().fit(SETS)))
    rows, model = vectorizer.transform(SETS), TreeClassifier().fit(SETS, CLASSES)
    assert "s(v(is))" in vectorizer.get_feature_names_out()
    sums = rows @ rows.T @ model.dual_coef_[1]
    np.testing.assert_allclose(np.diff(model.decision_function(SETS)), np.diff(sums), atol=1e-9)


def test_a_saved_model_of_sets_remembers_that_it_is_for_documents(texts, tmp_path):
    TreeClassifier().fit(texts.sets("document")).save(tmp_path / "model")
    model = TreeClassifier.load(tmp_path / "model")
    assert (model.per, model.kernel) == ("document", "subpath")
    assert model.predict(texts).tolist() == ["news", "recipe", "news", "recipe"]


def test_the_edits_of_a_model_are_made_to_each_sentence():
    model = TreeClassifier().fit([Trees(each, lowercase=True) for each in DOCUMENTS], CLASSES)
    shouted = [[tree.replace("k", "K") for tree in each] for each in DOCUMENTS]
    np.testing.assert_allclose(model.decision_function(shouted), model.decision_function(SETS))


def test_what_documents_cannot_do_is_said():
    with pytest.raises(ValueError, match="needs all examples at once"):
        TreeClassifier().partial_fit(SETS, CLASSES)
    with pytest.raises(ValueError, match="always normalized"):
        TreeClassifier(normalize=False).fit(SETS, CLASSES)
    with pytest.raises(ValueError, match="different classes"):
        TreeClassifier(per="group").fit(Trees(["a", "b"], "xy", groups="gg"))
    with pytest.raises(ValueError, match="different classes"):
        TreeClassifier().fit([Trees(["a"], "x"), Trees(["a", "b"], "xy")])
    with pytest.raises(ValueError, match="a value for each document"):
        TreeClassifier(per="document").fit(Trees(["a", "b"]), ["x", "y"])
    with pytest.raises(ValueError, match="document 1: item 0"):
        TreeClassifier(per="document").fit([["f(a)"], ["f(a"]], ["x", "y"])


def test_a_document_of_spacy_is_the_set_of_its_sentences(spacy_documents):
    classes = ["recipe", "recipe", "news", "news"]
    sets = [Trees(list(document.sents), shape="lct") for document in spacy_documents]
    model = TreeClassifier().fit(sets, classes)
    expected = model.decision_function(sets)
    np.testing.assert_array_equal(model.decision_function(spacy_documents), expected)
    plain = TreeClassifier(per="document").fit(spacy_documents, classes)
    reason = plain.explain_prediction(spacy_documents[0]).reasons[0]
    assert "chop" in reason.part
    assert reason.sentences == [0]
    with pytest.raises(TypeError, match="put a document in a list"):
        plain.predict(spacy_documents[0])


@pytest.mark.filterwarnings("ignore:.*several roots")
def test_objects_are_read_as_the_training_trees_were(spacy_documents):
    functions = [ast.parse(code) for code in ("x = 1", "y = 2", "f(x)", "g(y, z)")]
    for objects, options in [
        (spacy_documents, {"shape": "lct", "lowercase": True}),
        (functions, {"identifiers": False}),
    ]:
        trees = Trees(objects, "aabb", **options)
        model = TreeClassifier().fit(trees)
        np.testing.assert_array_equal(
            model.decision_function(objects), model.decision_function(trees)
        )
        assert model.explain_prediction(objects[3]) == model.explain_prediction(trees[3])
        assert treekern.Index(trees, normalize=True).search(objects[3])[0].score == pytest.approx(1)
        for transformer in (SubtreeVectorizer(), treekern.TreeKernel(), treekern.TreeNystroem()):
            transformer.fit(trees)
            assert abs(transformer.transform(objects) - transformer.transform(trees)).max() == 0


@pytest.mark.filterwarnings("ignore:.*several roots")
def test_parses_of_another_shape_are_refused(spacy_documents):
    model = TreeClassifier().fit(Trees(spacy_documents, "aabb", shape="lct"))
    for others in (Trees(spacy_documents), [treekern.Tree(spacy_documents[0])]):
        with pytest.raises(ValueError, match="read all trees alike"):
            model.predict(others)


def test_an_explanation_has_the_users_own_class_and_adds_up():
    trees = [each[0] for each in DOCUMENTS]
    model = TreeClassifier("partial").fit(trees, CLASSES)
    explained = model.explain_prediction(trees[1], k=1)
    assert explained.prediction == 1
    assert "k1" in explained.reasons[0].part
    parts = explained.bias + explained.other_value + sum(each.value for each in explained.reasons)
    assert parts == pytest.approx(model.decision_function(trees)[1])


def test_a_stream_has_its_accuracy_so_far():
    model = TreeClassifier().partial_fit(["f(a)", "g(b)"], ["x", "y"])
    assert model.accuracy_so_far_ == 0
    assert model.partial_fit(["f(a)", "g(b)"], ["x", "y"]).accuracy_so_far_ == 0.5
    assert TreeRegressor().partial_fit(["f(a)"], [2]).rmse_so_far_ == 2
