//! Reading inputs into a corpus, an automaton or a callback.

use std::io::Read;

use super::collector::{AnySink, BatchSize, Collector, Made, Target, hand_over};
use super::pipeline::read_in_parallel;
use super::thinning::{RunLengths, Thinned, Thinning};
use crate::base::notice::as_text;
use crate::base::option::option;
use crate::corpus::Backlog;
use crate::read::{
    ClassSpellings, Content, Field, InputFile, InputFiles, Text, UnusedOptions, Zeros,
    automaton_text, for_each_source_tree, foreign_kind, open_text, parse_one, read_code, read_text,
};
use crate::store::{RWTA_FILE, Stored, index};
use crate::{
    Corpus, Error, Input, Progress, ReadOptions, Result, Rwta, SourceTree, SubtreeAutomaton,
};
use crate::{Kernel, Notice, Tree};

/// Less input than this is read sooner than threads start.
const PARALLEL_BYTES: u64 = 1 << 17;

/// Reads trees in every [`Format`](crate::Format), and `.rwta` files, from any [`Input`].
///
/// ```
/// use treekern::{Input, Reader};
///
/// let corpus = Reader::default().corpus(Input::Bytes(b"pos f(a,b)\nneg g(a)\n"))?;
/// assert_eq!(corpus.class(1), Some("neg"));
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(super) options: ReadOptions,
    pub(super) notices: Vec<Notice>,
    /// Those of the records so far, whether or not they were read.
    pub(super) fields: Vec<Field>,
    /// The kernel that the trees are for, if that is known.
    pub(super) kernel: Option<Kernel>,
    pub(super) unused: UnusedOptions,
    /// Whether the job has a further input, which may use an option that this one does not.
    pub(super) has_further_input: bool,
}

impl Corpus {
    /// Reads a file or a folder with the default options. A [`Reader`] also gives the notices.
    pub fn read<'a>(input: impl Into<Input<'a>>) -> Result<Self> {
        Reader::default().corpus(input)
    }
}

impl Reader {
    /// A reader with these options.
    pub fn new(mut options: ReadOptions) -> Self {
        // The views may be those of other trees, and say what format those came from.
        options.views.formats.clear();
        Self {
            unused: UnusedOptions::of(&options),
            options,
            ..Self::default()
        }
    }

    /// Takes what the user should hear of the inputs so far: a guessed encoding, content that was
    /// not used, trees that were left out.
    pub fn drain_notices(&mut self) -> Vec<Notice> {
        let mut notices = std::mem::take(&mut self.notices);
        if let Some(kernel) = &self.kernel {
            notices.retain(|notice| kernel.is_concerned_by(notice));
        }
        notices
    }

    /// As [`Reader::drain_notices`], as text.
    pub fn take_notices(&mut self) -> Vec<String> {
        as_text(&self.drain_notices())
    }

    /// As [`Tree::parse_with`] this reader's options, and keeps any notices.
    pub fn tree(&mut self, text: &str) -> Result<Tree> {
        let before = std::mem::replace(
            &mut self.options.lists_are_documents,
            self.options.views.json_values,
        );
        let tree = parse_one(text, &self.options, &mut self.notices);
        self.options.lists_are_documents = before;
        tree
    }

    /// Reads all trees of `input`, in order. An input with none is an error.
    pub fn corpus<'a>(&mut self, input: impl Into<Input<'a>>) -> Result<Corpus> {
        let mut corpus = Corpus::empty(false, self.options.views.clone());
        self.read(input.into(), Target::Corpus(&mut corpus))?;
        Ok(corpus)
    }

    /// Reads `input` without keeping its trees, so that memory follows the distinct subtrees.
    /// Read other trees through the automaton's [views](SubtreeAutomaton::views).
    pub fn automaton<'a>(
        &mut self,
        input: impl Into<Input<'a>>,
        unordered: bool,
    ) -> Result<SubtreeAutomaton> {
        let mut automaton = match unordered {
            true => SubtreeAutomaton::unordered(),
            false => SubtreeAutomaton::new(),
        };
        self.read(
            input.into(),
            Target::Automaton(&mut automaton, Made::ByReader),
        )?;
        Ok(automaton)
    }

    /// Adds the trees of `input` to `automaton` as they are read, and keeps nothing else. A stored
    /// automaton is added with its weights, and makes an empty `automaton` unordered if it is.
    pub fn add_to<'a>(
        &mut self,
        input: impl Into<Input<'a>>,
        automaton: &mut SubtreeAutomaton,
    ) -> Result<()> {
        self.read(input.into(), Target::Automaton(automaton, Made::ByCaller))
    }

    /// Calls `each` with the trees of `input` as they are read, about `size` at a time.
    pub fn for_each_batch<'a>(
        &mut self,
        input: impl Into<Input<'a>>,
        size: usize,
        each: impl FnMut(&Corpus) -> Result<()>,
    ) -> Result<()> {
        self.batches(input.into(), BatchSize::new(size, usize::MAX), each)
    }

    pub(crate) fn for_each_batch_of_nodes(
        &mut self,
        input: Input<'_>,
        nodes: usize,
        each: impl FnMut(&Corpus) -> Result<()>,
    ) -> Result<()> {
        self.batches(input, BatchSize::new(usize::MAX, nodes), each)
    }

    fn batches(
        &mut self,
        input: Input<'_>,
        size: BatchSize,
        mut each: impl FnMut(&Corpus) -> Result<()>,
    ) -> Result<()> {
        let mut batch = Corpus::empty(false, self.options.views.clone());
        self.read(input, Target::Batches(&mut batch, size, &mut each))?;
        hand_over(&mut batch, &mut each)
    }

    /// Reads `input` as source code, into trees that know the lines of their nodes. Views that edit
    /// trees would lose those, and are refused.
    pub fn source_trees<'a>(&mut self, input: impl Into<Input<'a>>) -> Result<Vec<SourceTree>> {
        let (input, notices) = (input.into(), &mut self.notices);
        let options = &*self.options.suited_to(input);
        let mut parts = input.parts(options.class_from)?;
        if options.for_files(input, &parts)?.has_code_cells() {
            let cause = "the lines of nodes are known for source files, and this code is in cells";
            return Err(Error::input(&parts.name, cause));
        }
        options.views.require_no_edits()?;
        parts.keep_code(options, notices)?;
        let mut trees = Vec::new();
        for_each_source_tree(&parts, options, notices, |tree| {
            trees.push(tree);
            Ok(())
        })?;
        Ok(trees)
    }

    /// Reads a general automaton in its text form, or returns `None` if `input` holds anything
    /// else. A stream is used up either way.
    #[doc(hidden)]
    pub fn general_automaton<'a>(&self, input: impl Into<Input<'a>>) -> Result<Option<Rwta<f64>>> {
        let input = input.into();
        let options = &*self.options.suited_to(input);
        let mut input = input.parts(None)?;
        if input.are_code(options) {
            return Ok(None);
        }
        input.keep_trees(options, &mut Vec::new())?;
        let [part] = &input.parts[..] else {
            return Ok(None);
        };
        match open(part, options, &Progress::current())? {
            Opened::Text(mut text) if automaton_text::is_automaton(text.rest()) => {
                automaton_text::read(&mut text).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(super) fn read(&mut self, input: Input<'_>, target: Target<'_>) -> Result<()> {
        let (notices, fields) = (&mut self.notices, &mut self.fields);
        let options = &*self.options.suited_to(input);
        options.views.related_parts()?;
        let files = input.parts(options.class_from)?;
        let options = &*options.for_files(input, &files)?;
        let mut input = files;
        let is_code = input.are_code(options);
        if is_code && (options.burn_in.is_some() || options.thin.is_some()) {
            let cause = format!(
                "{} and {} are for files of many trees, and this is source code",
                option("burn_in"),
                option("thin")
            );
            return Err(Error::input(&input.name, cause));
        }
        match is_code {
            true => input.keep_code(options, notices)?,
            false => input.keep_trees(options, notices)?,
        }
        let mut sink = Collector {
            target,
            options,
            notices,
            fields,
            unused: &mut self.unused,
            identity: None,
            classes: ClassSpellings::default(),
            is_empty: true,
            backlog: Backlog::default(),
        };
        let outcome = match is_code {
            true => read_code(&input, options, &mut sink),
            false => read_trees(&input, options, &mut sink),
        };
        // The caller's automaton keeps the trees that came before an error.
        sink.clear_backlog();
        outcome?;
        if sink.is_empty {
            return Err(Error::input(input.name, "there are no trees"));
        }
        sink.notices.extend(sink.classes.notice());
        if !self.has_further_input {
            self.notices.extend(self.unused.refuse(&input.name)?);
        }
        Ok(())
    }
}

fn read_trees(
    input: &InputFiles<'_>,
    options: &ReadOptions,
    sink: &mut Collector<'_, '_>,
) -> Result<()> {
    let (parts, progress) = (&input.parts, &Progress::current());
    progress.begin(input.bytes());
    let read = |part: &InputFile<'_>, sink: &mut dyn AnySink| {
        // Other threads than the caller's must see a cancellation too.
        let outcome = progress.watch(|| read_part(part, parts.len() > 1, options, progress, sink));
        match outcome
            .as_ref()
            .err()
            .and_then(|error| fault_of_file(error, &part.name))
        {
            Some(fault) if options.skip_invalid && input.are_found => {
                sink.notice(Notice::InvalidTree(fault));
                Ok(())
            }
            _ => outcome,
        }
    };
    let outcome = match rayon::current_num_threads() {
        // Cells of code are parsed on all threads in any case.
        threads @ 2.. if input.bytes() >= PARALLEL_BYTES && !options.has_code_cells() => {
            read_in_parallel(parts, threads, sink, read)
        }
        _ => parts.iter().try_for_each(|part| read(part, sink)),
    };
    progress.check().and(outcome)
}

/// What to say of the file `part` if it is passed over for `error`, provided that it is to blame.
fn fault_of_file(error: &Error, part: &str) -> Option<String> {
    match error {
        Error::Syntax(error) => Some(format!(
            "{part}:{}: left out the rest of this file: {}",
            error.line, error.cause
        )),
        Error::Input { name, cause } if name == part => {
            Some(format!("{part}: left out this file: {cause}"))
        }
        Error::Io { name, cause } if name == part => {
            Some(format!("{part}: left out the rest of this file: {cause}"))
        }
        _ => None,
    }
}

#[expect(
    clippy::large_enum_variant,
    reason = "there is one at a time, on the stack"
)]
enum Opened<'a> {
    Text(Text<'a>),
    /// The start of a `.rwta` file, and the rest.
    Stored(Vec<u8>, Box<dyn Read + 'a>),
}

fn open<'a>(
    part: &'a InputFile<'_>,
    options: &ReadOptions,
    progress: &'a Progress,
) -> Result<Opened<'a>> {
    let (head, rest) = part
        .open(progress)
        .map_err(|cause| Error::io(&part.name, cause))?;
    if let Some(cause) = foreign_kind(&head) {
        return Err(Error::input(&part.name, cause));
    }
    if head.starts_with(&RWTA_FILE.magic[..5])
        || head.starts_with(&index::MAGIC)
        || part.ending() == "rwta" && !str::from_utf8(&head).is_ok_and(automaton_text::is_automaton)
    {
        return Ok(Opened::Stored(head, rest));
    }
    open_text(part, head, rest, options, Zeros::Refused).map(Opened::Text)
}

fn read_part(
    part: &InputFile<'_>,
    is_one_of_many: bool,
    options: &ReadOptions,
    progress: &Progress,
    sink: &mut dyn AnySink,
) -> Result<()> {
    let text = match open(part, options, progress)? {
        Opened::Text(text) => text,
        Opened::Stored(mut bytes, mut rest) => {
            rest.read_to_end(&mut bytes)
                .map_err(|cause| Error::io(&part.name, cause))?;
            let mut stored = Stored::decode(&part.name, &bytes)?;
            drop(bytes);
            for index in (0..stored.corpus.len()).filter(|_| part.class.is_some()) {
                stored.corpus.set_class(index, part.class.as_deref())?;
            }
            if options.burn_in.is_some() || options.thin.is_some() {
                let trees = stored.into_corpus(&part.name)?;
                let thinning = Thinning::of(options, || Ok([(None, trees.len())].into()))?;
                let kept = (0..trees.len())
                    .filter(|&tree| thinning.as_ref().is_none_or(|own| own.keeps(&None, tree)));
                stored = trees.select(kept)?.trimmed()?.into();
            }
            return sink.stored(&part.name, stored);
        }
    };
    let Some(thinning) = Thinning::of(options, || count_trees(part, options, &progress.silent()))?
    else {
        return read_text(text, part, is_one_of_many, options, sink);
    };
    let mut thinned = Thinned::new(thinning, sink);
    read_text(text, part, is_one_of_many, options, &mut thinned)?;
    thinned.finish(&part.name);
    Ok(())
}

/// Reads `part` once more, to count the trees of its runs.
fn count_trees(
    part: &InputFile<'_>,
    options: &ReadOptions,
    progress: &Progress,
) -> Result<RunLengths> {
    let is_stream = matches!(&part.content, Content::Stdin)
        || matches!(&part.content, Content::File(path) if !path.is_file());
    if is_stream {
        return Err(Error::Invalid(format!(
            "the trees of a stream cannot be counted beforehand, so give {} as a number of trees",
            option("burn_in")
        )));
    }
    let (mut counter, mut options) = (Thinned::default(), options.clone());
    // That edit takes time, and changes no count.
    options.views.unrooted = false;
    let options = &options;
    if let Opened::Text(text) = open(part, options, progress)? {
        read_text(text, part, false, options, &mut counter)?;
    }
    Ok(counter.lengths)
}
