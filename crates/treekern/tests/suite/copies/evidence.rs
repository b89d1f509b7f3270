//! Shares, runs and files, and the orders that they give.

use treekern::CopyOrder;

use super::*;

#[test]
fn each_side_has_its_share_and_the_pair_its_longest_run() {
    let files = [
        ("a.py", program(&[1, 2], "a")),
        ("b.py", program(&[3, 1, 2, 4], "b")),
    ];
    let pair = find(class(10, "", &files).path(), |_| ()).pairs.remove(0);
    assert_eq!(
        (pair.first_share, pair.second_share, pair.longest_run),
        (1.0, 0.5, 20)
    );
}

#[test]
fn sorting_by_file_finds_one_copied_file_of_five() {
    let mut files = Vec::new();
    for (author, base) in [("ann", 100), ("bob", 200), ("cat", 300), ("dan", 400)] {
        for number in 0..5 {
            let seeds = match (author, number) {
                ("ann" | "bob", 0) => vec![1, 2, 3],
                // These two share half of every file.
                ("cat" | "dan", _) => vec![10 + number, base + number],
                _ => vec![base + number, base + 10 + number],
            };
            files.push((format!("{author}/f{number}.py"), program(&seeds, author)));
        }
    }
    let folder = folder_with(&Vec::from_iter(
        files.iter().map(|(name, text)| (name.as_str(), text)),
    ));
    let sorted = |sort| {
        find(folder.path(), |options| {
            by_folder(options);
            options.sort = sort;
        })
    };
    for (order, first) in [
        (CopyOrder::Score, ["cat", "dan"]),
        (CopyOrder::Share, ["cat", "dan"]),
        (CopyOrder::Run, ["ann", "bob"]),
        (CopyOrder::File, ["ann", "bob"]),
    ] {
        assert_eq!(names(&sorted(order))[0], first, "{order:?}");
    }
    let files = &sorted(CopyOrder::File).pairs[0].files[0];
    assert!(files.first.ends_with("f0.py") && files.second.ends_with("f0.py"));
    assert_eq!((files.first_share, files.second_share), (1.0, 1.0));
}

#[test]
fn a_file_is_matched_with_its_copy_although_a_backup_has_some_of_it() {
    let folder = folder_with(&[
        ("ann/main.py", program(&[1, 2], "a")),
        ("bob/backup.py", program(&[1, 3, 4], "a")),
        ("bob/main.py", program(&[1, 2], "a")),
    ]);
    let copies = find(folder.path(), by_folder);
    let files = &copies.pairs[0].files[0];
    assert!(files.second.ends_with("main.py"));
    assert_eq!((files.first_share, files.second_share), (1.0, 1.0));
}

#[test]
fn a_copied_file_comes_first_even_if_most_of_it_is_common_code() {
    let mut files = Vec::new();
    for author in 0..8 {
        let own = if author < 2 { 10 } else { 10 + author };
        files.push((format!("s{author}/a.py"), program(&[1, 2, 3, own], "a")));
        // The last two share half of this file.
        let start = 20 + author.min(6);
        files.push((
            format!("s{author}/b.py"),
            program(&[start, 30 + author], "a"),
        ));
    }
    let files = Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text)));
    let copies = find(folder_with(&files).path(), |options| {
        by_folder(options);
        options.sort = CopyOrder::File;
    });
    assert_eq!(names(&copies)[..2], [["s0", "s1"], ["s6", "s7"]]);
}

#[test]
fn a_case_has_the_score_of_the_class_and_names_nobody_else() {
    let files = [
        ("ann.py", program(&[1, 2], "a")),
        ("bob.py", program(&[1, 3], "b")),
        ("broken.py", "def f(:".into()),
    ];
    let folder = class(10, "", &files);
    let case = |second: &str| {
        let mut options = CopyOptions::default();
        options.pair = Some(["ann.py".into(), second.into()]);
        Copies::find(&[folder.path()], &options)
    };
    let (case_of_bob, class) = (case("bob.py").unwrap(), find(folder.path(), |_| ()));
    assert_eq!(names(&case_of_bob), [["ann.py", "bob.py"]]);
    assert_eq!(case_of_bob.pairs[0].score, class.pairs[0].score);
    for other in ["own3", "broken.py"] {
        assert!(
            class.to_html().contains(other) && !case_of_bob.to_html().contains(other),
            "{other}"
        );
    }
    assert_fails(case("zoe"), "zoe");
}
