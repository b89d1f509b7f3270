//! Reading the new work, the earlier work and the template.

use std::collections::HashSet;
use std::path::PathBuf;

use super::assembly::{Dossier, Intake};
use super::authors::AuthorFinder;
use super::listed::Listed;
use super::parsing::parse;
use super::selection::{Selector, Verdict, real_path};
use crate::base::printable::{counted, some_of};
use crate::copies::options::CopyOptions;
use crate::read::{Piece, name_of, nothing_to_read, trees_of_file};
use crate::{Error, Notice, ReadOptions, Result, Unit};

/// The files of code that was handed out.
pub(in crate::copies) fn read_template(
    options: &CopyOptions,
    reading: &ReadOptions,
    notices: &mut Vec<Notice>,
) -> Result<Vec<Piece>> {
    // The patterns are written for the submissions.
    let options = &CopyOptions {
        include: Vec::new(),
        exclude: Vec::new(),
        ..options.clone()
    };
    let (selector, mut pieces) = (Selector::new(options)?, Vec::new());
    for path in &options.template {
        let input = selector.list(std::slice::from_ref(path), &[])?;
        let verdicts = selector.verdicts(&input, |_| usize::MAX, false, notices)?;
        let batches = (0..verdicts.len())
            .filter(|&file| matches!(verdicts[file], Verdict::Read))
            .map(|file| vec![file]);
        let files = Vec::from_iter(
            parse(&input, batches.collect(), options, reading, notices)?
                .into_values()
                .flatten(),
        );
        if files.is_empty() {
            return Err(nothing_to_read(&input.name, Unit::File));
        }
        pieces.extend(
            files
                .into_iter()
                .flat_map(|file| trees_of_file(file, Unit::File))
                .flat_map(|tree| tree.pieces),
        );
    }
    Ok(pieces)
}

pub(in crate::copies) fn read_submissions(
    paths: &[PathBuf],
    options: &CopyOptions,
    reading: &ReadOptions,
    notices: &mut Vec<Notice>,
) -> Result<Intake> {
    require_distinct(paths.iter().chain(&options.against))?;
    let (selector, finder) = (Selector::new(options)?, AuthorFinder::new(options)?);
    let mut list = |paths: &[PathBuf], others: &[PathBuf], is_earlier| {
        let input = selector.list(paths, &[&options.template[..], others].concat())?;
        Listed::new(input, is_earlier, &selector, &finder, reading, notices)
    };
    let mut inputs = vec![list(paths, &options.against, false)?];
    for path in &options.against {
        inputs.push(list(std::slice::from_ref(path), paths, true)?);
    }
    let knows_authors = inputs[0].knows_authors();
    let unit = reading.views.unit.unwrap_or(if knows_authors {
        Unit::Folder
    } else {
        Unit::File
    });
    let is_repository =
        inputs.len() == 1 && !knows_authors && unit != Unit::Folder && inputs[0].is_repository();
    if reading.views.unit.is_none() && !knows_authors && paths.len() == 1 {
        notices.extend(inputs[0].hint_of_folders(is_repository));
    }

    let (mut intake, mut returning) = (Intake::new(unit, knows_authors), Vec::new());
    for (number, listed) in inputs.iter().enumerate() {
        let other = inputs
            .get(usize::from(number == 0))
            .filter(|_| unit == Unit::Folder);
        let alone = other.and_then(|other| listed.only_submission(other, notices));
        let mut uploads = listed.completed_uploads(unit, alone);
        let own_steps = |file: usize| match &uploads[file] {
            Some(upload) if upload.author.is_some() || unit == Unit::Folder => upload.levels_below,
            _ => listed.entries.steps(&listed.input.parts[file]).count(),
        };
        let verdicts = selector.verdicts(&listed.input, own_steps, is_repository, notices)?;
        listed.drop_strays(&mut uploads, &verdicts, unit, notices);
        let files = &listed.input.parts;
        let dossiers = Dossier::all(files, &uploads, &verdicts, listed.entries);
        let batches = listed.batches(&dossiers, unit);
        let parsed = parse(&listed.input, batches, options, reading, notices)?;
        let (before, authors_before) = (intake.submissions.len(), intake.authors.len());
        for dossier in &dossiers {
            if intake.add(dossier, files, &verdicts, &parsed, listed.is_earlier) {
                returning.extend(intake.authors.last().map(|author| author.name.clone()));
            }
        }
        if intake.submissions.len() == before {
            let own = intake.authors[authors_before..].iter();
            let left_out = own.flat_map(|author| &author.left_out).next();
            return Err(match left_out.filter(|_| unit == Unit::Function) {
                Some(file) => Error::input(
                    &file.path,
                    format!("no function could be read: {}", file.reason),
                ),
                None => nothing_to_read(&listed.input.name, unit),
            });
        }
        if !listed.is_earlier {
            intake.add_absent(&listed.expected);
        }
    }
    if !returning.is_empty() {
        let (authors, names) = (counted(returning.len(), "author"), some_of(&returning));
        notices.push(Notice::Assumed(format!(
            "the earlier work has {authors} again ({names}); nobody is compared with themselves"
        )));
    }
    notices.extend(selector.unused_patterns());
    intake.tell_namesakes_apart();
    Ok(intake)
}

fn require_distinct<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    let mut seen = HashSet::new();
    match paths.into_iter().find(|path| !seen.insert(real_path(path))) {
        Some(path) => Err(Error::input(
            name_of(path),
            "this is given twice, and would match itself",
        )),
        None => Ok(()),
    }
}
