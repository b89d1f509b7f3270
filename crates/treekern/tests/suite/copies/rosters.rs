//! A roster or a pattern never gives one student's work to another.

use super::*;

/// The result for different programs at `paths`, with this roster.
fn with_roster(paths: &[&str], roster: &str) -> Copies {
    let files = paths
        .iter()
        .zip(0..)
        .map(|(&path, seed)| (path, function(seed, "a")));
    let (folder, table) = (
        folder_with(&Vec::from_iter(files)),
        folder_with(&[("r.csv", roster)]),
    );
    find(folder.path(), |options| {
        options.roster = Some(table.path().join("r.csv"))
    })
}

/// Each author who has code, with the number of files.
fn files_by_author(copies: &Copies) -> Vec<(&str, usize)> {
    let counted = copies
        .authors
        .iter()
        .map(|author| (author.name.as_str(), author.read.len()));
    let mut counted = Vec::from_iter(counted.filter(|&(_, files)| files > 0));
    counted.sort();
    counted
}

#[test]
fn a_double_name_is_not_its_first_half() {
    let copies = with_roster(
        &["ann/m.py", "ann-marie/m.py", "bob/m.py"],
        "login,name\nann,Ann Lee\nbob,Bob Ray\n",
    );
    assert_eq!(
        files_by_author(&copies),
        [("Ann Lee", 1), ("Bob Ray", 1), ("ann-marie", 1)]
    );
    assert_said(&copies, "found no author for 1 submission");
    let copies = with_roster(
        &["ann-main.py", "bob-main.py"],
        "login,name\nann,Ann Lee\nbob,Bob Ray\n",
    );
    assert_eq!(files_by_author(&copies), [("Ann Lee", 1), ("Bob Ray", 1)]);
}

#[test]
fn an_id_outweighs_a_name() {
    let copies = with_roster(
        &["1003_x.py", "1004_christopher.py"],
        "id,name\n1003,Christopher\n1004,Chris\n",
    );
    assert_eq!(files_by_author(&copies), [("Chris", 1), ("Christopher", 1)]);
}

#[test]
fn the_number_of_a_task_is_not_taken_for_an_id() {
    let roster = "id,name\n1,Ann\n2,Bob\n3,Cy\n";
    let copies = with_roster(
        &["hw_2_1.py", "hw_2_2.py", "hw_2_3.py", "hw_2_9.py"],
        roster,
    );
    assert_eq!(
        files_by_author(&copies),
        [("Ann", 1), ("Bob", 1), ("Cy", 1), ("hw_2_9.py", 1)]
    );
    let copies = with_roster(&["hw1_1.py", "hw_2_1.py", "hw_2_2.py", "hw_2_3.py"], roster);
    assert_eq!(
        files_by_author(&copies),
        [("Ann", 2), ("Bob", 1), ("Cy", 1)]
    );
}

#[test]
fn a_path_that_names_two_authors_alike_gets_neither() {
    let copies = with_roster(&["ann_bob.py", "cy.py"], "login\nann\nbob\ncy\n");
    assert_eq!(files_by_author(&copies), [("ann_bob.py", 1), ("cy", 1)]);
}

#[test]
fn namesakes_of_an_export_do_not_share_one_row() {
    let paths = ["Wei Wang_201", "Wei Wang_202", "Bob Ray_203"]
        .map(|name| format!("{name}_assignsubmission_file/m.py"));
    let copies = with_roster(
        &paths.each_ref().map(String::as_str),
        "email,name\nw@x,Wei Wang\nb@x,Bob Ray\n",
    );
    assert_eq!(
        files_by_author(&copies),
        [("Bob Ray", 1), ("Wei Wang (201)", 1), ("Wei Wang (202)", 1)]
    );
    assert_said(&copies, "no row of their own for 2 authors");
}

#[test]
fn numbered_files_are_attempts_only_where_the_number_follows_the_author_or_says_so() {
    let score_with = |first: &str, second: &str| {
        let folder = folder_with(&[
            (first, function(1, "a")),
            (second, function(2, "a")),
            ("bob_x.py", function(1, "b")),
        ]);
        let pattern = Some("^([a-z]+)_".to_owned());
        find(folder.path(), |options| options.author_pattern = pattern).pairs[0].score
    };
    for [first, second] in [["ann_1.py", "ann_2.py"], ["ann_q1_v1.py", "ann_q1_v2.py"]] {
        assert_eq!(score_with(first, second), 1.0, "{first}");
    }
    for [first, second] in [
        ["ann_q1.py", "ann_q2.py"],
        ["ann_task_1.py", "ann_task_2.py"],
    ] {
        assert!(score_with(first, second) < 0.95, "{first}");
    }
}
