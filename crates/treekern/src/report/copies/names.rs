//! Short names for what is compared.

use std::path::Path;

use crate::{Author, Copies, SourceTree};

/// Leaves out the folders that all paths of the new work have, and likewise of the earlier work.
pub(super) struct ShortPaths<'a>([&'a Path; 2]);

impl<'a> ShortPaths<'a> {
    pub(super) fn of(copies: &'a Copies) -> Self {
        Self([false, true].map(|is_earlier| {
            let submissions = copies
                .submissions()
                .iter()
                .filter(|own| own.is_earlier == is_earlier);
            let folders = submissions.map(|own| {
                Path::new(&own.source.path)
                    .parent()
                    .unwrap_or(Path::new(""))
            });
            let shared = folders.reduce(|shared, folder| {
                shared
                    .ancestors()
                    .find(|above| folder.starts_with(above))
                    .unwrap_or(Path::new(""))
            });
            shared.unwrap_or(Path::new(""))
        }))
    }

    pub(super) fn shortened(&self, path: &str, is_earlier: bool) -> String {
        below(path, self.0[usize::from(is_earlier)]).to_owned()
    }
}

fn below<'a>(path: &'a str, folder: &Path) -> &'a str {
    Path::new(path)
        .strip_prefix(folder)
        .ok()
        .and_then(Path::to_str)
        .unwrap_or(path)
}

/// The path of a file within the submission `source`, which is empty if it is all of that.
pub(super) fn within<'a>(path: &'a str, source: &SourceTree) -> &'a str {
    let whole = Path::new(&source.path);
    // An attempt of several uploads is named after its author, and lies beside them.
    let folder = whole
        .ancestors()
        .take(2)
        .find(|folder| Path::new(path).starts_with(folder));
    folder.map_or(path, |folder| below(path, folder))
}

/// Why an author has no code, in a few words.
pub(super) fn reason_for_no_code(author: &Author) -> String {
    match &author.left_out[..] {
        [] => "nothing was handed in".into(),
        [first, more @ ..] => {
            let name = Path::new(&first.path)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy();
            let more = if more.is_empty() {
                String::new()
            } else {
                format!("; and {} more", more.len())
            };
            match author.name.ends_with(&*name) {
                true => format!("{}{more}", first.reason),
                false => format!("{name}: {}{more}", first.reason),
            }
        }
    }
}
