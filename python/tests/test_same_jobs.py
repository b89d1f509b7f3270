"""The command and Python make the same calls, so one input gives the same results and notices."""

import csv
import io
import json
import pickle
import re
import subprocess
import sys
import warnings
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest
from sklearn.exceptions import ConvergenceWarning

import treekern
from treekern import read

FILES = {
    "a.txt": "x (S (NP Owls) (VP hunt))\ny (S (NP Owls) (VP hunt) (. .))\n"
    "x (S (NP rain) (VP fell))",
    "b.txt": "x (S (NP owls) (VP fell))\nz (Q (R what))\n",
    "tips.nwk": "((A,B),(C,D),E);\n((A,B),(C,F),E);\n",
    "support.nwk": "((A,B)95,(C,D)80);\n((A,B)70,(C,D)99);\n",
    "weights.nwk": "[&W 0.2] ((A,C),(B,D));\n[&W 0.8] ((A,B),(C,D));\n",
    "genes.nwk": "((A,B)95,(C,D),E);\n((A,B),(C,D));\n((A,C),(B,D),E);\n",
    "words.vec": "2 2\nOwls 1 0\nrain 1 1\n",
    "joined.txt": "x\tf(a)\ny\tf(b)\nx,y\tf(a,b)\n",
    "sorted.txt": "x f(a)\n" * 12 + "y f(b)\n" * 12,
    "records.jsonl": "".join(
        json.dumps({"class": n % 2, "qid": n // 2, "ask": "f(q)", "say": f"g(w{n % 2},v{n})"})
        + "\n"
        for n in range(6)
    ),
}


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, content in FILES.items():
        Path(name).write_text(content)


def unspelled(notice):
    """Without the one difference that is meant: `--min 0.9` is `min 0.9` in Python."""
    return re.sub(r"(?<!\w)--?(?=[a-zC])", "", notice).replace("-", "_")


def both(line, call, notice=None):
    """What the command `line` prints and what `call` returns, once their notices are compared."""
    program = Path(sys.executable).with_name("treekern")
    done = subprocess.run(f"{program} {line}", shell=True, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call()
    # How many trees were kept, and a stream's accuracy, are results that Python returns.
    said = re.findall(r"^(?:note|warning): (?!kept|accuracy so far)(.*)", done.stderr, re.MULTILINE)
    assert {unspelled(str(each.message)) for each in caught} == set(map(unspelled, said))
    assert all(each.filename == __file__ for each in caught)
    assert notice in "\n".join(said) if notice else not said
    return done.stdout, result


def listed(line, call, notice=None):
    printed, result = both(f"{line} --output-format jsonl", call, notice)
    return [json.loads(row) for row in printed.splitlines()], result


def test_count():
    rows, counted = listed("count a.txt --min-size 2", lambda: treekern.count("a.txt", min_size=2))
    fields = ["subtree", "count", "trees", "size"]
    assert counted.to_frame()[fields].to_dict("records") == [
        {field: row[field] for field in fields} for row in rows
    ]
    assert "<table" in counted._repr_html_()


@pytest.mark.parametrize("kernel", ["subtree", "partial"])
def test_compare(kernel):
    printed, comparison = both(
        f"compare a.txt b.txt --kernel {kernel} --json -o report.html",
        lambda: treekern.compare("a.txt", "b.txt", kernel=kernel),
    )
    expected = json.loads(printed)
    assert [asdict(each) for each in comparison.sets] == expected["sets"]
    pair = comparison.pairs[0]
    assert [asdict(each) for each in pair.key] == expected["pairs"][0]["key"]
    assert (pair.mmd, pair.p) == (expected["pairs"][0]["mmd"], expected["pairs"][0]["p"])
    assert pickle.loads(pickle.dumps(comparison)).html == Path("report.html").read_text()


def test_compare_a_folder_of_runs(repository):
    runs = repository / "examples/phylogenies"
    line = f"compare {runs} --kernel clades --unrooted"

    def compare(**options):
        return treekern.compare(runs, kernel="clades", unrooted=True, **options)

    printed, comparison = both(f"{line} --json", compare)
    expected = json.loads(printed)
    assert [asdict(each) for each in comparison.sets] == expected["sets"]
    assert [asdict(each) for each in comparison.pairs[0].key] == expected["pairs"][0]["key"]
    assert comparison.sets[1].ess > 0
    assert comparison.long_enough is expected["long_enough"] is False
    assert both(line, compare)[0] == f"{comparison}\n"
    printed, asked = both(f"{line} --permutations 999", lambda: compare(permutations=999))
    assert printed == f"{asked}\n"
    assert "p = " in printed


@pytest.mark.parametrize(
    ("flags", "options"),
    [("", {}), ("--threshold 0.9", {"threshold": 0.9}), ("--mcc", {"mcc": True})],
)
def test_consensus(flags, options):
    printed, newick = both(
        f"consensus weights.nwk weights.nwk {flags}",
        lambda: treekern.consensus("weights.nwk", "weights.nwk", **options),
    )
    assert printed == f"{newick}\n"
    with pytest.warns(treekern.ReadWarning, match="weights"):
        trees = pickle.loads(pickle.dumps(read("weights.nwk")))
    assert treekern.consensus(trees[:1], trees[1:], **options) == newick


def test_outliers():
    rows, found = listed(
        "outliers genes.nwk --unrooted", lambda: treekern.outliers("genes.nwk", unrooted=True)
    )
    expected = [(row["index"], row["distance"], row["tips"], row["line"]) for row in rows]
    assert [(each.index, each.distance, each.tips, each.origin[1]) for each in found] == expected
    assert treekern.outliers(FILES["genes.nwk"].split(), unrooted=True)[0].index == 2


@pytest.mark.parametrize("match", ["mean", "best"])
def test_a_matrix_of_sets(match):
    sets = list(read("a.txt").sets("class").values())
    printed, matrix = both(
        f"gram a.txt --per class --match {match} --quiet", lambda: treekern.gram(sets, match=match)
    )
    assert np.array_equal(np.loadtxt(io.StringIO(printed)), matrix)
    if match == "mean":
        assert np.allclose(treekern.TreeKernel().fit(sets).transform(sets[1:]), matrix[1:])


def test_kernel_reads_one_input_as_the_other_was_stored():
    read("a.txt", lowercase=True).save("a.rwta")
    printed, value = both(
        "kernel b.txt a.rwta", lambda: treekern.kernel(read("b.txt"), read("a.rwta"))
    )
    assert int(printed) == value == 6


def test_gram_with_its_notices(kernel_options):
    flags = " ".join(f"--{name} {value}" for name, value in kernel_options.items())
    notices = {"smoothed": "words have a vector", "clades": "has the tip"}
    notice = notices.get(kernel_options["kernel"])
    printed, matrix = both(
        f"gram b.txt a.txt {flags}",
        lambda: treekern.gram(read("b.txt"), read("a.txt"), **kernel_options),
        notice,
    )
    np.testing.assert_array_equal(np.loadtxt(io.StringIO(printed)), matrix)


def test_phylogenies_with_other_tips_are_named():
    both(
        "gram tips.nwk --kernel clades --unrooted",
        lambda: treekern.gram(read("tips.nwk", unrooted=True), kernel="clades"),
        "has the tip D",
    )


@pytest.mark.parametrize(("kernel", "notice"), [("subtree", "support values"), ("clades", None)])
def test_support_values_are_noticed_only_where_the_kernel_sees_them(kernel, notice):
    first, second = FILES["support.nwk"].split()
    both(
        f"search '{first}' '{second}' --kernel {kernel}",
        lambda: treekern.search([first], second, kernel=kernel),
        notice,
    )


def test_features():
    _, matrix = both(
        "features b.txt --columns-from a.txt -o b.npz",
        lambda: treekern.SubtreeVectorizer().fit(read("a.txt")).transform(read("b.txt")),
    )
    np.testing.assert_array_equal(np.load("b.npz")["data"], matrix.data)


@pytest.mark.parametrize(
    ("query", "flags", "options", "indices", "notice"),
    [
        ("(NP Owls)", "", {}, [0, 1], None),
        ("(NP Owls)", "--min 0.6", {"min": 0.6}, [0], None),
        ("(NP Owls)", "--min 0.1 --top 1", {"min": 0.1, "k": 1}, [0], "more trees reach"),
        ("(NP Owls)", "--min 0.99 --top 0", {"min": 0.99, "k": None}, [], "no tree reaches"),
        ("(Z z)", "", {}, [], "nothing in common"),
    ],
)
@pytest.mark.parametrize("is_stored", [False, True])
def test_search(query, flags, options, indices, notice, is_stored):
    index = treekern.StoredIndex.build("a.tki", "a.txt")
    rows, hits = listed(
        f"search {'a.tki' if is_stored else 'a.txt'} '{query}' {flags}",
        lambda: (
            index.search(query, **options)
            if is_stored
            else treekern.search(read("a.txt"), query, **options)
        ),
        notice,
    )
    assert [(row["index"], row["score"], row["tree"]) for row in rows] == [
        (hit.index, hit.score, str(hit.tree)) for hit in hits
    ]
    assert [hit.index for hit in hits] == indices


def test_search_reads_the_parts_that_its_terms_name():
    rows, hits = listed(
        "search records.jsonl 'g(w1,v3)' --term 'say subtree' --top 1",
        lambda: treekern.search(
            read("records.jsonl", parts="say"), "g(w1,v3)", k=1, terms=["say subtree"]
        ),
    )
    assert rows[0]["index"] == hits[0].index == 3


@pytest.mark.parametrize(("fragment", "notice"), [("(NP Owls)", None), ("(NP x)", "no tree has")])
def test_contains(fragment, notice):
    rows, counts = listed(
        f"search a.txt --contains '{fragment}'", lambda: read("a.txt").containing(fragment), notice
    )
    assert {row["index"]: row["count"] for row in rows} == counts


def test_an_index_for_a_kernel_that_has_none():
    _, index = both(
        "index a.txt --kernel elastic -o theirs.tki",
        lambda: treekern.StoredIndex.build("ours.tki", "a.txt", kernel="elastic"),
        "each search prepares",
    )
    assert Path("theirs.tki").read_bytes() == Path("ours.tki").read_bytes()
    both("search ours.tki '(NP rain)'", lambda: index.search("(NP rain)"), "each search prepares")


@pytest.mark.parametrize(
    ("flags", "options", "count", "notice"),
    [
        ("--min 0.1", {"min": 0.1}, 2, None),
        ("--min 0.1 --top 1", {"min": 0.1, "top": 1}, 1, None),
        ("--min 0.99", {"min": 0.99}, 0, "no pair reaches"),
    ],
)
def test_pairs(flags, options, count, notice):
    rows, pairs = listed(
        f"pairs joined.txt {flags}", lambda: treekern.pairs(read("joined.txt"), **options), notice
    )
    assert [(row["first"], row["second"], row["score"]) for row in rows] == [
        (pair.first, pair.second, pair.score) for pair in pairs
    ]
    assert len(pairs) == count


def test_groups_and_dedupe():
    rows, groups = listed(
        "pairs a.txt --groups --min 0.6", lambda: treekern.groups(read("a.txt"), min=0.6)
    )
    assert [[row["index"] for row in rows]] == groups == [[0, 1]]
    both(
        "dedupe a.txt --min 0.6 --originals -o theirs.ptb",
        lambda: treekern.dedupe(read("a.txt"), min=0.6).write("ours.ptb"),
        "the classes differ",
    )
    assert list(read("theirs.ptb")) == list(read("ours.ptb"))


@pytest.mark.parametrize(
    ("ending", "named", "notice"),
    [
        ("ptb", None, None),
        ("jsonl", None, None),
        ("rwta", None, None),
        ("nwk", None, "no classes"),
        ("txt", "terms", None),
        ("ptb", "json", "whatever its ending says"),
    ],
)
def test_convert(ending, named, notice):
    path = Path(f"out.{ending}")

    def write():
        theirs = path.read_bytes()
        path.unlink()
        read("a.txt").write(path, named)
        return theirs

    _, theirs = both(f"convert a.txt -o {path} {f'--to {named}' if named else ''}", write, notice)
    assert path.read_bytes() == theirs


@pytest.mark.parametrize(("other", "notice"), [("g(h(a),a)", None), ("k(z)", "nothing in common")])
def test_explain(other, notice):
    rows, explanation = listed(
        f"explain 'f(h(a),b)' '{other}' --weights idf",
        lambda: treekern.explain("f(h(a),b)", other, weights="idf"),
        notice,
    )
    assert [(row["first_subtree"], row["value"]) for row in rows] == [
        (part.terms[0], part.value) for part in explanation.parts
    ]


@pytest.mark.parametrize(
    ("name", "flags", "options", "notice"),
    [
        ("a.txt", "", {}, None),
        ("joined.txt", "", {}, "counts as one"),
        ("sorted.txt", "--online", {"online": True}, "sorted by class"),
        ("a.txt", "-C 1e6 --max-passes 1", {"C": 1e6, "max_passes": 1}, "did not converge"),
    ],
)
def test_train(name, flags, options, notice):
    both(
        f"train {name} {flags} -o theirs.model",
        lambda: treekern.TreeClassifier(**options).fit(read(name)).save("ours.model"),
        notice,
    )
    theirs, ours = map(treekern.TreeClassifier.load, ["theirs.model", "ours.model"])
    np.testing.assert_array_equal(theirs.dual_coef_, ours.dual_coef_)


def test_documents_as_examples(repository):
    path = repository / "examples/texts.conllu"
    trees = read(path, class_column="meta::genre")
    _, model = both(
        f"train {path} --per document --class-column meta::genre -o theirs.model",
        lambda: treekern.TreeClassifier(per="document").fit(trees),
    )
    rows, explained = listed(
        f"explain theirs.model {path} --example 1",
        lambda: model.explain_prediction(trees.sets("document")["soup"]),
    )
    assert explained.reasons
    assert [(row["subtree"], row["value"]) for row in rows[:-2]] == [
        (reason.part, reason.value) for reason in explained.reasons
    ]


def test_each_kind_of_notice_has_its_class_of_warning():
    with pytest.warns(ConvergenceWarning):
        treekern.TreeClassifier(C=1e6, max_passes=1).fit(read("a.txt"))
    with pytest.warns(treekern.ReadWarning):
        read("support.nwk")
    with pytest.warns(treekern.TreekernWarning):
        treekern.pairs(["f(a)", "g(b)"])


def test_the_model_from_a_grid_is_the_one_that_its_best_settings_give(repository):
    trees = repository / "examples/train.txt"
    rows, _ = listed(f"train {trees} --cv 3 -C 0.01,10 --top 1 -o best.model", lambda: None)
    assert [row["fold"] for row in rows] == [None, 1, 2, 3]
    ours = treekern.TreeClassifier(C=float(rows[0]["settings"].split()[1])).fit(read(trees))
    theirs = treekern.TreeClassifier.load("best.model")
    np.testing.assert_array_equal(theirs.dual_coef_, ours.dual_coef_)


def test_predict_and_explain_a_model():
    model = treekern.TreeClassifier().fit(read("a.txt"))
    model.save("m.model")
    rows, classes = listed(
        "predict m.model b.txt", lambda: model.predict(read("b.txt")), "shares nothing"
    )
    assert [row["prediction"] for row in rows] == classes.tolist()
    rows, heaviest = listed("explain m.model --top 2", lambda: model.explain(k=2))
    assert [(row["subtree"], row["weight"]) for row in rows] == heaviest["x"] + heaviest["y"]


def test_a_ranker_lists_the_best_of_each_group():
    records = read("records.jsonl", parts="all")
    ranker = treekern.TreeRanker(terms=["say subtree"]).fit(records)
    ranker.save("m.model")
    rows, scores = listed("predict m.model records.jsonl --top 1", lambda: ranker.predict(records))
    assert [(row["group"], row["index"]) for row in rows] == [("0", 1), ("1", 3), ("2", 5)]
    assert [row["prediction"] for row in rows] == scores[1::2].tolist()


def test_stats():
    (row,), automaton = listed("stats a.txt", lambda: treekern.Automaton.load("a.txt"))
    assert [row["trees"], row["nodes"], row["states"]] == [
        automaton.n_trees,
        automaton.total_weight,
        len(automaton),
    ]


@pytest.mark.parametrize(("least", "notice"), [(0.5, None), (1, "no pair reaches")])
def test_copies(least, notice, repository):
    folder = repository / "examples/submissions"
    rows, pairs = listed(
        f"copies {folder} --min {least}", lambda: treekern.copies(folder, min=least), notice
    )
    assert [(row["first"], row["second"], row["score"]) for row in rows] == [
        (pair.first, pair.second, pair.score) for pair in pairs
    ]


@pytest.mark.parametrize(
    "line",
    [
        "search odd.jsonl 'f(a)'",
        "search odd.jsonl --contains 'f(a)'",
        "pairs odd.jsonl --min 0.1",
        "pairs odd.jsonl --groups",
        "predict m.model odd.jsonl --scores",
        "explain m.model",
        "explain '(=x a)' '(=x a)'",
        "stats records.jsonl",
        "train odd.jsonl --cv 2 -C 1,2",
        "copies code",
    ],
)
def test_all_formats_have_the_same_rows_and_text_stays_text(line, command):
    examples = [('=HYPERLINK("x")', "f(a)"), ("@a;b,\tc", "g(a)")] * 2
    records = [json.dumps({"class": each, "tree": tree}) for each, tree in examples]
    Path("odd.jsonl").write_text("\n".join(records))
    command("train", "odd.jsonl", "-o", "m.model")
    Path("code").mkdir()
    for name in "ab":
        Path(f"code/{name}.py").write_text("def f(x):\n    return g(x) + h(x, x[1:]) * 2\n")

    def printed(name):
        program = Path(sys.executable).with_name("treekern")
        return subprocess.check_output(f"{program} {line} --output-format {name}", shell=True)

    rows = json.loads(printed("json"))
    assert rows
    assert rows == [json.loads(row) for row in printed("jsonl").splitlines()]
    for name, separator in [("csv", ","), ("tsv", "\t")]:
        header, *cells = csv.reader(io.StringIO(printed(name).decode()), delimiter=separator)
        assert header == [field.replace("\t", "\\t") for field in rows[0]]
        for row, expected in zip(cells, rows, strict=True):
            for cell, value in zip(row, expected.values(), strict=True):
                if isinstance(value, str):
                    is_formula = value.startswith(tuple("=+-@"))
                    assert cell == "'" * is_formula + value.replace("\t", "\\t")
                else:
                    assert json.loads(cell or "null") == value


def test_diff():
    x, y = "S(NP(owls),VP(hunt))", "S(owls,VP(V(hunt),mice))"
    printed, found = both(f"diff '{x}' '{y}' --json -o diff.html", lambda: treekern.diff(x, y))
    expected = json.loads(printed)
    assert list(map(list, found.mapping)) == expected["mapping"]
    no_files = {"first_source": None, "second_source": None}
    assert [asdict(edit) | no_files for edit in found.edits] == expected["edits"]
    assert found.html == Path("diff.html").read_text()


def test_pairs_by_edit_distance():
    rows, pairs = listed(
        "pairs a.txt --within 2", lambda: treekern.pairs(read("a.txt"), within=2), "so few leaves"
    )
    assert [(pair.first, pair.second, pair.distance) for pair in pairs] == [
        (row["first"], row["second"], row["distance"]) for row in rows
    ]
