//! The explicit features of each tree, with their counts.

use rayon::prelude::*;

use crate::{Corpus, Error, Progress, Result};

const TREES_PER_CHUNK: usize = 256;

/// For each tree of a corpus, each (feature, count) once.
pub(crate) struct FeatureCounts {
    chunks: Vec<Chunk>,
}

/// The feature counts of some consecutive trees, as one thread made them.
#[derive(Default)]
struct Chunk {
    counts: Vec<(u32, u32)>,
    ends: Vec<usize>,
}

impl Chunk {
    fn trees(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        let starts = [0].into_iter().chain(self.ends.iter().copied());
        starts
            .zip(&self.ends)
            .map(|(start, &end)| &self.counts[start..end])
    }

    fn of(roots: &[u32], mut extract: impl FnMut(u32, &mut Vec<(u32, u32)>)) -> Self {
        let mut chunk = Self::default();
        for &root in roots {
            extract(root, &mut chunk.counts);
            chunk.ends.push(chunk.counts.len());
        }
        chunk.counts.shrink_to_fit();
        chunk
    }
}

impl FeatureCounts {
    /// `extract` appends the features of the tree at a root.
    pub(crate) fn new<Scratch: Default>(
        corpus: &Corpus,
        progress: &Progress,
        extract: impl Fn(u32, &mut Scratch, &mut Vec<(u32, u32)>) + Sync,
    ) -> Result<Self> {
        let chunk_of = |scratch: &mut Scratch, roots: &[u32]| {
            let chunk = Chunk::of(roots, |root, counts| extract(root, scratch, counts));
            progress.advance(roots.len() as u64).map(|()| chunk)
        };
        let roots = corpus.roots();
        // A task's working memory is as large as the automaton, so tasks are few.
        let chunks_per_task = roots.len() / TREES_PER_CHUNK / (4 * rayon::current_num_threads());
        let chunks = roots
            .par_chunks(TREES_PER_CHUNK)
            .with_min_len(chunks_per_task.max(1));
        Self::checked(
            chunks
                .map_init(Scratch::default, chunk_of)
                .collect::<Result<_>>()?,
        )
    }

    /// The same on one thread, for features that are numbered as they are met.
    pub(crate) fn in_turn(
        corpus: &Corpus,
        progress: &Progress,
        mut extract: impl FnMut(u32, &mut Vec<(u32, u32)>),
    ) -> Result<Self> {
        let chunk_of = |roots: &[u32]| progress.check().map(|()| Chunk::of(roots, &mut extract));
        Self::checked(
            corpus
                .roots()
                .chunks(TREES_PER_CHUNK)
                .map(chunk_of)
                .collect::<Result<_>>()?,
        )
    }

    fn checked(chunks: Vec<Chunk>) -> Result<Self> {
        if chunks.iter().map(|chunk| chunk.counts.len()).sum::<usize>() >= u32::MAX as usize {
            let limit = "the index passes the limit of 2^32 entries; split the corpus";
            return Err(Error::Limit(limit.into()));
        }
        Ok(Self { chunks })
    }

    /// Gives each feature the number that `numbers` has at its old one.
    pub(crate) fn renumber(&mut self, numbers: &[u32]) {
        for (feature, _) in self.chunks.iter_mut().flat_map(|chunk| &mut chunk.counts) {
            *feature = numbers[*feature as usize];
        }
    }

    /// The number of trees.
    pub(crate) fn len(&self) -> usize {
        self.chunks.iter().map(|chunk| chunk.ends.len()).sum()
    }

    pub(crate) fn trees(&self) -> impl Iterator<Item = &[(u32, u32)]> {
        self.chunks.iter().flat_map(Chunk::trees)
    }

    pub(crate) fn of(&self, tree: usize) -> &[(u32, u32)] {
        let (chunk, nth) = (&self.chunks[tree / TREES_PER_CHUNK], tree % TREES_PER_CHUNK);
        let start = nth.checked_sub(1).map_or(0, |before| chunk.ends[before]);
        &chunk.counts[start..chunk.ends[nth]]
    }

    /// Those of all trees, tree after tree.
    pub(crate) fn all(&self) -> impl Iterator<Item = (u32, u32)> {
        self.chunks.iter().flat_map(|chunk| &chunk.counts).copied()
    }

    /// For each of so many `features`, the number of trees that hold it.
    pub(crate) fn holders(&self, features: usize) -> Vec<u32> {
        let mut holders = vec![0; features];
        self.all()
            .for_each(|(feature, _)| holders[feature as usize] += 1);
        holders
    }
}
