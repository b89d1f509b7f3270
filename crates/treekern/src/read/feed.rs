//! `Feed`: a format's parser gives it each tree, error and notice, and it passes them on to the
//! reader.

use std::ops::Range;

use super::account::{Account, Skipped};
use super::code_rows::CodeRows;
use super::plausible::{Sign, Signs};
use super::source::text::{Fault, Text, first_line};
use super::{Format, ReadOptions};
use crate::base::limits::NOTICES_OF_ONE_INPUT;
use crate::base::option::option;
use crate::corpus::Identity;
use crate::read::notices::ContentNotice;
use crate::tree::notice_of_edits;
use crate::{Notice, Origin, Record, Result, SyntaxError, Tree, TreeBuilder};

/// Reads a tree that a format holds as a string in another, with the default options. Formats are
/// handed this, so that none needs to know the others.
pub(super) type ParseEmbedded = fn(&str) -> Result<Tree, Fault>;

/// A tree or vector that a record has, and that is parsed only if it is wanted.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Field {
    pub name: String,
    pub is_tree: bool,
}

/// What takes the content of inputs.
pub(crate) trait Sink {
    /// The trees that follow are of `format`.
    fn format(&mut self, _format: Format) {}
    fn tree(&mut self, tree: &Tree, class: Option<&str>, origin: Origin<'_>) -> Result<()>;
    /// The next tree or record has this identity.
    fn identity(&mut self, _identity: Identity) {}
    /// The records that follow have these fields.
    fn fields(&mut self, _fields: &[Field]) {}
    /// `main` names the tree that a kernel without terms is to take.
    fn record(
        &mut self,
        record: Record,
        main: Option<&str>,
        class: Option<&str>,
        origin: Origin<'_>,
    ) -> Result<()>;
    fn notice(&mut self, notice: Notice);
}

/// One input on its way to a [`Sink`].
pub(super) struct Feed<'a> {
    pub options: &'a ReadOptions,
    format: Format,
    /// Whether an option, a first line or the ending named the format, so that it is no guess.
    pub is_format_named: bool,
    /// Whether this is a file whose format only its content or its ending suggests.
    pub is_guess: bool,
    /// Whether the sink has a place for the weight of a tree.
    pub keeps_weights: bool,
    pub parse_embedded: ParseEmbedded,
    pub account: Account,
    pub signs: Signs,
    /// The tree being read.
    pub builder: TreeBuilder,
    /// That of the example being read.
    pub identity: Identity,
    pub cells: Cells,
    pub code: CodeRows,
    /// Within a list of JSON, where the item before this one ended.
    pub end_of_last_item: Option<u64>,
    /// Whether the first tree has each word in brackets of its own, as in `(NN (owl))`.
    pub brackets_words: bool,
    has_noticed_edits: bool,
    /// `None` if the views make no edits.
    edited: Option<TreeBuilder>,
    pub name: &'a str,
    class_by_name: Option<&'a str>,
    pub sink: &'a mut dyn Sink,
    noticed: Vec<Notice>,
    trees: usize,
}

/// What the cells of one file share.
#[derive(Default)]
pub(super) struct Cells {
    /// For markup: the choices of the file's own options, and no edits.
    pub options: Option<ReadOptions>,
    pub formats: Vec<Format>,
}

impl<'a> Feed<'a> {
    pub(super) fn new(
        name: &'a str,
        format: Format,
        class_by_name: Option<&'a str>,
        options: &'a ReadOptions,
        parse_embedded: ParseEmbedded,
        sink: &'a mut dyn Sink,
    ) -> Self {
        Self {
            options,
            is_format_named: options.format.is_some(),
            format,
            is_guess: false,
            keeps_weights: false,
            parse_embedded,
            account: Account::default(),
            signs: Signs::default(),
            builder: TreeBuilder::new(),
            identity: Identity::default(),
            cells: Cells::default(),
            code: CodeRows::default(),
            end_of_last_item: None,
            brackets_words: false,
            has_noticed_edits: false,
            edited: options.views.has_edits().then(TreeBuilder::new),
            name,
            class_by_name,
            sink,
            noticed: Vec::new(),
            trees: 0,
        }
    }

    /// Runs the format's reader on `text`, and counts whatever that leaves unread.
    pub(super) fn read_all(&mut self, text: &mut Text<'_>) -> Result<()> {
        let outcome = (self.format.definition().read)(text, self);
        self.finish_code().and(outcome)?;
        while text.skip_space()?.is_some() {
            self.skip_line(text, Skipped::Unknown);
        }
        Ok(())
    }

    /// Gives the notices of both guards. Returns whether another format might fit as well.
    pub(super) fn close_account(&mut self) -> bool {
        if self.signs.are_all_chains() {
            self.notice(ContentNotice::Chains);
        }
        let implausible = self.format.definition().implausible;
        let is_doubted =
            self.is_guess && std::mem::take(&mut self.signs).judge(implausible, &mut self.account);
        let notices = std::mem::take(&mut self.account).notices(self.name);
        notices.for_each(|notice| self.sink.notice(notice));
        is_doubted
    }

    /// The trees so far. A row of code that is yet to be handed over counts as one.
    pub(super) fn trees(&self) -> usize {
        self.trees + self.code.pending()
    }

    /// Hands over the builder's tree, which starts where the rest of `text` does.
    pub(super) fn emit(&mut self, text: &Text<'_>, class: Option<&str>) -> Result<()> {
        self.emit_at(text, text.line(), class)
    }

    /// The same, after any notice about the tree as it is `written` there.
    pub(super) fn emit_written(
        &mut self,
        text: &Text<'_>,
        written: Range<usize>,
        class: Option<&str>,
    ) -> Result<()> {
        self.count_if_empty(text);
        self.check_written(&text.rest()[written]);
        self.emit(text, class)
    }

    pub(super) fn emit_at(
        &mut self,
        text: &Text<'_>,
        line: u64,
        class: Option<&str>,
    ) -> Result<()> {
        let builder = std::mem::take(&mut self.builder);
        let outcome = match builder.tree() {
            Ok(tree) => self.emit_tree(tree, line, class),
            Err(cause) => self.reject(text.error(Fault::new(0, cause))),
        };
        self.builder = builder;
        outcome
    }

    pub(super) fn emit_tree(&mut self, tree: &Tree, line: u64, class: Option<&str>) -> Result<()> {
        self.look_for_signs(tree, class.is_some(), line);
        self.account.settle(line);
        if !self.has_noticed_edits
            && let Some(notice) = notice_of_edits(tree, &self.options.views, Some(self.name))
        {
            self.has_noticed_edits = true;
            self.say(notice);
        }
        self.hand_over_identity();
        let mut tree = tree;
        if let Some(edited) = &mut self.edited {
            if self.options.views.relate.is_some() {
                let cause = format!(
                    "{} needs records of two trees, and these are single trees",
                    option("relate")
                );
                return Err(crate::Error::input(self.name, cause));
            }
            self.options.views.edit(tree, edited);
            tree = edited
                .tree()
                .map_err(|cause| crate::Error::input(self.name, cause))?;
        }
        self.trees += 1;
        self.sink.tree(
            tree,
            self.class_by_name.or(class),
            Origin {
                source: self.name,
                line,
            },
        )
    }

    fn look_for_signs(&mut self, tree: &Tree, has_class: bool, line: u64) {
        let implausible = self.format.definition().implausible;
        if self.is_guess && !implausible.is_empty() {
            self.signs.add(tree, has_class, line);
        }
        if implausible.contains(&Sign::RepeatedTip)
            && !self.options.views.ignore_labels
            && let Some(tip) = self.signs.repeated_tip(tree)
        {
            self.count(line, ContentNotice::RepeatedTip { tip: tip.into() });
        }
    }

    pub(super) fn emit_record(
        &mut self,
        mut record: Record,
        main: Option<&str>,
        line: u64,
        class: Option<&str>,
    ) -> Result<()> {
        let origin = Origin {
            source: self.name,
            line,
        };
        if self.edited.is_some() {
            let edited = record.edit(&self.options.views);
            edited.map_err(|error| crate::Error::input(origin, error.to_string()))?;
        }
        self.trees += 1;
        self.account.settle(line);
        self.hand_over_identity();
        self.sink
            .record(record, main, self.class_by_name.or(class), origin)
    }

    /// Fails with `error`, or reports that a tree was left out if the caller asked to go on.
    pub(super) fn reject(&mut self, error: SyntaxError) -> Result<()> {
        if !self.options.skip_invalid {
            return Err(error.into());
        }
        self.identity = Identity::default();
        self.account.forget_example();
        let SyntaxError {
            name,
            line,
            column,
            cause,
            ..
        } = error;
        let notice = format!("{name}:{line}:{column}: left out a tree: {cause}");
        self.sink.notice(Notice::InvalidTree(notice));
        Ok(())
    }

    /// Notes that the next example is the first `length` bytes of the rest of `text`, with any
    /// other text on its lines.
    pub(super) fn locate(&mut self, text: &Text<'_>, length: usize) {
        if self.options.locates_records {
            self.identity.extent = Some(Box::new(text.extent(length, true)));
        }
    }

    /// The same within a document, whose own markup may share a line with the example.
    pub(super) fn locate_within(&mut self, text: &Text<'_>, length: usize) {
        if self.options.locates_records {
            self.identity.extent = Some(Box::new(text.extent(length, false)));
        }
    }

    fn hand_over_identity(&mut self) {
        if self.identity != Identity::default() {
            self.sink.identity(std::mem::take(&mut self.identity));
        }
    }

    /// Skips the first `length` bytes of the rest of `text`, which the reader takes for a `kind`.
    pub(super) fn skip(&mut self, text: &mut Text<'_>, length: usize, kind: Skipped) {
        self.note_skipped(text.line(), &text.rest()[..length], kind);
        text.consume(length);
    }

    /// The same for the rest of the line.
    pub(super) fn skip_line(&mut self, text: &mut Text<'_>, kind: Skipped) {
        self.note_skipped(text.line(), first_line(text.rest()), kind);
        text.consume_line();
    }

    /// For text that is `skipped` within a line that is read.
    pub(super) fn note_skipped(&mut self, line: u64, skipped: &str, kind: Skipped) {
        if let Some(finding) = kind.finding(skipped, self.format.definition().ignores) {
            self.count(line, finding);
        }
    }

    /// Counts something on `line` that is lost or in doubt. The user hears of it at the end.
    pub(super) fn count(&mut self, line: u64, finding: ContentNotice) {
        self.account.count(line, finding, 1);
    }

    /// Tells the user something about this input.
    pub(super) fn notice(&mut self, notice: ContentNotice) {
        self.say(notice.about(self.name));
    }

    /// Gives each notice once.
    pub(super) fn say(&mut self, notice: Notice) {
        if self.noticed.len() < NOTICES_OF_ONE_INPUT && !self.noticed.contains(&notice) {
            self.noticed.push(notice.clone());
            self.sink.notice(notice);
        }
    }
}
