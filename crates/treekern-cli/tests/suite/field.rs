//! The cases of the reference folder's `field/` and `reported/reading/`, which are made after users' reports.

use crate::shell::{Shell, repository, tests_windows};

#[test]
#[ignore = "needs the reference folder ../shared"]
fn every_case_from_the_field_gives_its_result() {
    check_cases("field", 30);
}

#[test]
#[ignore = "needs the reference folder ../shared"]
fn every_reported_case_of_reading_gives_its_result() {
    check_cases("reported/reading", 15);
}

fn check_cases(folder: &str, least: usize) {
    let folder = repository().join("../shared").join(folder);
    let cases = std::fs::read_to_string(folder.join("cases.tsv")).unwrap();
    let (shell, mut wrong) = (Shell::new(), Vec::new());
    for case in cases.lines().skip(1) {
        let [file, options, result, value, _] = Vec::from_iter(case.split('\t'))[..] else {
            panic!("{case}");
        };
        // Windows has no file of this name.
        if file.starts_with("nul.") && tests_windows() {
            continue;
        }
        let command = if result == "train-notice" {
            "train -o model"
        } else {
            "convert --to terms"
        };
        let script = format!(
            "treekern {command} '{}' {options} || echo failed",
            folder.join(file).display()
        );
        let (printed, said) = shell.both(&script);
        let trees = Vec::from_iter(
            printed
                .lines()
                .filter(|line| !line.starts_with("# treekern")),
        );
        let is_right = match result {
            "error" => trees == ["failed"] && said.contains(file) && said.contains(value),
            "said" => said
                .replace(&*folder.join(file).to_string_lossy(), "")
                .contains(value),
            _ if trees.contains(&"failed") => false,
            "trees" => trees.join(" ;; ").replace('\t', " ") == value,
            "count" => trees.len().to_string() == value,
            "equal" => trees.len() > 1 && trees.iter().all(|tree| *tree == trees[0]),
            _ => said.starts_with("note") && said.contains(value),
        };
        wrong.extend((!is_right).then(|| format!("{file} {options}: {printed}{said}")));
    }
    assert!(
        cases.lines().count() > least && wrong.is_empty(),
        "{}",
        wrong.join("\n")
    );
}
