import ast
import pickle
from xml.etree import ElementTree

import nltk
import numpy as np
import pandas as pd
import pytest
import tree_sitter
import tree_sitter_python

import treekern
from treekern import Tree, Trees


@pytest.mark.parametrize(
    "tree",
    [
        "(S (NP we) (VP eat))",
        "S(NP(we), VP(eat))",
        "((we)NP,(eat)VP)S;",
        ("S", ("NP", "we"), ["VP", ("eat",)]),
        {"label": "S", "children": [("NP", "we"), {"label": "VP", "children": ["eat"]}]},
        nltk.Tree.fromstring("(S (NP we) (VP eat))"),
        nltk.ParentedTree.fromstring("(S (NP we) (VP eat))"),
        nltk.Tree("S", [("we", "NP"), ("eat", "VP")]),
        ElementTree.fromstring("<S><NP><we/></NP><VP>text<eat/></VP></S>"),
        Tree("S(NP(we),VP(eat))"),
    ],
)
def test_every_kind_of_tree_gives_the_same(tree):
    assert Tree(tree).to_tuples() == ("S", ("NP", "we"), ("VP", "eat"))
    assert Tree(tree).size == 5


def test_python_syntax_trees_keep_or_drop_names_and_literals():
    node = ast.parse("f(x + 1)").body[0].value
    assert str(Tree(node)) == "Call(Name(f),BinOp(Name(x),Add,Constant(1)))"
    assert str(Tree(node, identifiers=False)) == "Call(Name,BinOp(Name,Add,Constant(1)))"
    assert str(Tree(node, literals=False)) == "Call(Name(f),BinOp(Name(x),Add,Constant))"


def test_tree_sitter_trees_keep_or_drop_names_and_literals():
    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_python.language()))
    parsed = parser.parse(b"(x + 1)  # note")
    outer = "module(expression_statement(parenthesized_expression(binary_operator({}))))"
    assert str(Tree(parsed)) == outer.format("identifier(x),+,integer(1)")
    assert str(Tree(parsed.root_node, identifiers=False)) == outer.format("identifier,+,integer(1)")
    assert str(Tree(parsed, literals=False)) == outer.format("identifier(x),+,integer")


def test_elements_read_as_xml_files_do():
    text = "<a z='1' b='2'> x <!-- c -->y<c/>tail</a>"
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    views = {"xml_attributes": True, "xml_text": True}
    assert Tree(ElementTree.fromstring(text, parser), **views) == Tree(text, **views)


def test_conversion_does_not_recurse():
    nested, element, syntax = "a", ElementTree.Element("a"), ast.Name("a")
    innermost = element
    for _ in range(20_000):
        nested, syntax = ("a", nested), ast.Starred(syntax)
        innermost = ElementTree.SubElement(innermost, "a")
    assert [tree.size for tree in Trees([nested, element, syntax])] == [20_001, 20_001, 20_002]


@pytest.mark.parametrize(
    "make",
    [list, iter, np.array, pd.Series, pd.DataFrame, lambda x: pd.Series(x, index=[7, 3])],
)
def test_any_collection_serves(make):
    assert treekern.gram(make(["f(a)", "g(a)"])).tolist() == [[2, 1], [1, 2]]


def test_a_bad_item_is_named_by_its_index():
    cyclic = ["a"]
    cyclic.append(cyclic)
    for item, kind, cause in [
        ("f(a", ValueError, "closing bracket"),
        ("f(a)\ng(b)", ValueError, "several"),
        ("two words", ValueError, "word before"),
        ("\ud800", ValueError, "surrogate"),
        (cyclic, ValueError, "contains itself"),
        ((), ValueError, "label"),
        (None, TypeError, "NoneType"),
        (float("nan"), TypeError, "nan"),
        ((("a",), "b"), TypeError, "label"),
    ]:
        with pytest.raises(kind, match=f"item 1: .*{cause}"):
            Trees(["f(a)", item])
    for one_tree in ["f(a)", nltk.Tree("S", ["a"]), Tree("a")]:
        with pytest.raises(TypeError, match="collection of trees"):
            treekern.gram(one_tree)


def test_trees_slice_index_and_pickle(train):
    assert list(train[[3, -1]]) == [train[3], train[23]]
    assert set(train[train.classes == "place"].classes) == {"place"}
    assert [line for _, line in train[1:6:2].origins] == [3, 5, 7]
    copy = pickle.loads(pickle.dumps(train[5:]))
    assert (list(copy), list(copy.classes)) == (list(train)[5:], list(train.classes[5:]))
    assert pickle.loads(pickle.dumps((train[0], len(train[:0])))) == (train[0], 0)
    assert len(pickle.loads(pickle.dumps(train[:0]))) == 0
    with pytest.raises(IndexError):
        train[24]


def test_reading_warns_and_fails_in_pythons_terms(tmp_path):
    path = tmp_path / "trees.txt"
    with pytest.raises(FileNotFoundError):
        treekern.read(path)
    path.write_text("1 |BT:a| (A) |ET| |BT:b| (B (C c)) |ET|\n1 |BT:a| (A) |ET| |BT:b| (B |ET|")
    with pytest.raises(ValueError, match="choose one with view: a, b"):
        treekern.read(path)
    with pytest.warns(treekern.ReadWarning, match="trees.txt:2"):
        assert list(treekern.read(path, view=2, skip_invalid=True, drop_words=True)) == [
            Tree("B(C)")
        ]
    with pytest.raises(TypeError, match="'veiw'"):
        treekern.read(path, veiw="a")


def test_views_are_made_once_and_carry_over(train):
    bare = Trees(train, drop_words=True)
    assert list(Trees(list(bare), drop_words=True)) == list(bare)
    np.testing.assert_array_equal(treekern.gram(train, bare), treekern.gram(bare))


def test_trees_made_by_other_choices_are_refused_together(tmp_path):
    path = tmp_path / "a.xml"
    path.write_text("<a><b>text</b></a>")
    bare, worded = treekern.read(path), treekern.read(path, xml_text=True)
    for both in [(bare, worded), (worded, bare)]:
        with pytest.raises(ValueError, match="xml_text"):
            treekern.gram(*both)
    assert treekern.gram(["b(text)"], worded).item() == 2
    Trees([path.read_text()], xml_text=True).save(tmp_path / "a.rwta")
    with pytest.raises(ValueError, match="xml_text"):
        treekern.gram(bare, treekern.read(tmp_path / "a.rwta"))


def test_trees_draw_themselves_with_labels_as_text():
    picture = ElementTree.fromstring(Tree(("<b>", "a & b"))._repr_svg_())
    assert [text.text for text in picture.findall(".//{*}text")] == ["<b>", "a & b"]


def test_messages_spell_options_as_keywords_and_leave_the_users_text(tmp_path):
    (tmp_path / "a --file.csv").write_text("a --b,c\n(S a),(T b)\n")
    with pytest.raises(ValueError, match="a --file.csv: .* with tree_column: a --b, c"):
        treekern.read(tmp_path / "a --file.csv")
    with pytest.raises(ValueError, match='needs format="sexp"'):
        treekern.Tree("(a () b)")


def test_text_is_unrooted_alike_alone_and_among_other_items():
    text = "((d,c),(b,(a)x));"
    with pytest.warns(treekern.ReadWarning, match="such as x"):
        alone = treekern.Trees([text], unrooted=True)
    with pytest.warns(treekern.ReadWarning, match="such as x"):
        mixed = treekern.Trees([text, treekern.Tree(text), text], unrooted=True)
    assert {str(tree) for tree in [*alone, *mixed]} == {'""(a,b,""(c,d))'}
    assert treekern.gram(alone, mixed, kernel="clades").tolist() == [[1, 1, 1]]


@pytest.mark.filterwarnings("error")
def test_support_values_that_are_dropped_need_no_warning():
    assert str(treekern.Trees(["((a,b)95,c);"], taxa=True)[0]) == '""(""(a,b),c)'
