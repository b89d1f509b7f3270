//! Parsing on several threads while one fills the automaton, in the order of the input.

use std::sync::mpsc::{SyncSender, sync_channel};

use super::Format;
use super::feed::{Field, Sink};
use super::source::part::Part;
use crate::store::Stored;
use crate::{Error, Origin, Record, Result, Tree};

const NODES_PER_BATCH: usize = 1 << 12;
/// How far a thread may run ahead, which bounds memory.
const BATCHES_AHEAD: usize = 32;

enum Item {
    Format(Format),
    Tree {
        tree: Tree,
        class: Option<String>,
        line: u64,
    },
    Fields(Vec<Field>),
    Record {
        record: Box<Record>,
        main: Option<String>,
        class: Option<String>,
        line: u64,
    },
    Stored(Stored),
    Notice(String),
    End(Result<()>),
}

struct Batcher {
    batch: Vec<Item>,
    nodes: usize,
    sender: SyncSender<Vec<Item>>,
}

/// Gives `sink` what `read` finds in each of `parts`. Thread `k` reads every `threads`-th part.
pub(super) fn read_in_parallel(
    parts: &[Part<'_>],
    threads: usize,
    sink: &mut dyn Sink,
    read: impl Fn(&Part<'_>, &mut dyn Sink) -> Result<()> + Sync,
) -> Result<()> {
    std::thread::scope(|scope| {
        let mut streams = Vec::new();
        for first in 0..threads.min(parts.len()) {
            let (sender, receiver) = sync_channel(BATCHES_AHEAD);
            let mut batcher = Batcher {
                batch: Vec::new(),
                nodes: 0,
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
            streams.push(receiver.into_iter().flatten());
        }
        for (index, part) in parts.iter().enumerate() {
            for item in &mut streams[index % threads] {
                match item {
                    Item::Format(format) => sink.format(format),
                    Item::Tree { tree, class, line } => {
                        sink.tree(
                            &tree,
                            class.as_deref(),
                            Origin {
                                source: &part.name,
                                line,
                            },
                        )?;
                    }
                    Item::Fields(fields) => sink.fields(&fields),
                    Item::Record {
                        record,
                        main,
                        class,
                        line,
                    } => {
                        let origin = Origin {
                            source: &part.name,
                            line,
                        };
                        sink.record(*record, main.as_deref(), class.as_deref(), origin)?;
                    }
                    Item::Stored(stored) => sink.stored(&part.name, stored)?,
                    Item::Notice(notice) => sink.notice(notice),
                    Item::End(outcome) => {
                        outcome?;
                        break;
                    }
                }
            }
        }
        Ok(())
    })
}

impl Batcher {
    fn push(&mut self, item: Item, nodes: usize) -> Result<()> {
        self.batch.push(item);
        self.nodes += nodes;
        if self.nodes >= NODES_PER_BATCH {
            self.flush()
        } else {
            Ok(())
        }
    }

    /// Fails once the receiving thread has stopped at an error of its own.
    fn flush(&mut self) -> Result<()> {
        self.nodes = 0;
        self.sender
            .send(std::mem::take(&mut self.batch))
            .map_err(|_| Error::Cancelled)
    }
}

impl Sink for Batcher {
    fn format(&mut self, format: Format) {
        self.batch.push(Item::Format(format));
    }

    fn tree(&mut self, tree: &Tree, class: Option<&str>, origin: Origin<'_>) -> Result<()> {
        let item = Item::Tree {
            tree: tree.clone(),
            class: class.map(str::to_owned),
            line: origin.line,
        };
        self.push(item, tree.len() + 1)
    }

    fn fields(&mut self, fields: &[Field]) {
        self.batch.push(Item::Fields(fields.to_vec()));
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

    fn stored(&mut self, _: &str, stored: Stored) -> Result<()> {
        self.push(Item::Stored(stored), NODES_PER_BATCH)
    }

    fn notice(&mut self, notice: String) {
        self.batch.push(Item::Notice(notice));
    }
}
