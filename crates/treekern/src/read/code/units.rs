//! From the source files of an input to trees: one for each file, function or folder.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::file::{Outcome, SourceFile};
use super::tree::{Piece, SourceTree};
use crate::base::option::option;
use crate::base::printable::{counted, printable, some_of};
use crate::read::source::decode::encoding_named;
use crate::read::source::input::InputFiles;
use crate::read::source::part::InputFile;
use crate::{Error, Notice, Progress, ReadOptions, Result, Unit};

/// So many files are parsed side by side before their trees are handed over, which bounds memory.
const FILES_PER_BATCH: usize = 1024;

/// Gives `each` the trees of `input` in order. A file of a folder that cannot be read is left out
/// with a notice, so that one submission does not stop the comparison of all.
pub(crate) fn for_each_source_tree(
    input: &InputFiles<'_>,
    options: &ReadOptions,
    notices: &mut Vec<Notice>,
    mut each: impl FnMut(SourceTree) -> Result<()>,
) -> Result<()> {
    options
        .encoding
        .as_deref()
        .map(encoding_named)
        .transpose()?;
    let (unit, progress) = (options.views.unit.unwrap_or_default(), Progress::current());
    progress.begin(input.bytes());
    let (mut remarks, mut folders) = (Remarks::default(), Folders::of(&input.parts));
    let mut trees = 0;
    let mut each = |tree| {
        trees += 1;
        each(tree)
    };
    for batch in input.parts.chunks(FILES_PER_BATCH) {
        let read = |part| SourceFile::read(part, !input.are_found, options, &progress);
        let outcomes: Vec<_> = batch.par_iter().with_max_len(1).map(read).collect();
        progress.check()?;
        for (part, outcome) in batch.iter().zip(outcomes) {
            let outcome = match outcome {
                Err(error) if !input.are_found => return Err(error),
                Ok(Outcome::Binary) if !input.are_found => {
                    return Err(Error::input(&part.name, "this is binary, not source code"));
                }
                outcome => outcome,
            };
            let Some(file) = remarks.sift(part, outcome, input.are_found) else {
                continue;
            };
            for mut tree in trees_of_file(file, unit) {
                tree.class = part.class.clone();
                match unit {
                    Unit::Folder => folders.add(part, tree).map_or(Ok(()), &mut each)?,
                    _ => each(tree)?,
                }
            }
        }
    }
    folders.current.take().map_or(Ok(()), &mut each)?;
    if unit == Unit::Folder {
        notices.extend(folders.without_code(input));
    }
    notices.extend(remarks.notices(&input.name));
    match (trees, unit) {
        (0, Unit::Function) => Err(Error::input(
            &input.name,
            format!(
                "there are no functions; {} reads whole files",
                option("unit").set_to("file")
            ),
        )),
        (0, _) => Err(Error::input(
            &input.name,
            "there is no source code that can be read",
        )),
        _ => Ok(()),
    }
}

/// The file's functions, or else the whole file.
pub(crate) fn trees_of_file(file: SourceFile, unit: Unit) -> Vec<SourceTree> {
    let file = Arc::new(file);
    let tree_at = |root, function| SourceTree {
        path: file.name.clone(),
        function,
        class: None,
        pieces: vec![Piece {
            file: file.clone(),
            root,
        }],
        is_folder: false,
    };
    let syntax = &file.syntax;
    match unit {
        Unit::Function => syntax
            .functions
            .iter()
            .map(|function| tree_at(function.root, Some(function.name.clone())))
            .collect(),
        _ => Vec::from_iter(
            syntax
                .nodes
                .len()
                .checked_sub(1)
                .map(|root| tree_at(root, None)),
        ),
    }
}

/// Joins the files under each entry of the input's folder.
struct Folders {
    /// How many folders hold all files, as when an archive wraps its content in one.
    wrapping: usize,
    current: Option<SourceTree>,
    with_code: BTreeSet<String>,
}

impl Folders {
    fn of(parts: &[InputFile<'_>]) -> Self {
        fn folders<'a>(
            part: Option<&'a InputFile<'_>>,
        ) -> impl Iterator<Item = &'a std::ffi::OsStr> {
            part.and_then(|part| part.relative.parent())
                .into_iter()
                .flatten()
        }
        // The parts are in name order, so the first and last share what all share.
        let shared = folders(parts.first()).zip(folders(parts.last()));
        Self {
            wrapping: shared.take_while(|(a, b)| a == b).count(),
            current: None,
            with_code: BTreeSet::new(),
        }
    }

    /// The entry that `part` is or lies under.
    fn entry_of(&self, part: &InputFile<'_>) -> String {
        let levels_below = part
            .relative
            .iter()
            .count()
            .saturating_sub(self.wrapping + 1);
        let folder = Path::new(&part.name).ancestors().nth(levels_below);
        folder.map_or(part.name.clone(), |folder| folder.display().to_string())
    }

    /// A notice that names the sub-folders that have files, but gave no tree.
    fn without_code(&self, input: &InputFiles<'_>) -> Option<Notice> {
        let is_in_folder = |part: &&InputFile<'_>| part.relative.iter().count() > self.wrapping + 1;
        let files = input
            .parts
            .iter()
            .chain(&input.passed_over)
            .filter(is_in_folder);
        let entries: BTreeSet<String> = files.map(|part| self.entry_of(part)).collect();
        let names = Vec::from_iter(
            entries
                .difference(&self.with_code)
                .map(|name| printable(name)),
        );
        let folders = counted(names.len(), "folder");
        (!names.is_empty()).then(|| {
            Notice::LeftOut(format!(
                "left out {folders} with no code: {}",
                names.join(", ")
            ))
        })
    }

    /// Returns the folder before, once a file of the next comes.
    fn add(&mut self, part: &InputFile<'_>, file: SourceTree) -> Option<SourceTree> {
        let path = self.entry_of(part);
        self.with_code.insert(path.clone());
        match &mut self.current {
            Some(current) if current.path == path => {
                current.pieces.extend(file.pieces);
                None
            }
            current => current.replace(SourceTree {
                path,
                is_folder: true,
                ..file
            }),
        }
    }
}

/// What the user should hear of the files, gathered so that a large folder gets few notices.
#[derive(Default)]
struct Remarks {
    binary: Vec<String>,
    minified: Vec<String>,
    with_errors: Vec<String>,
    others: Vec<Notice>,
}

impl Remarks {
    /// The file, if it is one to read. A folder's files that hold only comments are not.
    fn sift(
        &mut self,
        part: &InputFile<'_>,
        outcome: Result<Outcome>,
        is_found: bool,
    ) -> Option<SourceFile> {
        let name = part.name.clone();
        match outcome {
            Ok(Outcome::Parsed(file, notice)) => {
                self.others
                    .extend(notice.map(|notice| Notice::Assumed(format!("{name}: {notice}"))));
                self.with_errors
                    .extend(file.syntax.error_line.map(|line| format!("{name}:{line}")));
                return (file.has_code() || !is_found).then_some(file);
            }
            Ok(Outcome::Binary) => self.binary.push(name),
            Ok(Outcome::Minified) => self.minified.push(name),
            Err(error) => self
                .others
                .push(Notice::LeftOut(format!("{error} (left out)"))),
        }
        None
    }

    fn notices(self, input: &str) -> Vec<Notice> {
        let mut notices = self.others;
        for (names, kind) in [
            (self.binary, "binary file"),
            (self.minified, "minified file"),
        ] {
            if !names.is_empty() {
                notices.push(Notice::Unused(format!(
                    "{input}: passed over {} ({})",
                    counted(names.len(), kind),
                    some_of(&names)
                )));
            }
        }
        if !self.with_errors.is_empty() {
            let files = counted(self.with_errors.len(), "file");
            notices.push(Notice::Assumed(format!(
                "read {files} despite syntax errors: {}",
                self.with_errors.join(", ")
            )));
        }
        notices
    }
}
