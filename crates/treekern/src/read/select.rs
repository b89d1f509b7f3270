//! Whether an input is source code or files of trees, and which files of a folder are read.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use super::code::{is_source_ending, language_names};
use super::source::input::InputFiles;
use super::source::part::{Content, InputFile};
use crate::base::option::option;
use crate::base::printable::{counted, some_of};
use crate::{Error, Format, Notice, Progress, ReadOptions, Result};

/// Files of trees often have these endings, which name no format.
const PLAIN_ENDINGS: [&str; 6] = ["txt", "dat", "klp", "xml", "rwta", "tree"];
/// What is saved beside a web page.
const WEB_ASSETS: &[&str] = &[
    "css", "js", "map", "png", "jpg", "jpeg", "gif", "svg", "webp", "ico", "woff", "woff2", "ttf",
];
/// Folders of installed packages, which are nobody's own work.
const VENDORED: [&str; 2] = ["node_modules", "site-packages"];
const GITIGNORE_BYTES: usize = 1 << 20;

fn is_gitignore(part: &InputFile<'_>) -> bool {
    part.relative.ends_with(".gitignore")
}

fn is_source(part: &InputFile<'_>) -> bool {
    is_source_ending(&part.ending())
}

fn has_ending_of(part: &InputFile<'_>, format: Format) -> bool {
    format
        .definition()
        .endings
        .contains(&part.ending().as_str())
}

/// READMEs, licences and Markdown.
fn is_prose(part: &InputFile<'_>) -> bool {
    let name = part
        .relative
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase();
    let first_word = name
        .split(|c: char| !c.is_alphabetic())
        .find(|word| !word.is_empty());
    let holds_trees = [".ptb", ".mrg", ".conllu", ".nwk", ".gz", ".jsonl"]
        .iter()
        .any(|ending| name.ends_with(ending));
    matches!(
        first_word,
        Some("readme" | "license" | "licence" | "copying")
    ) && !holds_trees
        || name.ends_with(".md")
}

impl InputFiles<'_> {
    /// Whether the options say so, or else source files are there and files of trees are no more.
    pub(crate) fn are_code(&self, options: &ReadOptions) -> bool {
        if let Some(format) = options.format {
            return format == Format::Code;
        }
        let could_hold_trees = |part: &&InputFile<'_>| {
            let ending = part.ending();
            // Projects and submissions hold web pages beside their code.
            let is_ending_of =
                |format: &Format| *format != Format::Html && has_ending_of(part, *format);
            (PLAIN_ENDINGS.contains(&ending.as_str()) || Format::ALL.iter().any(is_ending_of))
                && !is_prose(part)
        };
        let sources = self.parts.iter().filter(|part| is_source(part)).count();
        // A stored file is what it is, whatever the language of the code beside it.
        let is_stored =
            matches!(&self.parts[..], [only] if ["rwta", "tki"].contains(&only.ending().as_str()));
        let is_asked = options.language.is_some() || options.views.unit.is_some() && sources > 0;
        is_asked && !is_stored
            || sources > 0 && sources >= self.parts.iter().filter(could_hold_trees).count()
    }

    /// Leaves the files of a folder that may hold trees.
    pub(crate) fn keep_trees(
        &mut self,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<()> {
        if self.are_found {
            self.parts
                .retain(|part| !is_prose(part) && !is_gitignore(part));
            let pages = self
                .parts
                .iter()
                .filter(|part| has_ending_of(part, Format::Html))
                .count();
            if pages > 0 && options.format.is_none_or(|format| format == Format::Html) {
                let is_asset =
                    |part: &mut InputFile<'_>| WEB_ASSETS.contains(&part.ending().as_str());
                let assets = self.parts.extract_if(.., is_asset).count();
                let (name, files) = (&self.name, counted(assets, "file"));
                notices.extend((assets > 0).then(|| {
                    Notice::Unused(format!(
                        "{name}: passed over {files} of styles, scripts and pictures"
                    ))
                }));
            }
            let sources = self
                .parts
                .extract_if(.., |part| options.format.is_none() && is_source(part))
                .count();
            if sources > 0 {
                let (files, remedy) = (
                    counted(sources, "source file"),
                    option("format").set_to("code"),
                );
                notices.push(Notice::Unused(format!(
                    "{}: passed over {files}; {remedy} reads code instead",
                    self.name
                )));
            }
        }
        self.require_size()
    }

    /// Leaves the source files of a folder that no `.gitignore` under it excludes.
    pub(crate) fn keep_code(
        &mut self,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<()> {
        if !self.are_found {
            return Ok(());
        }
        let rules = IgnoreRules::take_from(&mut self.parts);
        let has_ending = |part: &InputFile<'_>| match options.language {
            Some(language) => language.endings().contains(&part.ending().as_str()),
            None => is_source(part),
        };
        let takes_any_ending = options.language.is_some() && !self.parts.iter().any(has_ending);
        let (mut ignored, mut others, mut vendored) = (Vec::new(), BTreeMap::new(), 0);
        let is_passed_over = |part: &mut InputFile<'_>| {
            if part
                .relative
                .iter()
                .any(|step| VENDORED.iter().any(|name| step == *name))
            {
                vendored += 1;
                return true;
            }
            // What cannot be listed may be a submission, so reading it gives a notice.
            let is_unlisted = matches!(part.content, Content::Unreadable(_));
            let is_code = is_unlisted || has_ending(part) || takes_any_ending && !is_prose(part);
            let is_ignored = rules.ignore(&part.relative);
            match (is_code, is_ignored) {
                (true, true) => ignored.push(part.name.clone()),
                (false, false) if !is_prose(part) => *others.entry(part.ending()).or_insert(0) += 1,
                _ => {}
            }
            !is_code || is_ignored
        };
        self.passed_over = self.parts.extract_if(.., is_passed_over).collect();
        let mut passed_over = Vec::new();
        if vendored > 0 {
            passed_over.push(format!(
                "{} under {}",
                counted(vendored, "file"),
                VENDORED.join(" or ")
            ));
        }
        if !others.is_empty() {
            passed_over.push(by_ending(others));
        }
        if !ignored.is_empty() {
            let files = counted(ignored.len(), "source file");
            passed_over.push(format!(
                "{files} that a .gitignore left out ({})",
                some_of(&ignored)
            ));
        }
        let passed_over = passed_over.join(", and ");
        match (self.parts.is_empty(), passed_over.is_empty()) {
            (true, true) => {
                return Err(Error::input(&self.name, "there are no source files in it"));
            }
            (true, false) => {
                return Err(Error::input(
                    &self.name,
                    format!(
                        "there are no source files to read, only {passed_over}; {} takes {}",
                        option("language"),
                        language_names().join(", "),
                    ),
                ));
            }
            (false, false) => {
                let kind = if ignored.is_empty() {
                    Notice::Unused
                } else {
                    Notice::LeftOut
                };
                notices.push(kind(format!("{}: passed over {passed_over}", self.name)));
            }
            (false, true) => {}
        }
        self.require_size()
    }
}

/// `3 other files (2 .txt, 1 .pdf)`.
fn by_ending(counts: BTreeMap<String, usize>) -> String {
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let describe = |(ending, count): &(String, usize)| match ending.as_str() {
        "" => format!("{count} with no ending"),
        _ => format!("{count} .{ending}"),
    };
    let files = counted(counts.iter().map(|(_, count)| count).sum(), "other file");
    format!(
        "{files} ({})",
        some_of(&Vec::from_iter(counts.iter().map(describe)))
    )
}

/// The `.gitignore` files under an input, by their folders.
struct IgnoreRules(BTreeMap<PathBuf, Gitignore>);

impl IgnoreRules {
    fn take_from(parts: &mut Vec<InputFile<'_>>) -> Self {
        // As for git, a file or a pattern that cannot be read excludes nothing.
        let rules_of = |part: InputFile<'_>| {
            let bytes = part
                .read_whole(GITIGNORE_BYTES, &Progress::default())
                .ok()??;
            let mut builder = GitignoreBuilder::new("");
            for line in String::from_utf8_lossy(&bytes)
                .trim_start_matches('\u{feff}')
                .lines()
            {
                builder.add_line(None, line).ok();
            }
            Some((part.relative.parent()?.to_owned(), builder.build().ok()?))
        };
        Self(
            parts
                .extract_if(.., |part| is_gitignore(part))
                .filter_map(rules_of)
                .collect(),
        )
    }

    /// Whether `file` or a folder above it is excluded. The nearest rule for each decides.
    fn ignore(&self, file: &Path) -> bool {
        let is_excluded = |path: &Path| {
            let mut verdicts = path.ancestors().skip(1).filter_map(|folder| {
                Some(
                    self.0
                        .get(folder)?
                        .matched(path.strip_prefix(folder).ok()?, path != file),
                )
            });
            verdicts
                .find(|verdict| !verdict.is_none())
                .is_some_and(|verdict| verdict.is_ignore())
        };
        !self.0.is_empty() && file.ancestors().any(is_excluded)
    }
}
