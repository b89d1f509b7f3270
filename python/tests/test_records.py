import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.metrics import log_loss
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import treekern
import treekern.distributed
import treekern.vectors

TERMS = ["question partial", "answer subset weight=2", "overlap rbf gamma=0.5"]
VECTORS = {"owl": [1.0, 0.0], "hawk": [0.6, 0.8], "rain": [-1.0, 0.0]}


@pytest.fixture(scope="module")
def frame():
    rows = [
        {
            "question": f"S(NN(w{group}))",
            "answer": f"S(JJ({word}),NN(w{group}))",
            "overlap": [float(word == "good"), group / 10],
            "note": "plain text",
            "label": int(word == "good"),
            "group": group,
        }
        for group in range(6)
        for word in ("bad", "good", "poor")
    ]
    return pd.DataFrame(rows)


def test_frames_dicts_files_and_dask_give_the_sum_of_the_terms(frame, tmp_path):
    expected = (
        treekern.gram(frame.question, kernel="partial")
        + 2 * treekern.gram(frame.answer, kernel="subset")
        + rbf_kernel(frame.overlap.tolist(), gamma=0.5)
    )
    frame.to_json(tmp_path / "r.jsonl", orient="records", lines=True)
    read = treekern.read(tmp_path / "r.jsonl", parts="all")
    for X in (frame, frame.to_dict("records"), read, pickle.loads(pickle.dumps(read))):
        np.testing.assert_allclose(treekern.gram(X, terms=TERMS), expected, rtol=1e-12)
    np.testing.assert_allclose(treekern.gram(frame[:2], frame, terms=TERMS), expected[:2])
    lazy = treekern.distributed.gram(frame, terms=TERMS, block_size=7)
    np.testing.assert_allclose(lazy.compute(), expected, rtol=1e-12)
    assert read.record(1)["answer"] == treekern.Tree("S(JJ(good),NN(w0))")
    assert read.groups[-1] == "5"


def test_records_go_through_scikit_learn(frame):
    pipeline = make_pipeline(treekern.TreeKernel(terms=TERMS), SVC(kernel="precomputed", C=10))
    assert pipeline.fit(frame[:12], frame.label[:12]).score(frame[12:], frame.label[12:]) == 1
    landmarks = treekern.TreeNystroem(terms=TERMS, n_components=18).fit_transform(frame)
    np.testing.assert_allclose(
        landmarks @ landmarks.T, treekern.gram(frame, terms=TERMS), atol=1e-6
    )


def test_a_ranker_is_tuned_by_groups_and_opens_in_the_command(frame, command, tmp_path):
    parts = ["question", "answer", "overlap"]
    pairs = treekern.Trees(frame, frame.label, groups=frame.group, parts=parts)
    search = GridSearchCV(treekern.TreeRanker(terms=TERMS), {"C": [1, 10]}, cv=GroupKFold(3))
    ranker = search.fit(pairs, groups=pairs.groups).best_estimator_
    assert search.best_score_ == pytest.approx(1)
    ranker.save(tmp_path / "m")
    pairs.save(tmp_path / "pairs.rwta")
    printed = command("predict", tmp_path / "m", tmp_path / "pairs.rwta").split()
    np.testing.assert_allclose(np.array(printed, float), ranker.predict(frame))
    assert treekern.TreeRanker.load(tmp_path / "m").C == ranker.C
    with pytest.raises(ValueError, match="a model for TreeRanker"):
        treekern.TreeClassifier.load(tmp_path / "m")


def test_a_model_relates_the_records_that_it_meets(frame):
    related = treekern.Trees(frame, frame.label, parts="question,answer", relate="question,answer")
    assert str(related.record(0)["answer"]) == "REL-S(JJ(bad),REL-NN(w0))"
    model = treekern.TreeClassifier(terms=["answer partial"]).fit(related)
    np.testing.assert_allclose(model.decision_function(frame), model.decision_function(related))


def test_a_faulty_record_is_named():
    with pytest.raises(ValueError, match="item 1: there is no part 'x'"):
        treekern.gram([{"x": [1.0]}, {"y": [1.0]}], terms=["x linear"])
    with pytest.raises(ValueError, match="finite"):
        treekern.gram([{"x": [np.inf]}], terms=["x linear"])


def test_probabilities_beat_the_shares_of_the_classes(random_trees):
    train, test = random_trees[:200], random_trees[200:]
    assert not hasattr(treekern.TreeClassifier(), "predict_proba")
    model = treekern.TreeClassifier(probability=True, C=10).fit(train)
    probabilities = model.predict_proba(test)
    np.testing.assert_allclose(probabilities.sum(axis=1), 1)
    shares = [[np.mean(train.classes == each) for each in model.classes_]] * len(test)
    assert log_loss(test.classes, probabilities) < 0.9 * log_loss(test.classes, shares)


def test_weights_and_several_labels():
    X, y = ["f(a)"] * 3, ["x", "y", "y"]
    assert treekern.TreeClassifier().fit(X, y, sample_weight=[9, 1, 1]).predict(X)[0] == "x"
    assert clone(treekern.TreeClassifier(class_weight={"x": 9})).fit(X, y).predict(X)[0] == "x"
    X, labels = ["f(a)", "f(b)", "f(a,b)"], np.array([[1, 0], [0, 1], [1, 1]])
    for y in (labels, [["p"], ["q"], ["p", "q"]]):
        model = treekern.TreeClassifier(multilabel=True, C=100).fit(X, y)
        assert model.predict(X).tolist() == labels.tolist()
        assert model.score(X, y) == 1


@pytest.mark.parametrize("vectors", [VECTORS, VECTORS.get])
def test_word_vectors_may_be_a_mapping_or_a_function(vectors, tmp_path):
    options = {"kernel": "smoothed", "vectors": vectors}
    assert treekern.kernel("f(owl)", "g(hawk)", decay=1, mu=1, **options) == pytest.approx(0.6)
    model = treekern.TreeClassifier(**options).fit(["f(owl)", "f(rain)"], ["bird", "weather"])
    assert pickle.loads(pickle.dumps(model)).predict(["f(hawk)"]) == ["bird"]
    model.save(tmp_path / "m")
    with pytest.raises(ValueError, match="give them again"):
        treekern.TreeClassifier.load(tmp_path / "m").predict(["f(hawk)"])
    assert treekern.TreeClassifier.load(tmp_path / "m", vectors=vectors).predict(["f(hawk)"]) == [
        "bird"
    ]


def test_a_made_file_holds_centred_vectors(tmp_path):
    class Encoder:
        def encode(self, words):
            return np.array([VECTORS[word] for word in words]) + 5

    assert treekern.vectors.make(["f(owl,hawk)", "g(rain)"], tmp_path / "v", model=Encoder()) == 3
    owl, hawk, _ = np.array([*VECTORS.values()]) - np.mean([*VECTORS.values()], axis=0)
    cosine = owl @ hawk / np.linalg.norm(owl) / np.linalg.norm(hawk)
    options = {"kernel": "smoothed", "vectors": tmp_path / "v", "decay": 1, "mu": 1}
    assert treekern.kernel("f(owl)", "g(hawk)", **options) == pytest.approx(cosine, rel=1e-4)
