//! Source code as a format: its units, lines and encodings.

mod documents;
mod folders;
mod languages;

use std::path::Path;

use treekern::{Corpus, Input, Language, ReadOptions, Reader, Result, Tree, Unit};

use crate::common::*;

fn read(path: &Path, set: impl FnOnce(&mut ReadOptions)) -> (Result<Corpus>, String) {
    let mut options = ReadOptions::default();
    set(&mut options);
    let mut reader = Reader::new(options);
    let corpus = reader.corpus(path);
    (corpus, reader.take_notices().join("\n"))
}

fn python(text: &str, set: impl FnOnce(&mut ReadOptions)) -> String {
    let mut options = ReadOptions::default();
    options.language = Some(Language::Python);
    set(&mut options);
    Tree::parse_with(text, &options).unwrap().to_string()
}

/// Each tree's file or folder below `root`, with its line unless that is 1.
fn origins(corpus: &Corpus, root: &Path) -> Vec<String> {
    let origin = |index| {
        let origin = corpus.origin(index).unwrap().to_string();
        origin[root.as_os_str().len() + 1..]
            .trim_end_matches(":1")
            .to_owned()
    };
    (0..corpus.len()).map(origin).collect()
}

#[test]
fn every_node_is_traced_to_its_lines() {
    let folder = folder_with(&[("a.py", "\r\nif a:\r\n    b = [1,\r\n         2]\r\n")]);
    let source = Reader::default()
        .source_trees(folder.path())
        .unwrap()
        .remove(0);
    let mut drawing = Vec::new();
    source.draw(&mut drawing).unwrap();
    let drawing = String::from_utf8(drawing).unwrap();
    for line in ["if_statement  [2-4]", "─ a  [2]", "list  [3-4]", "─ 2  [4]"] {
        assert!(drawing.contains(line), "{drawing}");
    }
    assert_eq!(source.lines().unwrap().len(), source.tree().unwrap().len());
}

#[test]
fn a_unit_is_a_file_a_function_or_an_entry_of_the_folder() {
    let two = "x = 1\nclass A:\n  def f(self):\n    def inner(): pass\ndef g(): pass\n";
    let files = [
        ("all/ann/a.py", two),
        ("all/ann/src/b.py", "y"),
        ("all/bob.py", "z"),
    ];
    let folder = folder_with(&files);
    let by = |unit| {
        let (corpus, _) = read(folder.path(), |options| options.views.unit = Some(unit));
        origins(&corpus.unwrap(), folder.path())
    };
    assert_eq!(by(Unit::File), files.map(|(name, _)| name));
    assert_eq!(by(Unit::Function), ["all/ann/a.py:3", "all/ann/a.py:5"]);
    assert_eq!(by(Unit::Folder), ["all/ann", "all/bob.py"]);
}

#[test]
fn encodings_give_one_tree() {
    let text = "s = 'café'\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let folder = folder_with(&[
        ("a.py", text.as_bytes().to_vec()),
        ("b.py", b"s = 'caf\xe9'\r\n".to_vec()),
        ("c.py", [&b"\xff\xfe"[..], &utf16].concat()),
        ("d.py", utf16),
        (
            "e.py",
            ["s = 'café' # ".as_bytes(), b"\xd7\xa2\xca\xcd\xd7"].concat(),
        ),
    ]);
    let (corpus, notices) = read(folder.path(), |_| ());
    assert_eq!(
        trees_of(&corpus.unwrap()),
        vec![tree(&python(text, |_| ())); 5]
    );
    assert!(notices.contains("b.py: not UTF-8") && notices.contains("e.py: bytes that are not"));
}

#[test]
fn deep_code_is_read() {
    let depth = 100_000;
    let text = format!("x = {}1{}", "[".repeat(depth), "]".repeat(depth));
    let folder = folder_with(&[("a.js", text)]);
    assert!(
        Corpus::read(&folder.path().join("a.js"))
            .unwrap()
            .tree(0)
            .unwrap()
            .len()
            > depth
    );
}

#[test]
fn stored_code_remembers_how_it_was_read() {
    let folder = folder_with(&[("a.py", "def f(): pass")]);
    let (corpus, _) = read(folder.path(), |options| {
        (options.views.unit, options.views.identifiers) = (Some(Unit::Function), Some(false));
    });
    let corpus = corpus.unwrap();
    let stored = Corpus::read(Input::Bytes(&corpus.to_bytes().unwrap())).unwrap();
    assert_eq!(stored.views(), corpus.views());
    let with_names = Corpus::read(folder.path()).unwrap();
    assert_fails(with_names.viewed(stored.views()), "--no-identifiers");
}
