"""Many queries at once, their graph in scikit-learn, and what landmarks keep of the neighbors."""

import warnings

import numpy as np
import pytest
from sklearn.cluster import DBSCAN
from sklearn.neighbors import KNeighborsRegressor, NearestNeighbors

import treekern
from treekern import Index, TreekernWarning, TreeNystroem, Trees


@pytest.mark.filterwarnings("ignore::treekern.TreekernWarning")
def test_the_arrays_have_the_best_of_each_row(kernel_options, random_trees):
    index = Index(random_trees[:200], normalize=True, **kernel_options)
    queries = random_trees[150:]
    found, matrix = index.search(queries, top=7), index.gram(queries)
    assert found.indices.shape == (150, 7)
    np.testing.assert_allclose(found.scores, -np.sort(-matrix)[:, :7])
    np.testing.assert_allclose(found.scores, np.take_along_axis(matrix, found.indices, axis=1))
    np.testing.assert_allclose(found.distances, 1 - found.scores, atol=1e-12)


@pytest.mark.parametrize("options", [{}, {"min": 0.7}, {"measure": "edit"}, {"within": 8}])
@pytest.mark.filterwarnings("ignore::treekern.TreekernWarning")
def test_a_row_is_what_its_query_finds_alone(options, random_trees, tmp_path):
    trees, queries = random_trees[:200], random_trees[190:220]
    for index in Index(trees, normalize=True), treekern.StoredIndex.build(tmp_path / "i", trees):
        found = index.search(queries, top=4, **options)
        for row, query in enumerate(queries):
            hits = index.search(query, top=4, **options)
            missing = 4 - len(hits)
            assert found.indices[row].tolist() == [hit.index for hit in hits] + [-1] * missing
            distances = [1 - hit.score if hit.distance is None else hit.distance for hit in hits]
            assert found.distances[row] == pytest.approx(distances + [np.inf] * missing)


def test_short_rows_are_filled_unless_there_is_a_threshold():
    index, queries = Index(["f(a)", "g(b)", "h(c)"], normalize=True), Trees(["g(b)", "x", "y"])
    with pytest.warns(TreekernWarning) as caught:
        found = index.search(queries)
    assert [str(each.message) for each in caught] == ["no tree was found for 2 of the 3 queries"]
    assert found.indices.tolist() == [[1, 0, 2], [0, 1, 2], [0, 1, 2]]
    assert found.distances[:2].round(9).tolist() == [[0, 1, 1], [1, 1, 1]]
    assert found.graph().nnz == 9

    with pytest.warns(TreekernWarning):
        found = index.search(queries, top=0, min=0.5)
    assert found.indices.tolist() == [[1], [-1], [-1]]
    assert (found.graph().shape, found.graph().indices.tolist()) == ((3, 3), [1])
    assert index.search(queries[:0]).graph().shape == (0, 3)


def test_a_raw_kernel_has_scores_and_no_graph():
    found = Index(["f(a,a)", "g(a)"], normalize=False).search(Trees(["h(a)"]))
    assert (found.scores.tolist(), found.distances) == ([[2, 1]], None)
    with pytest.raises(ValueError, match="normalize=True"):
        found.graph()


@pytest.mark.filterwarnings("error")
def test_scikit_learn_finds_in_the_graph_what_it_does_in_the_matrix(random_trees):
    train, test = random_trees[:250], random_trees[250:]
    index = Index(train, kernel="partial", normalize=True)
    graphs = [index.search(trees, top=6).graph() for trees in (train, test)]
    matrices = [np.maximum(1 - index.gram(trees), 0) for trees in (train, test)]

    def results(of_train, of_test):
        within = NearestNeighbors(n_neighbors=5, metric="precomputed").fit(of_train).kneighbors()
        sizes = [tree.size for tree in train]
        regressor = KNeighborsRegressor(5, metric="precomputed").fit(of_train, sizes)
        return np.concatenate([within[0].ravel(), regressor.predict(of_test)])

    np.testing.assert_allclose(results(*graphs), results(*matrices), atol=1e-12)
    clusters = DBSCAN(eps=0.03, min_samples=3, metric="precomputed")
    labels = clusters.fit_predict(index.search(train, top=0, min=0.97).graph())
    assert labels.max() > 0
    assert labels.tolist() == clusters.fit_predict(matrices[0]).tolist()


def fitted(trees, **options):
    """The fit with 40 landmarks, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = TreeNystroem(n_components=40, random_state=0, **options).fit(trees)
    return fit, [str(each.message) for each in caught]


def test_landmarks_warn_where_they_keep_little():
    # Each tree shares words with only a few others, and those are rarely landmarks.
    trees = [f"S(w{n},w{n + 1},w{n + 2},w{n + 3},w{n + 4})" for n in range(1000)]
    fit, (warning,) = fitted(trees, normalize=True)
    others = np.delete(fit.transform(trees), fit.component_indices_, axis=0)
    assert fit.kernel_kept_ == pytest.approx(np.square(others).sum(axis=1).mean())
    assert f"keep only {fit.kernel_kept_:.0%} of the kernel" in warning


def test_landmarks_are_quiet_where_the_neighbors_are_kept(random_trees):
    fit, caught = fitted(random_trees, kernel="partial", normalize=True)
    assert fit.kernel_kept_ > 0.9
    assert fit.neighbors_kept_ > 0.7
    assert not caught

    # Most of each tree is its own, so that is lost. What it shares with its neighbors is kept.
    fit, caught = fitted([f"S(topic{n % 5},a{n},b{n},c{n})" for n in range(300)])
    assert fit.kernel_kept_ < 0.25
    assert fit.neighbors_kept_ == 1
    assert not caught

    fit, caught = fitted(random_trees[:40])
    assert (fit.kernel_kept_, fit.neighbors_kept_, caught) == (1, 1, [])


def test_a_kernel_that_overflows_only_in_the_rating_leaves_the_fit():
    trees = ["S(A(a))"] * 999 + ["S(" + ",".join(["A(a)"] * 1500) + ")"]
    fit, _ = fitted(trees, kernel="subset", decay=1)
    assert np.isnan(fit.kernel_kept_)
    assert np.isfinite(fit.transform(trees)).all()
