//! From each tree's features to each feature's trees.

use rayon::prelude::*;

use super::dense::Dense;
use super::own_rows::OwnRows;
use super::{Posting, Postings};
use crate::automaton::NONE;
use crate::{Corpus, Error, Progress, Result};

const TREES_PER_TASK: usize = 256;
/// Up to this many trees, the dense block stays in the cache, and the rows are kept.
const FEW_TREES: usize = 1 << 16;

/// The (feature, count) of some consecutive trees.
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
}

impl Postings {
    /// `extract` appends each (feature, count) of the tree at a root once. `weights` has one for each
    /// feature.
    pub(in crate::kernel) fn new<Scratch: Default>(
        corpus: &Corpus,
        features: usize,
        progress: &Progress,
        extract: impl Fn(u32, &mut Scratch, &mut Vec<(u32, u32)>) + Sync,
        weights: impl FnOnce() -> Vec<f64> + Send,
    ) -> Result<Self> {
        let chunk_of = |scratch: &mut Scratch, roots: &[u32]| {
            let mut chunk = Chunk::default();
            for &root in roots {
                extract(root, scratch, &mut chunk.counts);
                chunk.ends.push(chunk.counts.len());
            }
            chunk.counts.shrink_to_fit();
            progress.advance(roots.len() as u64).map(|()| chunk)
        };
        let roots = corpus.roots();
        let chunks: Vec<Chunk> = roots
            .par_chunks(TREES_PER_TASK)
            .map_init(Scratch::default, chunk_of)
            .collect::<Result<_>>()?;
        if chunks.iter().map(|chunk| chunk.counts.len()).sum::<usize>() >= u32::MAX as usize {
            return Err(Error::Limit(
                "the index passes the limit of 2^32 entries; split the corpus".into(),
            ));
        }
        let transpose = || Self::transpose(&chunks, corpus.len(), features);
        if corpus.len() > FEW_TREES {
            return Ok(transpose());
        }
        let (mut postings, weights) = rayon::join(transpose, weights);
        drop(chunks);
        postings.own_rows = Some(OwnRows::new(&postings, &weights));
        Ok(postings)
    }

    fn transpose(chunks: &[Chunk], trees: usize, features: usize) -> Self {
        let mut starts = vec![0u32; features + 2];
        let mut too_large = hashbrown::HashSet::new();
        for &(feature, count) in chunks.iter().flat_map(|chunk| &chunk.counts) {
            starts[feature as usize + 2] += 1;
            if count > u32::from(u16::MAX) {
                too_large.insert(feature as usize);
            }
        }
        let least_holders = (trees / if trees <= FEW_TREES { 16 } else { 8 }).max(8) as u32;
        let (mut frequent, mut places) = (Vec::new(), vec![NONE; features]);
        for feature in 0..features {
            if starts[feature + 2] >= least_holders && !too_large.contains(&feature) {
                (places[feature], starts[feature + 2]) = (frequent.len() as u32, 0);
                frequent.push(feature as u32);
            }
            starts[feature + 2] += starts[feature + 1];
        }
        let mut postings = vec![Posting::default(); starts[features + 1] as usize];
        let mut dense = Dense::new(frequent, trees);
        for (tree, counts) in chunks.iter().flat_map(Chunk::trees).enumerate() {
            for &(feature, count) in counts {
                if places[feature as usize] != NONE {
                    dense.set(places[feature as usize], tree, count as u16);
                } else {
                    // Each list's cursor ends up as the start of the next.
                    let cursor = &mut starts[feature as usize + 1];
                    postings[*cursor as usize] = Posting {
                        tree: tree as u32,
                        count: count as i32,
                    };
                    *cursor += 1;
                }
            }
        }
        Self {
            trees,
            starts,
            postings,
            dense,
            own_rows: None,
        }
    }
}
