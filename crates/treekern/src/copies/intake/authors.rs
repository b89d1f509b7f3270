//! Finds the author of each file: by the user's pattern, by a platform's way of naming files, or by
//! a roster.

use std::collections::BTreeSet;
use std::path::Path;

use regex::Regex;

use super::platforms::recognized;
use super::roster::Roster;
use super::upload::{Identity, Upload, steps_of, words_of};
use crate::base::option::option;
use crate::base::printable::{counted, some_of};
use crate::copies::options::CopyOptions;
use crate::read::{Entries, InputFile, InputFiles, spelled};
use crate::{Error, Notice, Result};

/// A folder with one of these names and a number holds one attempt.
const ATTEMPT_WORDS: [&str; 5] = ["attempt", "submission", "try", "v", "version"];

pub(super) struct AuthorFinder {
    pattern: Option<Regex>,
    pub roster: Option<Roster>,
    may_be_alone: bool,
}

impl AuthorFinder {
    pub(super) fn new(options: &CopyOptions) -> Result<Self> {
        let invalid = |cause| {
            Error::Invalid(format!(
                "{} is not a regular expression: {cause}",
                option("author_pattern")
            ))
        };
        Ok(Self {
            pattern: options
                .author_pattern
                .as_deref()
                .map(Regex::new)
                .transpose()
                .map_err(invalid)?,
            roster: options.roster.as_deref().map(Roster::read).transpose()?,
            may_be_alone: !options.against.is_empty(),
        })
    }

    /// For each file, its upload if its author is known. Earlier work need not suit the options.
    pub(super) fn uploads(
        &self,
        input: &InputFiles<'_>,
        entries: Entries,
        is_earlier: bool,
        notices: &mut Vec<Notice>,
    ) -> Result<Vec<Option<Upload>>> {
        let name = &input.name;
        let by_pattern = self
            .pattern
            .as_ref()
            .and_then(|pattern| by_pattern(pattern, &input.parts, entries));
        if let (Some(_), None, false, [example, ..]) =
            (&self.pattern, &by_pattern, is_earlier, &input.parts[..])
        {
            let (pattern, example) = (option("author_pattern"), spelled(&example.relative));
            return Err(Error::input(
                name,
                format!("{pattern} finds no author in any path, such as {example}"),
            ));
        }
        let named = by_pattern.or_else(|| {
            let (platform, uploads) = recognized(input, entries, self.may_be_alone)?;
            let authors = counted(authors_of(&uploads).len(), "author");
            notices.push(Notice::Assumed(format!(
                "{name}: recognized a {platform} export of {authors}"
            )));
            Some(uploads)
        });
        let uploads = match (named, &self.roster) {
            (Some(uploads), None) => uploads,
            (None, None) => vec![None; input.parts.len()],
            (Some(mut uploads), Some(roster)) => {
                let mut strangers = BTreeSet::new();
                for author in uploads
                    .iter_mut()
                    .flatten()
                    .filter_map(|upload| upload.author.as_mut())
                {
                    match roster.row_of(author) {
                        Some(row) => {
                            *author = Identity {
                                aliases: [
                                    &row.aliases[..],
                                    &author.aliases,
                                    std::slice::from_ref(&author.name),
                                ]
                                .concat(),
                                ..row.clone()
                            }
                        }
                        None => drop(strangers.insert(author.name.clone())),
                    }
                }
                let (count, names) = (
                    counted(strangers.len(), "author"),
                    some_of(&Vec::from_iter(strangers)),
                );
                notices.extend((!names.is_empty() && !is_earlier).then(|| {
                    Notice::Hint(format!(
                        "{name}: the roster has no row for {count} ({names})"
                    ))
                }));
                uploads
            }
            (None, Some(roster)) => {
                let uploads = Vec::from_iter(
                    input
                        .parts
                        .iter()
                        .map(|file| by_roster(roster, file, entries)),
                );
                if !is_earlier && uploads.iter().all(Option::is_none) {
                    return Err(Error::input(
                        name,
                        "no path in it has an id or a name from the roster",
                    ));
                }
                uploads
            }
        };
        Ok(uploads)
    }
}

fn authors_of(uploads: &[Option<Upload>]) -> BTreeSet<&str> {
    uploads
        .iter()
        .flatten()
        .filter_map(|upload| Some(upload.author.as_ref()?.key.as_str()))
        .collect()
}

/// The upload of a file whose `steps` name `author` in the one at `place`.
fn upload_at(author: Identity, steps: &[String], place: usize) -> Upload {
    let without_digits = |step: &str| step.replace(|c: char| c.is_ascii_digit(), "");
    let is_attempt = |step: &str| {
        step.contains(|c: char| c.is_ascii_digit())
            && ATTEMPT_WORDS.contains(&words_of(&without_digits(step)).concat().as_str())
    };
    match &steps[place..] {
        // Single files are parts of one piece of work, unless their names differ only in a number.
        [file] => Upload {
            series: words_of(&without_digits(file)).join(" "),
            ..Upload::by(author, 0)
        },
        [_, folder, below @ ..] if !below.is_empty() && is_attempt(folder) => {
            Upload::by(author, below.len())
        }
        steps => Upload::by(author, steps.len() - 1),
    }
}

fn by_roster(roster: &Roster, file: &InputFile<'_>, entries: Entries) -> Option<Upload> {
    let steps = steps_of(file);
    let steps = steps.get(entries.wrapping..)?;
    let (author, place) = roster.named_in(steps)?;
    Some(upload_at(author.clone(), steps, place))
}

/// A pattern may be written for the path below the entries, within the input, of the file alone,
/// or as it was given. The first way that matches the most files is taken.
fn by_pattern(
    pattern: &Regex,
    files: &[InputFile<'_>],
    entries: Entries,
) -> Option<Vec<Option<Upload>>> {
    let last =
        |mut steps: Vec<String>, skipped: usize| steps.split_off(skipped.min(steps.len() - 1));
    type StepsToMatch<'a> = &'a dyn Fn(&InputFile<'_>) -> Vec<String>;
    let ways: [StepsToMatch<'_>; 4] = [
        &|file| last(steps_of(file), entries.wrapping),
        &steps_of,
        &|file| last(steps_of(file), usize::MAX),
        &|file| {
            spelled(Path::new(&file.name))
                .split('/')
                .map(String::from)
                .collect()
        },
    ];
    let upload_of = |steps: Vec<String>| {
        let path = steps.join("/");
        let found = pattern.captures(&path)?;
        let name = found
            .name("author")
            .or_else(|| found.iter().skip(1).flatten().next())
            .or(found.get(0))?;
        let author = name.as_str().trim_matches('/');
        let place = path[..name.end()]
            .trim_end_matches('/')
            .matches('/')
            .count();
        (!author.is_empty()).then(|| {
            upload_at(
                Identity {
                    key: author.into(),
                    name: author.into(),
                    aliases: Vec::new(),
                },
                &steps,
                place,
            )
        })
    };
    let tried = ways.map(|steps| Vec::from_iter(files.iter().map(|file| upload_of(steps(file)))));
    let best = tried
        .into_iter()
        .rev()
        .max_by_key(|uploads| uploads.iter().flatten().count());
    best.filter(|uploads| uploads.iter().any(Option::is_some))
}
