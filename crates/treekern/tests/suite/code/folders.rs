//! Which files of a folder or an archive are read, and what is said of the others.

use super::*;

#[test]
fn a_walk_says_what_it_passes_over_and_what_has_errors() {
    let minified = "var a=1;".repeat(200);
    let folder = folder_with(&[
        (".gitignore", &b"build/\n*_gen.py\n!kept_gen.py\n"[..]),
        ("a/.gitignore", b"/local.py"),
        ("a/local.py", b"x"),
        ("a/deeper/local.py", b"x"),
        ("build/kept_gen.py", b"x"),
        ("kept_gen.py", b"x"),
        ("other_gen.py", b"x"),
        ("broken.py", b"x = 1\ndef f(:\n"),
        ("license.py", b"x"),
        ("comments.py", b"# nothing"),
        ("film.ts", b"G@\0\x10\0\0\xb0\r\xff"),
        ("lib.js", minified.as_bytes()),
        ("notes.pdf", b"%PDF"),
        ("bad.zip", b"PK"),
    ]);
    let (corpus, notices) = read(folder.path(), |_| ());
    let read = origins(&corpus.unwrap(), folder.path());
    assert_eq!(
        read,
        [
            "a/deeper/local.py",
            "broken.py",
            "kept_gen.py",
            "license.py"
        ]
    );
    for said in [
        "1 .pdf",
        "3 source files that a .gitignore",
        "1 binary file",
        "1 minified file",
        "broken.py:2",
        "bad.zip: the zip",
    ] {
        assert!(notices.contains(said), "{notices}");
    }
}

#[test]
fn files_of_trees_are_read_whatever_git_ignores_or_lies_beside_them() {
    let folder = folder_with(&[
        (".gitignore", "*.ptb"),
        ("a.ptb", "(S a)"),
        ("b.txt", "f(b)"),
        ("make.py", "x = 1"),
    ]);
    let (corpus, notices) = read(folder.path(), |_| ());
    assert_eq!(trees_of(&corpus.unwrap()), [tree("S(a)"), tree("f(b)")]);
    assert!(
        notices.contains("passed over 1 source file; --format code"),
        "{notices}"
    );
}

#[test]
fn a_language_picks_its_files_or_takes_all() {
    let java = |options: &mut ReadOptions| options.language = Some(Language::Java);
    let mixed = folder_with(&[("A.java", "class A {}"), ("b.py", "x")]);
    assert_eq!(
        origins(&read(mixed.path(), java).0.unwrap(), mixed.path()),
        ["A.java"]
    );
    let plain = folder_with(&[("a.txt", "class A {}")]);
    assert_eq!(
        trees_of(&read(plain.path(), java).0.unwrap()),
        trees_of(&read(mixed.path(), java).0.unwrap())
    );
    // A header is C unless only C++ parses it.
    let header = folder_with(&[("a.h", "template <class T> class A { public: T f(); };")]);
    assert_eq!(read(header.path(), |_| ()).1, "");
    let header = folder_with(&[("a.h", "namespace a { int f(); }")]);
    assert!(
        trees_of(&read(header.path(), |_| ()).0.unwrap())[0]
            .to_string()
            .contains("namespace_definition")
    );
}

#[test]
fn a_folder_with_no_code_of_its_own_is_named() {
    let folder = folder_with(&[
        ("ann/a.py", "x"),
        ("bob/a.pdf", "x"),
        ("cat/a.py", "# x"),
        ("dan/node_modules/a.js", "x"),
        ("eve/a.py", "y"),
    ]);
    let (corpus, notices) = read(folder.path(), |options| {
        options.views.unit = Some(Unit::Folder)
    });
    assert_eq!(origins(&corpus.unwrap(), folder.path()), ["ann", "eve"]);
    let notices = notices.replace(&folder.path().to_str().unwrap().replace('\\', "/"), "");
    assert!(
        notices.contains("left out 3 folders with no code: /bob, /cat, /dan"),
        "{notices}"
    );
}

#[test]
fn a_zip_reads_as_a_folder_and_nothing_is_unpacked() {
    let inner = zipped(&[("src\\b.py", "y = 2")]);
    let files = [
        ("../ann/a.py", &b"x = 1"[..]),
        ("bob.zip", &inner),
        ("__MACOSX/a.py", b"\0"),
    ];
    let folder = folder_with(&[
        ("all.zip", zipped(&files)),
        ("trees.zip", zipped(&[("t.txt", "f(a)")])),
    ]);
    let (corpus, notices) = read(&folder.path().join("all.zip"), |_| ());
    assert_eq!(
        origins(&corpus.unwrap(), folder.path()),
        ["all.zip/ann/a.py", "all.zip/bob.zip/src/b.py"]
    );
    assert_eq!(
        (notices.as_str(), folder.path().read_dir().unwrap().count()),
        ("", 2)
    );
    assert_eq!(
        trees_of(&Corpus::read(&folder.path().join("trees.zip")).unwrap()),
        [tree("f(a)")]
    );
}

#[test]
fn a_zip_that_is_damaged_or_too_large_is_refused() {
    let whole = zipped(&[("a.txt", "f(a)\n".repeat(99))]);
    let stating = |size: u32| {
        let entry = whole
            .windows(4)
            .position(|bytes| bytes == b"PK\x01\x02")
            .unwrap();
        let mut bytes = whole.clone();
        bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    for (bytes, cause) in [
        (whole[..40].to_vec(), "the zip archive cannot be read"),
        (stating(2 << 30), "limit of 1 GiB"),
        (stating(5), "the zip archive cannot be read"),
    ] {
        assert_fails(
            Corpus::read(&folder_with(&[("a.zip", bytes)]).path().join("a.zip")),
            cause,
        );
    }
}
