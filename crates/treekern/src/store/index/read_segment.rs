//! Looking up states, lists and trees in a segment, by reading only their pages.

use std::sync::Arc;

use hashbrown::HashMap;

use super::list::{self, List};
use super::pages::{PageCache, Pages};
use super::segment::{BLOCK, Section, Segment, TREE_BYTES, hash_of_key, hash_of_label, probes};
use crate::base::limits::TREE_NODES;
use crate::corpus::{Arena, NONE};
use crate::kernel::Norms;
use crate::store::envelope::{Damage, Decoder, INCONSISTENT};
use crate::store::identities::decode_identity;
use crate::{Corpus, Origin, Progress, Result};

/// The states of another automaton that some tree of a segment holds, each with its list there.
pub(crate) type Found = Vec<(usize, List)>;

pub(crate) struct SegmentReader<'a> {
    segment: &'a Segment,
    pages: &'a Pages,
    cache: PageCache<'a>,
    /// That of the state that was read last.
    record: Record,
}

#[derive(Default)]
struct Record {
    label: u32,
    children: Vec<u32>,
    first_parent: u32,
    list: List,
}

impl Record {
    fn decode(
        &mut self,
        input: &mut Decoder<'_>,
        state: usize,
        segment: &Segment,
    ) -> Result<(), Damage> {
        self.label = input.below(NONE as usize)? as u32;
        self.children.clear();
        for _ in 0..input.count()? {
            let distance = input.below(state)?;
            self.children.push((state - 1 - distance) as u32);
        }
        self.first_parent = match input.below(segment.states - state)? {
            0 => NONE,
            distance => (state + distance) as u32,
        };
        self.list = List::decode(input, segment.trees)?;
        Ok(())
    }
}

fn number_at<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|byte| bytes[at + byte])
}

impl<'a> SegmentReader<'a> {
    pub(super) fn new(segment: &'a Segment, pages: &'a Pages) -> Self {
        Self {
            segment,
            pages,
            cache: PageCache::new(pages),
            record: Record::default(),
        }
    }

    fn read(&mut self, section: Section, start: u64, length: u64) -> Result<&[u8]> {
        let span = self.segment.section(section).part(start, length);
        self.cache
            .read(span.map_err(|damage| self.pages.damaged(damage))?)
    }

    /// Where item number `item` starts, and its length.
    fn bounds(&mut self, offsets: Section, item: usize) -> Result<(u64, u64)> {
        let both = self.read(offsets, 8 * item as u64, 16)?;
        let [start, end] = [0, 8].map(|at| u64::from_le_bytes(number_at(both, at)));
        Ok((start, end.wrapping_sub(start)))
    }

    fn text(&mut self, offsets: Section, texts: Section, id: u32) -> Result<&str> {
        let (pages, (start, length)) = (self.pages, self.bounds(offsets, id as usize)?);
        str::from_utf8(self.read(texts, start, length)?).map_err(|_| pages.damaged(INCONSISTENT))
    }

    fn label(&mut self, label: u32) -> Result<&str> {
        self.text(Section::LabelOffsets, Section::Labels, label)
    }

    fn name(&mut self, id: u32) -> Result<Option<String>> {
        let name = (id != NONE).then(|| self.text(Section::NameOffsets, Section::Names, id));
        Ok(name.transpose()?.map(String::from))
    }

    /// Reads the records of the block of `last`, up to its own, and shows each to `each`.
    fn records_up_to(
        &mut self,
        last: u32,
        mut each: impl FnMut(&mut Record) -> Result<()>,
    ) -> Result<()> {
        let (segment, pages, last) = (self.segment, self.pages, last as usize);
        if last >= segment.states {
            return Err(pages.damaged(INCONSISTENT));
        }
        let (start, length) = self.bounds(Section::BlockOffsets, last / BLOCK)?;
        let span = segment.section(Section::Blocks).part(start, length);
        let mut input = Decoder::new(
            self.cache
                .read(span.map_err(|damage| pages.damaged(damage))?)?,
        );
        (last / BLOCK * BLOCK..=last).try_for_each(|state| {
            self.record
                .decode(&mut input, state, segment)
                .map_err(|damage| pages.damaged(damage))?;
            each(&mut self.record)
        })
    }

    fn record(&mut self, state: u32) -> Result<&Record> {
        self.records_up_to(state, |_| Ok(()))?;
        Ok(&self.record)
    }

    /// The item of `table` that has `hash` and that `is_it` accepts, or [`NONE`].
    fn look_up(
        &mut self,
        table: Section,
        hash: u32,
        is_it: impl Fn(&mut Self, u32) -> Result<bool>,
    ) -> Result<u32> {
        for slot in probes(hash, self.segment.section(table).length / 8) {
            let slot = self.read(table, 8 * slot, 8)?;
            match [0, 4].map(|at| u32::from_le_bytes(number_at(slot, at))) {
                [_, 0] => break,
                [own, number] if own == hash && is_it(self, number - 1)? => return Ok(number - 1),
                _ => {}
            }
        }
        Ok(NONE)
    }

    /// δ, or [`NONE`]. `first` is the first parent of the youngest child, if there are children.
    /// The record of a state that is found is the last one read.
    fn find(&mut self, label: u32, children: &[u32], first: Option<u32>) -> Result<u32> {
        let has_key = |reader: &mut Self, state| {
            reader
                .record(state)
                .map(|record| record.label == label && record.children == children)
        };
        match first {
            Some(NONE) => Ok(NONE),
            Some(first) if has_key(self, first)? => Ok(first),
            _ => self.look_up(Section::StateTable, hash_of_key(label, children), has_key),
        }
    }

    pub(crate) fn find_all(&mut self, arena: &Arena, progress: &Progress) -> Result<Found> {
        let mut found = Vec::new();
        self.for_each_image(arena, progress, |state, _, list| {
            found.extend((list.holders > 0).then_some((state, list)));
        })?;
        Ok(found)
    }

    /// Whether some tree has the subtree at `root` of `arena`.
    pub(crate) fn has_subtree(&mut self, arena: &Arena, root: u32) -> Result<bool> {
        let (mut has_it, tree_states) = (false, self.segment.tree_states);
        self.for_each_image(arena, &Progress::current(), |state, image, _| {
            has_it |= state == root as usize && (image as usize) < tree_states;
        })?;
        Ok(has_it)
    }

    /// The paper's φ: gives `each` every state of `arena` that is here too, its number here, and
    /// its list.
    fn for_each_image(
        &mut self,
        arena: &Arena,
        progress: &Progress,
        mut each: impl FnMut(usize, u32, List),
    ) -> Result<()> {
        let mut labels = Vec::with_capacity(arena.labels.len());
        for name in (0..arena.labels.len() as u32).map(|label| arena.labels.name(label)) {
            let is_it = |reader: &mut Self, label| Ok(reader.label(label)? == name);
            labels.push(self.look_up(Section::LabelTable, hash_of_label(name), is_it)?);
        }
        // For each state of `arena`, its state here and that one's first parent.
        let (mut images, mut key) = (vec![(NONE, NONE); arena.len()], Vec::new());
        for state in 0..arena.len() {
            let children = arena
                .children(state as u32)
                .iter()
                .map(|&child| images[child as usize]);
            let (label, youngest) = (
                labels[arena.label(state as u32) as usize],
                children.clone().max(),
            );
            if label == NONE || youngest.is_some_and(|(child, _)| child == NONE) {
                continue;
            }
            progress.check()?;
            key.clear();
            key.extend(children.map(|(child, _)| child));
            if arena.unordered {
                key.sort_unstable();
            }
            let image = self.find(label, &key, youngest.map(|(_, first_parent)| first_parent))?;
            if image != NONE {
                images[state] = (image, self.record.first_parent);
                each(state, image, self.record.list);
            }
        }
        Ok(())
    }

    /// Gives `take` the item of `per_tree` and the count of each tree in `list`, and perhaps of
    /// others with the count 0.
    #[inline(always)]
    pub(crate) fn for_each_holder<T>(
        &mut self,
        list: &List,
        per_tree: &mut [T],
        take: impl FnMut(&mut T, u32),
    ) -> Result<()> {
        let pages = self.pages;
        let bytes = match list.inline() {
            Some(bytes) => bytes,
            None => self.read(Section::LongLists, list.offset, list.bytes as u64)?,
        };
        list::for_each(bytes, list.is_dense, per_tree, take).map_err(|damage| pages.damaged(damage))
    }

    /// Each tree's kernel with itself, before any idf.
    pub(crate) fn own_kernels(&self) -> Result<Vec<f64>> {
        self.pages.column(
            self.segment.section(Section::OwnKernels),
            f64::from_le_bytes,
        )
    }

    /// Each tree's norms, if the segment lists a bound.
    pub(crate) fn norms(&self) -> Result<Vec<Norms>> {
        let reals = self
            .pages
            .column(self.segment.section(Section::Norms), f64::from_le_bytes)?;
        let norms = |&[own, scale, remainder]: &[f64; 3]| Norms {
            own,
            scale,
            remainder,
        };
        Ok(reals.as_chunks().0.iter().map(norms).collect())
    }

    /// Appends tree number `tree` to `corpus`, where `import` gives a state here its state.
    fn push_with(
        &mut self,
        tree: usize,
        corpus: &mut Corpus,
        import: impl FnOnce(&mut Self, u32, &mut Arena) -> Result<u32>,
    ) -> Result<()> {
        let bytes = self.read(
            Section::Trees,
            (tree * TREE_BYTES) as u64,
            TREE_BYTES as u64,
        )?;
        let [root, class, source] = [0, 4, 8].map(|at| u32::from_le_bytes(number_at(bytes, at)));
        let line = u64::from_le_bytes(number_at(bytes, 12));
        let root = match root {
            NONE => NONE,
            _ if root as usize >= self.segment.tree_states => {
                return Err(self.pages.damaged(INCONSISTENT));
            }
            _ => import(self, root, Arc::make_mut(&mut corpus.arena))?,
        };
        let (class, source) = (self.name(class)?, self.name(source)?);
        let origin = source.as_deref().map(|source| Origin { source, line });
        corpus.push_root(root, class.as_deref(), origin)?;
        if self.segment.section(Section::Identities).length > 0 {
            let (pages, (start, length)) =
                (self.pages, self.bounds(Section::IdentityOffsets, tree)?);
            let input = &mut Decoder::new(self.read(Section::Identities, start, length)?);
            let identity = decode_identity(input).map_err(|damage| pages.damaged(damage))?;
            corpus.set_identity(corpus.len() - 1, identity);
        }
        Ok(())
    }

    /// Appends one tree to `corpus`, reading only its own states.
    pub(super) fn push_tree(&mut self, tree: usize, corpus: &mut Corpus) -> Result<()> {
        self.push_with(tree, corpus, |reader, root, arena| {
            let (mut images, mut pending) = (HashMap::new(), vec![root]);
            while let Some(&state) = pending.last() {
                let record = reader.record(state)?;
                let waiting = pending.len();
                pending.extend(
                    record
                        .children
                        .iter()
                        .filter(|&child| !images.contains_key(child)),
                );
                if pending.len() == waiting {
                    let mut key = Vec::from_iter(record.children.iter().map(|child| images[child]));
                    let label = record.label;
                    let label = arena.labels.intern(reader.label(label)?);
                    arena.make_room(key.len() + 1)?;
                    images.insert(state, arena.intern(label, &mut key));
                    pending.pop();
                }
            }
            Ok(images[&root])
        })
    }

    /// Appends all trees to `corpus`.
    pub(super) fn push_all(&mut self, corpus: &mut Corpus, progress: &Progress) -> Result<()> {
        let (arena, pages) = (Arc::make_mut(&mut corpus.arena), self.pages);
        let labels = (self.segment.section(Section::LabelOffsets).length / 8).saturating_sub(1);
        let labels = (0..labels as u32).map(|label| Ok(arena.labels.intern(self.label(label)?)));
        let labels: Vec<u32> = labels.collect::<Result<_>>()?;
        let mut images = Vec::new();
        while images.len() < self.segment.tree_states {
            progress.check()?;
            let last = self.segment.tree_states.min(images.len() + BLOCK) - 1;
            self.records_up_to(
                last as u32,
                |Record {
                     label, children, ..
                 }| {
                    let label = labels
                        .get(*label as usize)
                        .ok_or_else(|| pages.damaged(INCONSISTENT))?;
                    children
                        .iter_mut()
                        .for_each(|child| *child = images[*child as usize]);
                    arena.make_room(children.len() + 1)?;
                    images.push(arena.intern(*label, children));
                    Ok(())
                },
            )?;
        }
        let image = |_: &mut Self, root: u32, _: &mut Arena| Ok(images[root as usize]);
        (0..self.segment.trees).try_for_each(|tree| self.push_with(tree, corpus, image))
    }
}

/// A few states can stand for a tree of any size.
pub(super) fn within_limits(corpus: Corpus, pages: &Pages) -> Result<Corpus> {
    match corpus
        .arena
        .sizes()
        .into_iter()
        .any(|size| size as usize > TREE_NODES)
    {
        true => Err(pages.damaged(Damage("a tree in it passes the limit on nodes"))),
        false => Ok(corpus),
    }
}
