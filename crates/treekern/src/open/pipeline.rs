//! Parsing on several threads while one fills the automaton, in the order of the input.

use std::ops::Range;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::collector::{AnySink, Collector};
use crate::corpus::Identity;
use crate::read::{Field, Format, InputFile, Sink};
use crate::store::Stored;
use crate::tree::{BottomUp, Dictionary, Labels, NumberedNode, NumberedTree};
use crate::{Error, Notice, Origin, Record, Result, Tree};

const NODES_PER_BATCH: usize = 1 << 13;
/// A thread that has numbered so many labels starts over, which bounds memory.
const MOST_LABELS: usize = 1 << 18;
/// How far a thread may run ahead, which bounds memory.
const BATCHES_AHEAD: usize = 32;

/// One thing that a parsing thread hands to the thread that fills the corpus.
enum Item {
    Format(Format),
    /// It has the thread's next number, and is so much of its batch's text.
    Label(Range<usize>),
    /// The thread's numbers start over.
    NewLabels,
    Tree {
        /// Among those of its batch.
        nodes: Range<usize>,
        class: Option<String>,
        line: u64,
    },
    Fields(Vec<Field>),
    Identity(Box<Identity>),
    Record {
        record: Box<Record>,
        main: Option<String>,
        class: Option<String>,
        line: u64,
    },
    Stored(Box<Stored>),
    Notice(Notice),
    End(Result<()>),
}

#[derive(Default)]
struct Batch {
    items: Vec<Item>,
    text: String,
    nodes: Vec<NumberedNode>,
}

/// A thread's sink. It numbers the labels, which spares the thread that fills the automaton.
struct Batcher {
    batch: Batch,
    labels: Labels,
    /// In nodes or their like.
    size: usize,
    sender: SyncSender<Batch>,
}

/// What is left of one thread's batch.
struct Stream {
    receiver: Receiver<Batch>,
    items: std::vec::IntoIter<Item>,
    text: String,
    nodes: Vec<NumberedNode>,
}

impl Stream {
    fn next(&mut self) -> Option<Item> {
        while self.items.len() == 0 {
            let Batch { items, text, nodes } = self.receiver.recv().ok()?;
            (self.items, self.text, self.nodes) = (items.into_iter(), text, nodes);
        }
        self.items.next()
    }
}

/// Gives `sink` what `read` finds in each of `parts`. Thread `k` reads every `threads`-th part.
pub(super) fn read_in_parallel(
    parts: &[InputFile<'_>],
    threads: usize,
    sink: &mut Collector<'_, '_>,
    read: impl Fn(&InputFile<'_>, &mut dyn AnySink) -> Result<()> + Sync,
) -> Result<()> {
    std::thread::scope(|scope| {
        let mut streams = Vec::new();
        for first in 0..threads.min(parts.len()) {
            let (sender, receiver) = sync_channel(BATCHES_AHEAD);
            let mut batcher = Batcher {
                batch: Batch::default(),
                labels: Labels::default(),
                size: 0,
                sender,
            };
            let read = &read;
            let work = move || {
                for part in parts.iter().skip(first).step_by(threads) {
                    let outcome = read(part, &mut batcher);
                    batcher.push(Item::End(outcome), 1)?;
                }
                batcher.flush()
            };
            let spawned = std::thread::Builder::new().spawn_scoped(scope, work);
            spawned.map_err(|cause| Error::io("a new thread", cause))?;
            streams.push(Stream {
                receiver,
                items: Vec::new().into_iter(),
                text: String::new(),
                nodes: Vec::new(),
            });
        }
        let mut dictionaries = Vec::from_iter(streams.iter().map(|_| Dictionary::default()));
        for (index, part) in parts.iter().enumerate() {
            let thread = index % threads;
            take_part(
                &part.name,
                &mut streams[thread],
                thread,
                &mut dictionaries,
                sink,
            )?;
        }
        Ok(())
    })
}

fn take_part(
    source: &str,
    stream: &mut Stream,
    thread: usize,
    dictionaries: &mut [Dictionary],
    sink: &mut Collector<'_, '_>,
) -> Result<()> {
    while let Some(item) = stream.next() {
        // A stored file may take the automaton's place.
        if sink.starts_batch() || matches!(item, Item::Stored(_)) {
            dictionaries
                .iter_mut()
                .for_each(Dictionary::forget_translations);
        }
        let dictionary = &mut dictionaries[thread];
        match item {
            Item::Format(format) => sink.format(format),
            Item::Label(span) => dictionary.push(&stream.text[span]),
            Item::NewLabels => *dictionary = Dictionary::default(),
            Item::Tree { nodes, class, line } => {
                let nodes = &stream.nodes[nodes];
                sink.add(
                    NumberedTree { nodes, dictionary },
                    class.as_deref(),
                    Origin { source, line },
                )?;
            }
            Item::Fields(fields) => sink.fields(&fields),
            Item::Identity(identity) => sink.identity(*identity),
            Item::Record {
                record,
                main,
                class,
                line,
            } => sink.record(
                *record,
                main.as_deref(),
                class.as_deref(),
                Origin { source, line },
            )?,
            Item::Stored(stored) => sink.stored(source, *stored)?,
            Item::Notice(notice) => sink.notice(notice),
            Item::End(outcome) => return outcome,
        }
    }
    Ok(())
}

impl Batcher {
    fn push(&mut self, item: Item, nodes: usize) -> Result<()> {
        self.batch.items.push(item);
        self.size += nodes;
        if self.size >= NODES_PER_BATCH {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Fails once the receiving thread has stopped at an error of its own.
    fn flush(&mut self) -> Result<()> {
        self.size = 0;
        let next = Batch {
            items: Vec::with_capacity(self.batch.items.len()),
            text: String::new(),
            nodes: Vec::with_capacity(NODES_PER_BATCH + NODES_PER_BATCH / 8),
        };
        self.sender
            .send(std::mem::replace(&mut self.batch, next))
            .map_err(|_| Error::Cancelled)
    }
}

impl Sink for Batcher {
    fn format(&mut self, format: Format) {
        self.batch.items.push(Item::Format(format));
    }

    fn tree(&mut self, mut tree: &Tree, class: Option<&str>, origin: Origin<'_>) -> Result<()> {
        let Self { batch, labels, .. } = self;
        if labels.len() > MOST_LABELS {
            *labels = Labels::default();
            batch.items.push(Item::NewLabels);
        }
        let (first, known) = (batch.nodes.len(), labels.len() as u32);
        batch
            .nodes
            .extend((0..tree.len()).map(|node| tree.node(node, labels)));
        for label in known..labels.len() as u32 {
            let start = batch.text.len();
            batch.text.push_str(labels.name(label));
            batch.items.push(Item::Label(start..batch.text.len()));
        }
        let item = Item::Tree {
            nodes: first..batch.nodes.len(),
            class: class.map(str::to_owned),
            line: origin.line,
        };
        self.push(item, tree.len() + 1)
    }

    fn identity(&mut self, identity: Identity) {
        self.batch.items.push(Item::Identity(Box::new(identity)));
    }

    fn fields(&mut self, fields: &[Field]) {
        self.batch.items.push(Item::Fields(fields.to_vec()));
    }

    fn record(
        &mut self,
        record: Record,
        main: Option<&str>,
        class: Option<&str>,
        origin: Origin<'_>,
    ) -> Result<()> {
        let nodes: usize = record.trees.iter().map(|(_, tree)| tree.len()).sum();
        let (main, class) = (main.map(str::to_owned), class.map(str::to_owned));
        self.push(
            Item::Record {
                record: Box::new(record),
                main,
                class,
                line: origin.line,
            },
            nodes + 1,
        )
    }

    fn notice(&mut self, notice: Notice) {
        self.batch.items.push(Item::Notice(notice));
    }
}

impl AnySink for Batcher {
    fn stored(&mut self, _: &str, stored: Stored) -> Result<()> {
        self.push(Item::Stored(Box::new(stored)), NODES_PER_BATCH)
    }
}
