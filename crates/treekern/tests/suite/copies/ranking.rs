//! Which pairs are listed, and in what order.

use super::*;

#[test]
fn a_renamed_and_reordered_copy_comes_first_with_its_lines() {
    let folder = class(
        12,
        "",
        &[
            ("ann.py", program(&[1, 2, 3], "a")),
            ("bob.py", program(&[3, 4, 1], "b")),
        ],
    );
    let copies = find(folder.path(), |_| ());
    assert_eq!(
        (names(&copies)[0].clone(), copies.pairs.len()),
        (["ann.py", "bob.py"].map(String::from), 20)
    );
    assert_eq!(ranges(&copies), [[(1, 10), (21, 30)], [(21, 30), (1, 10)]]);
    assert!(copies.pairs[0].standing.unwrap() > 4.0 * copies.pairs[1].standing.unwrap());
    assert!(copies.pairs.is_sorted_by(|a, b| a.score >= b.score) && copies.groups.is_empty());
}

#[test]
fn a_group_is_whole_even_if_few_pairs_are_listed() {
    let ring = ["a.py", "b.py", "c.py", "d.py"].map(|file| (file, program(&[1, 2], &file[..1])));
    let copies = find(class(10, "", &ring).path(), |options| options.top = Some(1));
    assert_eq!(
        (copies.pairs[0].score, copies.pairs[0].group),
        (1.0, Some(0))
    );
    assert_eq!(
        Vec::from_iter(copies.groups.concat().iter().map(name)),
        ring.map(|(file, _)| file)
    );
}

#[test]
fn a_template_counts_for_nothing_and_is_not_shaded() {
    let given = program(&[7, 8, 9, 10, 11, 12], "given");
    let folder = class(
        10,
        "",
        &[
            ("given/start.py", given.clone()),
            ("lazy1.py", given.clone()),
            ("lazy2.py", given.replace("given", "mine")),
            ("honest1.py", given.clone() + &function(1, "a")),
            ("honest2.py", given.clone() + &function(2, "b")),
            ("copy1.py", given.clone() + &function(3, "c")),
            ("copy2.py", given.clone() + &function(3, "d")),
        ],
    );
    let score_of_honest = |copies: &Copies| {
        let place = names(copies)
            .iter()
            .position(|pair| *pair == ["honest1.py", "honest2.py"]);
        place.map_or(0.0, |place| copies.pairs[place].score)
    };
    assert!(score_of_honest(&find(folder.path(), |options| options.top = Some(0))) > 0.5);
    let copies = find(folder.path(), |options| {
        (options.template, options.top) = (vec![folder.path().join("given")], Some(0))
    });
    assert!(score_of_honest(&copies) < 0.05);
    assert_eq!(names(&copies)[0], ["copy1.py", "copy2.py"]);
    assert_eq!(ranges(&copies), [[(61, 70), (61, 70)]]);
    assert!(
        copies.notices[0].contains("left out 2 files") && copies.notices[0].contains("lazy2.py")
    );
}

#[test]
fn earlier_work_is_compared_only_with_the_new() {
    let folder = class(
        3,
        "",
        &[
            ("old/x.py", program(&[1, 2], "x")),
            ("old/y.py", program(&[1, 2], "y")),
            ("old/z.py", program(&[3, 4], "z")),
            ("zoe.py", program(&[3, 4], "new")),
        ],
    );
    let copies = find(folder.path(), |options| {
        (options.against, options.top) = (vec![folder.path().join("old")], Some(0))
    });
    assert_eq!(names(&copies)[0], ["zoe.py", "z.py"]);
    assert!(
        copies
            .pairs
            .iter()
            .all(|pair| !pair.first.to_string().contains("/old/"))
    );
    assert!(
        copies
            .summary()
            .starts_with("4 files and 3 earlier, 18 pairs.")
    );
}

#[test]
fn functions_and_folders_are_compared() {
    let folder = folder_with(&[
        ("ann/a.py", function(1, "a") + "def short(): pass\n"),
        ("ann/b.py", function(2, "a")),
        ("bob/all.py", program(&[2, 1], "b") + "def short(): pass\n"),
        ("cat/a.py", function(3, "c")),
        ("cat/b.py", function(4, "c")),
    ]);
    let by = |unit| {
        find(folder.path(), |options| {
            options.reading.views.unit = Some(unit)
        })
    };
    let mut functions = names(&by(Unit::Function))[..2].to_vec();
    functions.sort();
    assert_eq!(
        functions,
        [
            ["a.py:1 a_1", "all.py:11 b_1"],
            ["b.py:1 a_2", "all.py:1 b_2"]
        ]
    );
    assert_eq!(names(&by(Unit::Folder))[0], ["ann", "bob"]);
    assert!(find(folder.path(), |_| ()).notices[0].contains("--unit folder"));
}

#[test]
fn pruning_and_threads_do_not_change_the_best_pairs() {
    let functions = (0..2400)
        .map(|seed| function(seed % 2390, "f"))
        .collect::<String>();
    let folder = folder_with(&[("all.py", functions)]);
    let best = |threads, top, min| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let copies = pool.install(|| {
            find(folder.path(), |options| {
                (options.top, options.min, options.reading.views.unit) =
                    (top, min, Some(Unit::Function));
                // A slow machine must not run out of time on this large file.
                options.budget = Some(100.0);
            })
        });
        assert!(copies.summary().contains("in a sample"));
        Vec::from_iter(
            names(&copies)
                .into_iter()
                .zip(copies.pairs.iter().map(|pair| pair.score)),
        )
    };
    let listed = best(1, Some(40), None);
    assert_eq!(listed.iter().filter(|(_, score)| *score == 1.0).count(), 10);
    assert_eq!(listed, best(3, None, Some(0.9 * listed[39].1))[..40]);
}

#[test]
fn a_file_that_is_too_large_is_not_said_to_have_no_functions() {
    let folder = folder_with(&[("all.py", function(1, "f"))]);
    let mut options = treekern::CopyOptions::default();
    (options.budget, options.reading.views.unit) = (Some(1e-6), Some(Unit::Function));
    let error = treekern::Copies::find(&[folder.path()], &options)
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("all.py: no function could be read"),
        "{error}"
    );
}

#[test]
fn code_and_names_stay_text_in_the_page() {
    let hostile = function(1, "a") + "x = '</div></script><img src=x>'\n";
    // Windows allows no such name.
    let name = if cfg!(windows) { "a.py" } else { "<b>\".py" };
    let folder = folder_with(&[(name, &hostile), ("b.py", &hostile)]);
    let page = find(folder.path(), |_| ()).to_html();
    assert!(
        !page.contains("<img") && !page.contains("<b>\"") && page.contains("&lt;img src=x&gt;")
    );
    assert_eq!(page.matches("</script>").count(), 1);
}

#[test]
fn too_little_to_compare_is_named() {
    for (files, cause) in [
        (&[][..], "no source files in it"),
        (&[("a.py", "x = 1")], "only one file"),
        (
            &[("a.hs", "x = 1"), ("b.hs", "x = 1")],
            "only 2 other files (2 .hs); --language takes",
        ),
        (
            &[("a.py", "# so"), ("b.py", "")],
            "no source code that can be read",
        ),
    ] {
        assert_fails(
            Copies::find(&[folder_with(files).path()], &CopyOptions::default()),
            cause,
        );
    }
}

#[test]
fn the_default_listing_has_a_pair_of_every_group_and_says_that_there_are_more() {
    let names = Vec::from_iter((0..9).map(|number| format!("ring{number}.py")));
    let mut files = Vec::from_iter(
        names
            .iter()
            .map(|name| (name.as_str(), program(&[1, 2], "r"))),
    );
    for (name, own) in [("x.py", 11), ("y.py", 12), ("z.py", 13)] {
        files.push((name, program(&[3, 4, 5, 6, 7, 8, own], "x")));
    }
    let copies = find(class(30, "", &files).path(), |_| ());
    assert_eq!((copies.groups.len(), copies.pairs.len()), (2, 21));
    assert_ne!(copies.pairs[20].group, copies.pairs[0].group);
    assert_said(&copies, "39 pairs");
}

#[test]
fn almost_equal_files_score_high_however_many_there_are() {
    let names = Vec::from_iter((0..300).map(|number| format!("s{number}.py")));
    let text =
        |number: usize| program(&[1, 2], "a") + &format!("print({number}, 'line {number}')\n");
    let files = Vec::from_iter(names.iter().map(String::as_str).zip((0..).map(text)));
    let copies = find(folder_with(&files).path(), |options| {
        options.min = Some(0.9)
    });
    assert_eq!(copies.pairs.len(), 300 * 299 / 2);
}

#[test]
fn common_code_is_shown_where_no_template_is_given() {
    let copies = find(class(12, &program(&[7, 8, 9], "given"), &[]).path(), |_| ());
    assert_said(&copies, ".py:1-3");
    assert_said(&copies, "--template");
    assert!(find(class(12, "", &[]).path(), |_| ()).notices.is_empty());
}
