//! Cuts an input into rows, each of which holds one answer or one pair.

use std::sync::Arc;

use hashbrown::HashSet;

use super::layout::{Layout, layout_of};
use super::lines::{read_lines, read_values};
use super::row::{Body, Row, RowSink};
use super::table::read_table;
use super::trees::read_trees;
use crate::read::{InputFile, Text, Zeros, foreign_kind, is_source_ending, open_text, spelled};
use crate::score::json::{members, starts_container};
use crate::score::notices::ScoreNotice;
use crate::score::options::ScoreOptions;
use crate::score::pair::{Answer, Place};
use crate::{Error, Input, Notice, Progress, ReadOptions, Result};

/// What a folder may hold beside its answers: the model's own inputs.
const PICTURE_ENDINGS: [&str; 8] = ["png", "jpg", "jpeg", "gif", "webp", "tif", "tiff", "pdf"];
const PROSE_NAMES: [&str; 4] = ["readme", "license", "licence", ".gitignore"];

/// An input whose files have been found.
pub(super) struct Source<'a> {
    pub name: String,
    files: Vec<InputFile<'a>>,
    is_folder: bool,
    is_typed: bool,
    /// The names, without their endings, that several files of one folder have.
    shared_stems: HashSet<String>,
}

fn stem_of(file: &InputFile<'_>) -> String {
    spelled(&file.relative.with_extension(""))
}

impl<'a> Source<'a> {
    pub(super) fn open(input: Input<'a>, notices: &mut Vec<Notice>) -> Result<Self> {
        let mut found = input.parts(None)?;
        let is_other = |file: &mut InputFile<'_>| {
            let stem = file.relative.file_stem().unwrap_or_default();
            PICTURE_ENDINGS.contains(&file.ending().as_str())
                || PROSE_NAMES
                    .iter()
                    .any(|name| stem.eq_ignore_ascii_case(name))
        };
        let others = (found.parts).extract_if(.., |file| found.are_found && is_other(file));
        let files = Vec::from_iter(others.map(|file| spelled(&file.relative)));
        if !files.is_empty() {
            let input = found.name.clone();
            notices.push(ScoreNotice::OtherFiles { input, files }.into());
        }
        found.require_size()?;
        Ok(Self {
            name: found.name,
            files: found.parts,
            is_folder: found.are_found,
            is_typed: matches!(input, Input::Typed(_)),
            shared_stems: HashSet::new(),
        })
    }

    pub(super) fn bytes(&self) -> u64 {
        self.files
            .iter()
            .map(|file| file.bytes)
            .fold(0, u64::saturating_add)
    }

    /// A file's id is its name without the ending, so that `a.md` finds `a.html`. Where either
    /// folder has two files of one name, such as `a.c` and `a.h`, their endings count in both.
    pub(super) fn name_files_alike(sources: [&mut Self; 2]) {
        let mut shared = HashSet::new();
        for source in &sources {
            let mut seen = HashSet::new();
            let stems = source.files.iter().map(stem_of);
            shared.extend(stems.filter(|stem| !seen.insert(stem.clone())));
        }
        for source in sources {
            source.shared_stems.clone_from(&shared);
        }
    }

    /// Gives `sink` all rows. Predictions are read `like` their references.
    pub(super) fn read(
        &self,
        options: &ScoreOptions,
        like: Option<Layout>,
        sink: &mut dyn RowSink,
    ) -> Result<()> {
        let progress = Progress::current();
        let file = match &self.files[..] {
            [file] if !self.is_folder => file,
            _ => return self.read_files(&options.reading, sink),
        };
        let mut text = text_of(file, &options.reading, &progress, zeros_in_rows)?;
        let layout = match self.is_typed {
            true => Layout::Whole,
            false => layout_of(&mut text, file, options, like)?,
        };
        if matches!(layout, Layout::Whole | Layout::Trees) {
            text.refuse_zeros()?;
        }
        sink.layout(layout)?;
        let source = Arc::<str>::from(file.name.as_str());
        let mut emit = |line, name, body| {
            let source = source.clone();
            let place = Place { source, line };
            sink.row(Row {
                place,
                name,
                language: language_of(file),
                body,
            })
        };
        match layout {
            Layout::Files | Layout::Whole => emit(None, None, Body::Text(whole(&mut text)?))?,
            Layout::Lines => read_lines(&mut text, |line, body| emit(Some(line), None, body))?,
            Layout::Values => read_values(&mut text, |line, body| emit(Some(line), None, body))?,
            Layout::Keyed => {
                text.fill_to_end()?;
                let broken = || Error::input(&file.name, "this is not a whole JSON object");
                for member in members(text.rest()).ok_or_else(broken)? {
                    emit(
                        None,
                        Some(member.key.into()),
                        Body::Json(member.value.into()),
                    )?;
                }
            }
            Layout::Table => read_table(
                &mut text,
                options.reading.separator,
                |heading| options.names_answers(heading),
                |line, cells| emit(Some(line), None, cells.map_or(Body::Blank, Body::Cells)),
            )?,
            Layout::Trees => return read_trees(text, file, &options.reading, sink),
        }
        if let Some(line) = text.first_zero {
            let input = file.name.clone();
            sink.notice(ScoreNotice::ZeroBytes { input, line }.into())?;
        }
        (text.notice).map_or(Ok(()), |notice| sink.notice(notice.about(&file.name)))
    }

    fn read_files(&self, options: &ReadOptions, sink: &mut dyn RowSink) -> Result<()> {
        let progress = Progress::current();
        sink.layout(Layout::Files)?;
        for file in &self.files {
            let content = text_of(file, options, &progress, |_| Zeros::Refused)
                .and_then(|mut text| Ok((whole(&mut text)?, text.notice)));
            let answer = match content {
                Ok((content, notice)) => {
                    notice.map_or(Ok(()), |notice| sink.notice(notice.about(&file.name)))?;
                    Answer::Text(content)
                }
                Err(Error::Syntax(error)) => Answer::Unreadable(error.cause),
                Err(Error::Input { cause, .. }) => Answer::Unreadable(cause),
                Err(error) => return Err(error),
            };
            let name = Some(stem_of(file)).filter(|stem| !self.shared_stems.contains(stem));
            sink.row(Row {
                place: Place {
                    source: file.name.as_str().into(),
                    line: None,
                },
                name: name.or_else(|| Some(spelled(&file.relative))),
                language: language_of(file),
                body: Body::Answer(answer),
            })?;
        }
        Ok(())
    }
}

fn language_of(file: &InputFile<'_>) -> Option<String> {
    let ending = file.ending();
    is_source_ending(&ending).then(|| format!(".{ending}"))
}

fn text_of<'a>(
    file: &'a InputFile<'_>,
    options: &ReadOptions,
    progress: &'a Progress,
    zeros_after: fn(&[u8]) -> Zeros,
) -> Result<Text<'a>> {
    let (head, rest) = (file.open(progress)).map_err(|cause| Error::io(&file.name, cause))?;
    match foreign_kind(&head) {
        Some(cause) => Err(Error::input(&file.name, cause)),
        None => {
            let zeros = zeros_after(&head);
            open_text(file, head, rest, options, zeros)
        }
    }
}

/// A model may write a zero byte, which must not cost the other rows. It shows a binary file only
/// where the file's `head` does not start as rows do: with JSON, or with a line of text.
fn zeros_in_rows(head: &[u8]) -> Zeros {
    let Some(zero) = memchr::memchr(0, head) else {
        return Zeros::Kept;
    };
    let start = String::from_utf8_lossy(&head[..zero]);
    let start = start.trim_start_matches('\u{feff}').trim_start();
    let is_binary = |c: char| c == char::REPLACEMENT_CHARACTER || c.is_control() && c != '\t';
    let first_line = start.split_once(['\r', '\n']).map(|(line, _)| line);
    match starts_container(start) || first_line.is_some_and(|line| !line.contains(is_binary)) {
        true => Zeros::Kept,
        false => Zeros::Refused,
    }
}

fn whole(text: &mut Text<'_>) -> Result<String> {
    text.fill_to_end()?;
    Ok(text.rest().to_owned())
}
