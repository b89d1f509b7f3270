//! Whether an input is source code or files of trees, and which files of a folder are read.

use std::collections::BTreeSet;

use treekern_code::Language;

use super::code::{is_helper_ending, is_markdown_ending, is_source_ending, language_names};
use super::gitignore::{IgnoreRules, is_gitignore};
use super::notices::{FileNotice, PassedOver};
use hashbrown::HashSet;

use super::source::input::InputFiles;
use super::source::part::{Content, InputFile};
use crate::base::option::option;
use crate::{Error, Format, Notice, ReadOptions, Result};

/// Files of trees often have these endings, which name no format.
const PLAIN_ENDINGS: [&str; 6] = ["txt", "dat", "klp", "xml", "rwta", "tree"];
/// What is saved beside a web page.
const WEB_ASSETS: &[&str] = &[
    "css", "js", "map", "png", "jpg", "jpeg", "gif", "svg", "webp", "ico", "woff", "woff2", "ttf",
];
/// What MrBayes and BEAST write beside their trees.
const SAMPLER_LOGS: &[&str] = &[
    "p", "pstat", "lstat", "tstat", "vstat", "parts", "mcmc", "ckp", "ckp~", "log", "ops", "state",
    "trprobs",
];
/// The last words in the names of summary trees, as in `owls.con.tre` and `owls_MCC.tree`.
const SUMMARY_WORDS: [&str; 4] = ["con", "consensus", "mcc", "map"];
const PROSE_NAMES: [&str; 4] = ["readme", "license", "licence", "copying"];

fn is_source(part: &InputFile<'_>) -> bool {
    is_source_ending(&part.ending())
}

fn has_ending_of(part: &InputFile<'_>, format: Format) -> bool {
    format
        .definition()
        .endings
        .contains(&part.ending().as_str())
}

/// Whether a file that lies beside a sampler's runs was made of them. `names` are those of all files.
fn is_summary(part: &InputFile<'_>, names: &HashSet<String>) -> bool {
    let ending = part.ending();
    if ending == "t" || ending == "trees" {
        // RevBayes writes each run into a file of its own, and then all into one.
        let stem = part.name.strip_suffix(".trees");
        return stem.is_some_and(|stem| names.contains(&format!("{stem}_run_1.trees")));
    }
    let name = part.relative.file_name().unwrap_or_default();
    let name = name.to_string_lossy().to_lowercase();
    let mut last_words = name.rsplit(|c: char| !c.is_alphanumeric()).take(2);
    last_words.any(|word| SUMMARY_WORDS.contains(&word))
}

/// READMEs, licences and Markdown.
pub(crate) fn is_prose(part: &InputFile<'_>) -> bool {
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
    first_word.is_some_and(|word| PROSE_NAMES.contains(&word)) && !holds_trees
        || name.ends_with(".md")
}

impl InputFiles<'_> {
    /// Whether the options say so, or else source files are there and files of trees are no more.
    pub(crate) fn are_code(&self, options: &ReadOptions) -> bool {
        if let Some(format) = options.format {
            return format == Format::Code;
        }
        let could_hold_trees = |part: &InputFile<'_>| {
            let ending = part.ending();
            // Projects and submissions hold web pages beside their code.
            let is_ending_of =
                |format: &Format| *format != Format::Html && has_ending_of(part, *format);
            (PLAIN_ENDINGS.contains(&ending.as_str()) || Format::ALL.iter().any(is_ending_of))
                && !is_prose(part)
        };
        let count = |is_counted: &dyn Fn(&InputFile<'_>) -> bool| {
            self.parts.iter().filter(|part| is_counted(part)).count()
        };
        let (sources, helpers) = (
            count(&is_source),
            count(&|part| is_helper_ending(&part.ending())),
        );
        let (programs, trees) = (sources - helpers, count(&could_hold_trees));
        let without_ending =
            count(&|part| part.ending().is_empty() && !is_prose(part) && !is_gitignore(part));
        let has_only_helpers = trees == 0 && helpers > without_ending;
        if options.cell_format.is_some() {
            return false;
        }
        // A stored file is what it is, whatever the language of the code beside it.
        let is_stored =
            matches!(&self.parts[..], [only] if ["rwta", "tki"].contains(&only.ending().as_str()));
        let is_asked = options.language.is_some() || options.views.unit.is_some() && sources > 0;
        is_asked && !is_stored || programs > 0 && programs >= trees || has_only_helpers
    }

    /// Leaves the files of a folder that may hold trees.
    pub(crate) fn keep_trees(
        &mut self,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<()> {
        if self.are_found {
            notices.extend(self.drop_repeated_folders());
            self.parts.retain(|part| !is_gitignore(part));
            notices.extend(self.drop_prose());
            let pages = self
                .parts
                .iter()
                .filter(|part| has_ending_of(part, Format::Html))
                .count();
            if pages > 0 && options.format.is_none_or(|format| format == Format::Html) {
                let is_asset =
                    |part: &mut InputFile<'_>| WEB_ASSETS.contains(&part.ending().as_str());
                let assets = self.parts.extract_if(.., is_asset).count();
                if assets > 0 {
                    notices.push(
                        FileNotice::WebAssets {
                            input: self.name.clone(),
                            count: assets,
                        }
                        .into(),
                    );
                }
            }
            if self
                .parts
                .iter()
                .any(|part| matches!(part.ending().as_str(), "t" | "trees"))
            {
                let names = HashSet::from_iter(self.parts.iter().map(|part| part.name.clone()));
                let is_log = |part: &mut InputFile<'_>| {
                    SAMPLER_LOGS.contains(&part.ending().as_str()) || is_summary(part, &names)
                };
                let logs = Vec::from_iter(self.parts.extract_if(.., is_log).map(|log| log.name));
                if !logs.is_empty() {
                    notices.push(FileNotice::SamplerLogs { files: logs }.into());
                }
            }
            let sources = self
                .parts
                .extract_if(.., |part| options.format.is_none() && is_source(part))
                .count();
            if sources > 0 {
                notices.push(
                    FileNotice::SourceAmongTrees {
                        input: self.name.clone(),
                        count: sources,
                    }
                    .into(),
                );
            }
        }
        self.require_size()
    }

    /// Leaves the source files of a folder that no `.gitignore` excludes.
    pub(crate) fn keep_code(
        &mut self,
        options: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<()> {
        if !self.are_found {
            return Ok(());
        }
        notices.extend(self.drop_repeated_folders());
        let is_code = self.code_test(options);
        let rules = IgnoreRules::of(self, &is_code);
        self.parts.retain(|part| !is_gitignore(part));
        let mut passed_over = PassedOver::default();
        let is_passed_over = |part: &mut InputFile<'_>| {
            if part
                .relative
                .iter()
                .any(|step| PassedOver::VENDORED.iter().any(|name| step == *name))
            {
                passed_over.vendored += 1;
                return true;
            }
            let (is_code, is_ignored) = (is_code(part), rules.ignore(&part.relative));
            match (is_code, is_ignored) {
                (true, true) => passed_over.ignored.push(part.name.clone()),
                (false, false) => passed_over.add_other(part),
                _ => {}
            }
            !is_code || is_ignored
        };
        self.passed_over = self.parts.extract_if(.., is_passed_over).collect();
        notices.extend(passed_over.notice(&self.name, !self.parts.is_empty())?);
        self.require_size()
    }

    /// Tells which of these files are source code in the language that `options` ask for.
    pub(crate) fn code_test(
        &self,
        options: &ReadOptions,
    ) -> impl Fn(&InputFile<'_>) -> bool + use<> {
        let language = options.language;
        let has_ending = move |part: &InputFile<'_>| match language {
            Some(Language::R) if is_markdown_ending(&part.code_ending()) => true,
            Some(language) => language.endings().contains(&part.code_ending().as_str()),
            None => is_source_ending(&part.code_ending()),
        };
        let takes_any_ending = language.is_some() && !self.parts.iter().any(has_ending);
        move |part| {
            // What cannot be listed may be a submission, so reading it gives a notice.
            matches!(part.content, Content::Unreadable(_))
                || !matches!(part.content, Content::Empty)
                    && (has_ending(part)
                        || takes_any_ending
                            && !is_prose(part)
                            && !is_gitignore(part)
                            && !part.is_office_document())
        }
    }

    /// Takes out READMEs and licences. A file with the same ending as the data may be data too, as
    /// `license.html` is among web pages. So it stays if that ending names a format, or else is named.
    fn drop_prose(&mut self) -> Option<Notice> {
        let data = self.parts.iter().filter(|part| !is_prose(part));
        let endings = BTreeSet::from_iter(data.map(InputFile::ending));
        let is_like_data = |part: &InputFile<'_>| endings.contains(&part.ending());
        let has_format = |part: &InputFile<'_>| {
            Format::ALL
                .iter()
                .any(|&format| has_ending_of(part, format))
        };
        let prose = self.parts.extract_if(.., |part| {
            is_prose(part) && !(is_like_data(part) && has_format(part))
        });
        let is_plainly_prose = |part: &InputFile<'_>| {
            let stem = part.relative.file_stem().unwrap_or_default();
            PROSE_NAMES
                .iter()
                .any(|name| stem.eq_ignore_ascii_case(name))
        };
        let may_be_data = prose.filter(|part| is_like_data(part) && !is_plainly_prose(part));
        let files = Vec::from_iter(may_be_data.map(|part| part.name));
        (!files.is_empty()).then(|| FileNotice::TakenForProse { files }.into())
    }

    /// Takes out the links to folders that are listed under another name.
    fn drop_repeated_folders(&mut self) -> Option<Notice> {
        let repeated = self
            .parts
            .extract_if(.., |part| matches!(part.content, Content::Link));
        let folders = Vec::from_iter(repeated.map(|part| part.name));
        (!folders.is_empty()).then(|| FileNotice::LinkedFolders { folders }.into())
    }
}

impl PassedOver {
    pub(crate) fn add_other(&mut self, part: &InputFile<'_>) {
        if !is_prose(part) {
            *self.others.entry(part.ending()).or_insert(0) += 1;
        }
    }

    /// The notice that counts them, or an error unless the input `name` has code besides.
    pub(crate) fn notice(self, name: &str, has_code: bool) -> Result<Option<Notice>> {
        match (has_code, self.is_empty()) {
            (true, true) => Ok(None),
            (true, false) => Ok(Some(
                FileNotice::NotCode {
                    input: name.into(),
                    files: self,
                }
                .into(),
            )),
            (false, true) => Err(Error::input(name, "there are no source files in it")),
            (false, false) => {
                let cause = format!(
                    "there are no source files to read, only {self}; {} takes {}",
                    option("language"),
                    language_names().join(", ")
                );
                Err(Error::input(name, cause))
            }
        }
    }
}
