//! An argument that names trees: a file, a folder, standard input, or the trees themselves.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use treekern::internal::{
    AutomatonInternals, INDEX_MAGIC, Options, Scope, apply_stored_views, parts_met, printable,
    views_or,
};
use treekern::{Corpus, Error, Format, Input, Kernel, Reader, Result, SubtreeAutomaton, Views};

use crate::context::Context;
use crate::options::ReadArgs;

#[derive(Clone, PartialEq)]
pub enum Source {
    Path(PathBuf),
    Stdin,
    Typed(String),
    /// Standard input, held so that it can be read twice.
    Held(Vec<u8>),
}

impl From<OsString> for Source {
    fn from(argument: OsString) -> Self {
        let has_ending = |text: &str| {
            text.rsplit_once('.')
                .is_some_and(|(_, ending)| ending.chars().all(char::is_alphanumeric))
        };
        match argument.to_str() {
            Some("-") => Self::Stdin,
            Some(text)
                if text.contains(['(', '[', '{', '<'])
                    && !has_ending(text)
                    && !Path::new(text).exists() =>
            {
                Self::Typed(text.into())
            }
            _ => Self::Path(argument.into()),
        }
    }
}

impl Source {
    /// Runs `read` on this input with the options of `args`, and with `views` where they set none.
    pub fn read<T>(
        &self,
        args: &ReadArgs,
        views: &Views,
        context: &Context,
        read: impl FnOnce(&mut Reader, Input<'_>) -> Result<T>,
    ) -> Result<T> {
        let mut options = args.options();
        options.views = views_or(&options.views, views);
        apply_stored_views(&mut options);
        let input = match self {
            // Code need not have a bracket, which is what marks a typed tree.
            Self::Path(path) if options.language.is_some() && is_typed_code(path) => {
                Input::Bytes(path.as_os_str().as_encoded_bytes())
            }
            Self::Path(path) => Input::Path(path),
            Self::Stdin => Input::Stdin,
            Self::Held(bytes) => Input::Bytes(bytes),
            Self::Typed(text) => {
                // These describe the files beside it.
                options.encoding = None;
                options.format.take_if(|format| {
                    !Format::WRITABLE.contains(format)
                        && (*format != Format::Code || options.language.is_none())
                });
                Input::Bytes(text.as_bytes())
            }
        };
        let (skips, mut reader) = (options.skip_invalid, Reader::new(options));
        let outcome = context.stage("reading", || read(&mut reader, input));
        for notice in reader.take_notices() {
            if skips {
                context.warning(notice)
            } else {
                context.input_notice(&notice)
            }
        }
        outcome
    }

    pub fn corpus(&self, args: &ReadArgs, context: &Context) -> Result<Corpus> {
        self.corpus_like(&Views::default(), args, context)
    }

    pub fn corpus_like(&self, views: &Views, args: &ReadArgs, context: &Context) -> Result<Corpus> {
        self.read(args, views, context, |reader, input| reader.corpus(input))
    }

    /// Reads without keeping the trees, so that memory follows the distinct subtrees.
    pub fn automaton(
        &self,
        unordered: bool,
        args: &ReadArgs,
        context: &Context,
    ) -> Result<SubtreeAutomaton> {
        Ok(self
            .automaton_and_parts(unordered, &Views::default(), args, context)?
            .0)
    }

    /// Also the names of the records' parts, each with whether it is a tree.
    pub fn automaton_and_parts(
        &self,
        unordered: bool,
        views: &Views,
        args: &ReadArgs,
        context: &Context,
    ) -> Result<(SubtreeAutomaton, Vec<(String, bool)>)> {
        let mut automaton = if unordered {
            SubtreeAutomaton::unordered()
        } else {
            SubtreeAutomaton::new()
        };
        let parts = self.read(args, views, context, |reader, input| {
            reader
                .add_to(input, &mut automaton)
                .map(|_| parts_met(reader))
        })?;
        Ok((automaton, parts))
    }

    pub fn is_stored(&self) -> bool {
        let is_rwta = |path: &Path| path.extension().is_some_and(|ending| ending == "rwta");
        matches!(self, Self::Path(path) if is_rwta(path)) || self.as_index().is_some()
    }

    /// The path, if it is that of a stored index.
    pub fn as_index(&self) -> Option<&Path> {
        let Self::Path(path) = self else { return None };
        let mut magic = [0; INDEX_MAGIC.len()];
        // Reading a pipe would use up its start.
        fs::File::open(path.is_file().then_some(path)?)
            .ok()?
            .read_exact(&mut magic)
            .ok()?;
        (magic == INDEX_MAGIC || path.extension().is_some_and(|ending| ending == "tki"))
            .then_some(path)
    }

    /// The same input in a form that can be read more than once.
    pub fn held(&self) -> Result<Self> {
        let mut bytes = Vec::new();
        match self {
            Self::Stdin => io::stdin().read_to_end(&mut bytes)?,
            Self::Path(path)
                if fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir()) =>
            {
                fs::File::open(path)?.read_to_end(&mut bytes)?
            }
            _ => return Ok(self.clone()),
        };
        Ok(Self::Held(bytes))
    }
}

fn is_typed_code(argument: &Path) -> bool {
    !argument.exists() && argument.to_string_lossy().contains(['=', ';', '\n'])
}

pub fn require_one_stdin(x: &Source, y: &Source) -> Result<()> {
    match (x, y) {
        (Source::Stdin, Source::Stdin) => Err(Error::Invalid(
            "only one input can be standard input".into(),
        )),
        _ => Ok(()),
    }
}

/// Reads two inputs through the same views, those that either was stored with included.
pub fn two_corpora(
    x: &Source,
    y: &Source,
    args: &ReadArgs,
    context: &Context,
) -> Result<(Corpus, Corpus)> {
    require_one_stdin(x, y)?;
    let in_order = |first: &Source, second: &Source| {
        let first = first.corpus(args, context)?;
        let second = second.corpus_like(first.views(), args, context)?;
        Ok((first.viewed(second.views())?, second))
    };
    // A stored file says how to read the other, so it goes first.
    if y.is_stored() && !x.is_stored() {
        in_order(y, x).map(|(y, x)| (x, y))
    } else {
        in_order(x, y)
    }
}

/// As [`two_corpora`], without keeping the trees.
pub fn two_automata(
    (x, y): (&Source, &Source),
    unordered: bool,
    args: &ReadArgs,
    context: &Context,
) -> Result<(SubtreeAutomaton, SubtreeAutomaton)> {
    require_one_stdin(x, y)?;
    let read = |source: &Source, views: &Views| {
        source
            .automaton_and_parts(unordered, views, args, context)
            .map(|(automaton, _)| automaton)
    };
    let in_order = |first: &Source, second: &Source| {
        // The second may turn out to be stored, with views that the first must be read through too.
        let first = if second.is_stored() {
            &first.held()?
        } else {
            first
        };
        let mut own = read(first, &Views::default())?;
        let other = read(second, own.views())?;
        if second.is_stored() && own.views() != other.views() {
            own = read(first, other.views())?;
        }
        Ok((own, other))
    };
    match y.is_stored() && !x.is_stored() {
        true => in_order(y, x).map(|(y, x)| (x, y)),
        false => in_order(x, y),
    }
}

/// Refuses flags that ask for other trees than the views `own` give. `made` says what has those.
pub fn require_same_views(own: &Views, read: &ReadArgs, made: &str) -> Result<()> {
    let asked = read.options().views;
    // Which of a line's trees to take depends on the file, and the trees behind `own` may have
    // been shaped already.
    let is_reshaped =
        own.shape.is_some() && asked.shape.is_some_and(|shape| Some(shape) != own.shape);
    let has_other_edits = asked
        .changed()
        .any(|(option, setting)| option.scope == Scope::Edit && (option.get)(own) != Some(setting));
    if is_reshaped || has_other_edits {
        return Err(Error::Invalid(format!(
            "{made} through other views; leave them out, and its own are used"
        )));
    }
    Ok(())
}

/// The library would forget the order of `rows` to suit `columns`. Here the user must ask for that.
pub fn require_one_order(rows: &Corpus, columns: &Corpus, kernel: &Kernel) -> Result<()> {
    if columns.is_unordered() && !rows.is_unordered() && !kernel.unordered {
        let cause = "the columns were stored --unordered; \
                     add --unordered to forget the order of the rows too";
        return Err(Error::Invalid(cause.into()));
    }
    Ok(())
}

/// Refuses, before any work, an output that cannot be written or would replace an input.
pub fn check_output<'a>(
    path: &Path,
    endings: &[&str],
    inputs: impl IntoIterator<Item = &'a Source>,
) -> Result<()> {
    let is_file = |input: &Source| match (input, fs::canonicalize(path)) {
        (Source::Path(input), Ok(output)) => {
            fs::canonicalize(input).is_ok_and(|input| input == output)
        }
        _ => false,
    };
    let has_ending = |ending: &&str| {
        path.extension()
            .is_some_and(|own| own.eq_ignore_ascii_case(ending))
    };
    let cause = if !endings.is_empty() && !endings.iter().any(has_ending) {
        format!(
            "the ending picks the format, and must be .{}",
            endings.join(", .")
        )
    } else if path
        .parent()
        .is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    {
        "its folder does not exist".into()
    } else if inputs.into_iter().any(is_file) {
        "this is an input too, and would be lost".into()
    } else {
        return Ok(());
    };
    Err(Error::Invalid(format!(
        "{}: {cause}",
        printable(&path.to_string_lossy())
    )))
}
