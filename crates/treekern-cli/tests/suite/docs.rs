//! Every `console` block of the docs is run, and must print what it shows.

use crate::shell::{Shell, repository};

#[test]
fn the_docs_show_what_happens() {
    let pages = repository()
        .join("docs")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut commands = 0;
    for page in pages
        .filter(|path| path.is_file())
        .chain([repository().join("README.md")])
    {
        let (text, shell) = (std::fs::read_to_string(&page).unwrap(), Shell::new());
        for block in text
            .split("```console")
            .skip(1)
            .filter_map(|rest| rest.split("\n```").next())
        {
            for step in block.split("\n$ ").skip(1) {
                let end = step
                    .find("\nEOF")
                    .map(|at| at + 4)
                    .or(step.find('\n'))
                    .unwrap_or(step.len());
                let printed = shell.out(&format!("exec 2>&1\n{}", &step[..end]));
                assert_eq!(
                    printed.trim(),
                    step[end..].trim(),
                    "{}: {}",
                    page.display(),
                    &step[..end]
                );
                commands += 1;
            }
        }
    }
    assert!(commands > 20);
}
