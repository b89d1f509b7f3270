//! Receives the trees that are read, and puts them into a corpus or an automaton, or hands them to
//! a callback.

use crate::Notice;
use crate::corpus::{Backlog, Identity};
use crate::read::FileNotice;
use crate::read::{ClassSpellings, Field, Sink, UnusedOptions};
use crate::store::Stored;
use crate::tree::BottomUp;
use crate::{Corpus, Error, Format, Origin, ReadOptions, Record, Result, SubtreeAutomaton, Tree};

/// What takes the content of stored files, as well as that of text.
pub(super) trait AnySink: Sink {
    fn stored(&mut self, name: &str, stored: Stored) -> Result<()>;
}

type Callback<'a> = dyn FnMut(&Corpus) -> Result<()> + 'a;

pub(super) fn hand_over(batch: &mut Corpus, each: &mut Callback<'_>) -> Result<()> {
    let full = std::mem::replace(batch, Corpus::empty(false, batch.views.clone()));
    if full.is_empty() { Ok(()) } else { each(&full) }
}

/// Where the trees that are read go.
pub(super) enum Target<'a> {
    Corpus(&'a mut Corpus),
    Automaton(&'a mut SubtreeAutomaton, Made),
    Batches(&'a mut Corpus, BatchSize, &'a mut Callback<'a>),
}

/// Who made an automaton that is being filled. One that the reader made passes on the views of a
/// stored file, as a corpus does. The caller's may be given other trees, which would lack them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Made {
    ByReader,
    ByCaller,
}

/// A batch is handed over once it has so many trees, or so many nodes.
pub(super) struct BatchSize {
    trees: usize,
    nodes: usize,
    nodes_so_far: usize,
}

impl BatchSize {
    pub(super) fn new(trees: usize, nodes: usize) -> Self {
        Self {
            trees,
            nodes,
            nodes_so_far: 0,
        }
    }

    /// Notes that `batch` has got a tree of so many `nodes`, and says whether that fills it.
    fn is_reached(&mut self, nodes: usize, batch: &Corpus) -> bool {
        self.nodes_so_far += nodes.max(1);
        let is_full = batch.len() >= self.trees || self.nodes_so_far >= self.nodes;
        if is_full {
            self.nodes_so_far = 0;
        }
        is_full
    }
}

pub(super) struct Collector<'a, 't> {
    pub target: Target<'t>,
    pub options: &'a ReadOptions,
    pub notices: &'a mut Vec<Notice>,
    pub fields: &'a mut Vec<Field>,
    pub unused: &'a mut UnusedOptions,
    /// That of the next example.
    pub identity: Option<Identity>,
    pub classes: ClassSpellings,
    pub is_empty: bool,
    /// The last trees, which the target has yet to take.
    pub backlog: Backlog,
}

fn identify_last(corpus: &mut Corpus, identity: Option<Identity>) {
    if let Some(identity) = identity {
        corpus.set_identity(corpus.len() - 1, identity);
    }
}

impl Collector<'_, '_> {
    pub(super) fn add(
        &mut self,
        tree: impl BottomUp,
        class: Option<&str>,
        origin: Origin<'_>,
    ) -> Result<()> {
        self.note_example(class, origin);
        let nodes = tree.nodes();
        let arena = match &self.target {
            Target::Corpus(corpus) | Target::Batches(corpus, ..) => &*corpus.arena,
            Target::Automaton(automaton, _) => &automaton.arena,
        };
        let waits = Backlog::suits(arena, nodes);
        if !waits || self.backlog.is_full() {
            self.clear_backlog();
        }
        let backlog = &mut self.backlog;
        match &mut self.target {
            Target::Corpus(corpus) | Target::Batches(corpus, ..) => {
                match waits {
                    true => corpus.push_later(tree, class, Some(origin), backlog)?,
                    false => corpus.push_from(tree, class, Some(origin))?,
                }
                identify_last(corpus, self.identity.take());
                self.hand_over_if_full(nodes)
            }
            Target::Automaton(automaton, _) if waits => automaton.add_later(tree, backlog),
            Target::Automaton(automaton, _) => automaton.add_nodes(tree),
        }
    }

    /// Gives the target the trees that wait. This comes before any other use of its states.
    pub(super) fn clear_backlog(&mut self) {
        match &mut self.target {
            _ if self.backlog.trees() == 0 => {}
            Target::Corpus(corpus) | Target::Batches(corpus, ..) => {
                corpus.take_backlog(&mut self.backlog)
            }
            Target::Automaton(automaton, _) => automaton.take_backlog(&mut self.backlog),
        }
    }

    /// Where the target is a batch, which has just got an example of so many `nodes`.
    fn hand_over_if_full(&mut self, nodes: usize) -> Result<()> {
        if let Target::Batches(batch, size, each) = &mut self.target
            && size.is_reached(nodes, batch)
        {
            batch.take_backlog(&mut self.backlog);
            return hand_over(batch, each);
        }
        Ok(())
    }

    fn note_example(&mut self, class: Option<&str>, origin: Origin<'_>) {
        self.is_empty = false;
        // An automaton keeps no classes.
        if let (Some(class), false) = (class, matches!(self.target, Target::Automaton(..))) {
            self.classes.add(class, origin);
        }
    }

    /// Whether the next tree is the first of a batch, which numbers its labels anew.
    pub(super) fn starts_batch(&self) -> bool {
        matches!(&self.target, Target::Batches(batch, ..) if batch.is_empty())
    }
}

impl Sink for Collector<'_, '_> {
    fn identity(&mut self, identity: Identity) {
        self.identity = Some(identity);
    }

    fn format(&mut self, format: Format) {
        self.unused.note_format(format);
        match &mut self.target {
            Target::Corpus(corpus) | Target::Batches(corpus, ..) => {
                corpus.views.note_format(format.name())
            }
            Target::Automaton(automaton, _) => {
                automaton.views = automaton.views.or(&self.options.views);
                automaton.views.note_format(format.name());
            }
        }
    }

    fn tree(&mut self, tree: &Tree, class: Option<&str>, origin: Origin<'_>) -> Result<()> {
        self.add(tree, class, origin)
    }

    fn fields(&mut self, fields: &[Field]) {
        for field in fields {
            if !self.fields.contains(field) {
                self.fields.push(field.clone());
            }
        }
    }

    fn record(
        &mut self,
        record: Record,
        main: Option<&str>,
        class: Option<&str>,
        origin: Origin<'_>,
    ) -> Result<()> {
        self.note_example(class, origin);
        self.clear_backlog();
        match &mut self.target {
            Target::Corpus(corpus) | Target::Batches(corpus, ..) => {
                corpus.push_record_from(&record, main, class, Some(origin))?;
                identify_last(corpus, self.identity.take());
                self.hand_over_if_full(record.trees.iter().map(|(_, tree)| tree.len()).sum())
            }
            Target::Automaton(automaton, _) => {
                let mut trees = record
                    .trees
                    .iter()
                    .filter(|(name, _)| main.is_none_or(|main| main == name));
                trees.try_for_each(|(_, tree)| automaton.add(tree))
            }
        }
    }

    fn notice(&mut self, notice: Notice) {
        self.notices.push(notice);
    }
}

impl AnySink for Collector<'_, '_> {
    fn stored(&mut self, name: &str, stored: Stored) -> Result<()> {
        self.clear_backlog();
        self.unused.note_views(stored.corpus.views());
        let is_tree = |name| stored.corpus.roots_of_part(name).is_ok();
        let fields = stored.corpus.parts().map(|name| Field {
            name: name.to_owned(),
            is_tree: is_tree(name),
        });
        self.fields(&Vec::from_iter(fields));
        if self.options.takes_every_tree && stored.corpus.require_main_tree().is_err() {
            let origin = Origin {
                source: name,
                line: 1,
            };
            let mut records = (0..stored.corpus.len()).map(|index| stored.corpus.record(index));
            return records.try_for_each(|record| self.record(record?, None, None, origin));
        }
        let views = &self.options.views;
        let choices = stored.corpus.views().require_choices_of(views);
        choices.map_err(|error| Error::input(name, error.to_string()))?;
        let is_edited = views.beyond(stored.corpus.views()).has_edits();
        let passes_views_on = match &self.target {
            Target::Corpus(corpus) => corpus.is_empty(),
            Target::Automaton(automaton, made) => *made == Made::ByReader && automaton.is_empty(),
            Target::Batches(..) => false,
        };
        let needed = stored.corpus.views().spelled_beyond(views);
        if !needed.is_empty() && !passes_views_on {
            self.notices.push(
                FileNotice::StoredWithViews {
                    file: name.into(),
                    views: needed,
                }
                .into(),
            );
        }
        if let (Target::Automaton(automaton, _), false) = (&mut self.target, is_edited) {
            self.is_empty = false;
            return automaton.join(stored.into_automaton()?);
        }
        if stored.is_weighted() {
            self.notices
                .push(FileNotice::StoredProduct { file: name.into() }.into());
        }
        let stored = stored.viewed(views)?;
        self.is_empty &= stored.corpus.is_empty();
        match &mut self.target {
            Target::Corpus(corpus) if corpus.is_empty() => {
                **corpus = stored.into_corpus(name)?;
                corpus.views = corpus.views.or(views);
                Ok(())
            }
            Target::Corpus(corpus) => corpus.append(&stored.into_corpus(name)?),
            Target::Automaton(automaton, _) => automaton.join(stored.into_automaton()?),
            Target::Batches(batch, _, each) => {
                hand_over(batch, each)?;
                each(&stored.into_corpus(name)?)
            }
        }
    }
}
