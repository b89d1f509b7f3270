//! One source file, from its bytes to its syntax.

use treekern_code::{Failure, Keep, Language, Syntax};

use super::language::{NOTEBOOK_ENDING, language_named, language_names, languages_of};
use super::notebook::Notebook;
use crate::base::limits::{NOTEBOOK_BYTES, SOURCE_BYTES};
use crate::base::option::option;
use crate::read::source::decode::{decode_leniently, encoding_named};
use crate::read::source::part::InputFile;
use crate::read::source::text::Text;
use crate::{Error, Progress, ReadOptions, Result};

/// No person writes most of a file in lines longer than this.
const MINIFIED_LINE: usize = 500;

pub(crate) struct SourceFile {
    pub name: String,
    pub language: Language,
    /// With `\n` for every line end.
    pub text: String,
    pub syntax: Syntax,
}

/// What a file turned out to be.
pub(super) enum Outcome {
    /// With a notice of how it was decoded.
    Parsed(SourceFile, Option<String>),
    Binary,
    Minified,
}

impl SourceFile {
    /// A file that the user named is read even if it is minified.
    pub(super) fn read(
        part: &InputFile<'_>,
        is_named: bool,
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Outcome> {
        let (name, ending) = (&part.name, part.ending());
        let is_notebook = ending == NOTEBOOK_ENDING;
        let most = if is_notebook {
            NOTEBOOK_BYTES
        } else {
            SOURCE_BYTES
        };
        let bytes = part
            .read_whole(most, progress)
            .map_err(|cause| Error::io(name, cause))?;
        let bytes = bytes.ok_or_else(|| too_large(name, most))?;
        let encoding = options
            .encoding
            .as_deref()
            .map(encoding_named)
            .transpose()?;
        let (text, notice) =
            decode_leniently(&bytes, encoding).map_err(|cause| Error::input(name, cause))?;
        if text.contains('\0') {
            return Ok(Outcome::Binary);
        }
        let text = Text::whole(name, &text).rest().to_owned();
        let mut languages: Vec<Language> = match options.language {
            Some(language) => vec![language],
            None => languages_of(&ending).collect(),
        };
        if is_notebook {
            let notebook = Notebook::read(&text).map_err(|cause| Error::input(name, cause))?;
            if languages.is_empty() {
                let language = language_named(notebook.language.as_deref().unwrap_or("python"));
                languages.push(language.map_err(|cause| Error::input(name, cause))?);
            }
            let file = Self::parse_cells(name, &notebook, &languages, options, progress)?;
            return Ok(Outcome::Parsed(file, notice));
        }
        if !is_named && languages.first() == Some(&Language::JavaScript) && is_minified(name, &text)
        {
            return Ok(Outcome::Minified);
        }
        Self::parse(name, text, &languages, options, progress)
            .map(|file| Outcome::Parsed(file, notice))
    }

    /// An open bracket or string in one cell would take in all later ones. So where there is an
    /// error, the cells that do not parse alone are left out.
    fn parse_cells(
        name: &str,
        notebook: &Notebook,
        languages: &[Language],
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        let parse = |text: &str| Self::parse(name, text.to_owned(), languages, options, progress);
        let whole = parse(&notebook.code)?;
        if whole.syntax.error_line.is_none() || notebook.cells.len() == 1 {
            return Ok(whole);
        }
        let (mut code, mut error_line) = (notebook.code.clone(), None);
        for cell in notebook.cells.iter().rev() {
            let text = &notebook.code[cell.clone()];
            if let Some(line) = parse(text)?.syntax.error_line {
                error_line = Some(line + code[..cell.start].lines().count() as u32);
                code.replace_range(cell.clone(), &"\n".repeat(text.lines().count()));
            }
        }
        let mut file = parse(&code)?;
        file.syntax.error_line = error_line.or(file.syntax.error_line);
        Ok(file)
    }

    /// Takes the first of `languages` in which `text` has no syntax error, or else the last.
    pub(crate) fn parse(
        name: &str,
        text: String,
        languages: &[Language],
        options: &ReadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        if text.len() > SOURCE_BYTES {
            return Err(too_large(name, SOURCE_BYTES));
        }
        let keep = Keep {
            identifiers: options.views.identifiers.unwrap_or(true),
            literals: options.views.literals.unwrap_or(true),
        };
        let (mut parsed, mut unbuilt) = (None, None);
        for &language in languages {
            match treekern_code::parse(&text, language, keep, &|| progress.check().is_ok()) {
                Ok(syntax) => parsed = Some((language, syntax)),
                Err(Failure::NotBuiltIn) => unbuilt = Some(language),
                Err(Failure::Stopped) => return Err(Error::Cancelled),
            }
            if parsed
                .as_ref()
                .is_some_and(|(_, syntax)| syntax.error_line.is_none())
            {
                break;
            }
        }
        let cause = match (parsed, unbuilt) {
            (Some((language, syntax)), _) => {
                return Ok(Self {
                    name: name.to_owned(),
                    language,
                    text,
                    syntax,
                });
            }
            (None, Some(language)) => format!(
                "this build of treekern cannot read {}; turn on its feature `code`",
                language.name()
            ),
            (None, None) => format!(
                "its language is not known; {} takes {}",
                option("language"),
                language_names().join(", ")
            ),
        };
        Err(Error::input(name, cause))
    }

    /// Whether it holds more than comments.
    pub(super) fn has_code(&self) -> bool {
        self.syntax.nodes.len() > 1
    }
}

fn too_large(name: &str, most: usize) -> Error {
    Error::input(
        name,
        format!(
            "it passes the limit of {} MiB for a source file",
            most >> 20
        ),
    )
}

fn is_minified(name: &str, text: &str) -> bool {
    let long_lines = text
        .lines()
        .map(str::len)
        .filter(|&length| length > MINIFIED_LINE);
    name.ends_with(".min.js") || 2 * long_lines.sum::<usize>() > text.len()
}
