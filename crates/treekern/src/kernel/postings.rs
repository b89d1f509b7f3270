//! Rows of `Φ·W·Φᵀ`, for kernels with explicit features.
//!
//! A rare feature has a list of the trees that hold it. The few frequent ones carry most of the
//! work, and are dense columns of small integers that vector instructions sum. Both parts add in
//! an order that does not depend on which tree is the row, so the result is symmetric to the bit.

use hashbrown::HashMap;
use multiversion::multiversion;
use rayon::prelude::*;

use crate::automaton::{Dag, DagLoader};
use crate::{Corpus, Error, Progress, Result};

/// Trees in one tile of the dense block.
const TILE: usize = 128;
const TREES_PER_TASK: usize = 256;

/// A feature of the row's tree.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub feature: u32,
    pub count: u32,
    pub weight: f64,
}

#[derive(Clone, Copy, Default)]
struct Posting {
    tree: u32,
    count: u32,
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Tile([u16; TILE]);

pub(super) struct Postings {
    starts: Vec<u32>,
    postings: Vec<Posting>,
    /// For each frequent feature, its place in a band and its greatest count.
    frequent: HashMap<u32, (u32, u16)>,
    /// A band of tiles, one for each frequent feature, for each run of [`TILE`] trees.
    tiles: Vec<Tile>,
}

/// The (feature, count) of some consecutive trees.
#[derive(Default)]
struct Chunk {
    counts: Vec<(u32, u32)>,
    ends: Vec<usize>,
}

/// The row's frequent features of one weight. Their products with a tree's counts are integers, so
/// they sum exactly.
struct Class {
    weight: f64,
    /// (place in a band, count)
    terms: Vec<(u32, u32)>,
    /// No tree's sum is above this.
    bound: u64,
}

impl Postings {
    /// `extract` appends each (feature, count) of a tree once.
    pub(super) fn new<Scratch: Default>(
        corpus: &Corpus,
        features: usize,
        progress: &Progress,
        extract: impl Fn(&Dag<'_>, &mut Scratch, &mut Vec<(u32, u32)>) + Sync,
    ) -> Result<Self> {
        let roots = corpus.roots();
        let chunk_of = |loader: &mut DagLoader, roots: &[u32]| {
            let (mut chunk, mut dag) = (Chunk::default(), Dag::new(&corpus.arena));
            let mut scratch = Scratch::default();
            for &root in roots {
                loader.load(&[root], &mut dag);
                extract(&dag, &mut scratch, &mut chunk.counts);
                chunk.ends.push(chunk.counts.len());
            }
            chunk.counts.shrink_to_fit();
            progress.advance(roots.len() as u64).map(|()| chunk)
        };
        let chunks = roots.par_chunks(TREES_PER_TASK).map_init(DagLoader::default, chunk_of);
        Self::transpose(chunks.collect::<Result<_>>()?, corpus.len(), features)
    }

    fn transpose(chunks: Vec<Chunk>, trees: usize, features: usize) -> Result<Self> {
        if chunks.iter().map(|chunk| chunk.counts.len()).sum::<usize>() >= u32::MAX as usize {
            return Err(Error::Limit(
                "the index passes the limit of 2^32 entries; split the corpus".into(),
            ));
        }
        let mut starts = vec![0u32; features + 2];
        let mut too_large = Vec::new();
        for &(feature, count) in chunks.iter().flat_map(|chunk| &chunk.counts) {
            starts[feature as usize + 2] += 1;
            too_large.extend((count > u32::from(u16::MAX)).then_some(feature));
        }
        // A dense column pays sooner while the block stays in the cache.
        let least_holders = (trees / if trees <= 1 << 16 { 32 } else { 8 }).max(8) as u32;
        let mut frequent = HashMap::new();
        let mut is_frequent = vec![false; features];
        for feature in 0..features {
            if starts[feature + 2] >= least_holders && !too_large.contains(&(feature as u32)) {
                frequent.insert(feature as u32, (frequent.len() as u32, 0));
                (is_frequent[feature], starts[feature + 2]) = (true, 0);
            }
            starts[feature + 2] += starts[feature + 1];
        }
        let mut postings = vec![Posting::default(); starts[features + 1] as usize];
        let band = frequent.len();
        let mut tiles = vec![Tile([0; TILE]); trees.div_ceil(TILE) * band];
        let mut tree = 0;
        for Chunk { counts, ends } in chunks {
            let mut start = 0;
            for end in ends {
                for &(feature, count) in &counts[start..end] {
                    if !is_frequent[feature as usize] {
                        // Each list's cursor ends up as the start of the next.
                        let cursor = &mut starts[feature as usize + 1];
                        postings[*cursor as usize] = Posting { tree: tree as u32, count };
                        *cursor += 1;
                    } else if let Some((place, greatest)) = frequent.get_mut(&feature) {
                        tiles[tree / TILE * band + *place as usize].0[tree % TILE] = count as u16;
                        *greatest = (count as u16).max(*greatest);
                    }
                }
                (start, tree) = (end, tree + 1);
            }
        }
        Ok(Self { starts, postings, frequent, tiles })
    }

    /// Sets `out[from..]` to the kernel between the tree of `terms` and each tree.
    pub(super) fn fill(&self, terms: &mut Vec<Term>, from: usize, out: &mut [f64]) {
        let mut classes: Vec<Class> = Vec::new();
        terms.retain(|term| {
            let is_rare = !self.list(term.feature).is_empty();
            if let Some(&(place, greatest)) =
                (!is_rare).then(|| self.frequent.get(&term.feature)).flatten()
            {
                let at = classes.partition_point(|class| class.weight < term.weight);
                if classes.get(at).is_none_or(|class| class.weight != term.weight) {
                    classes.insert(at, Class { weight: term.weight, terms: Vec::new(), bound: 0 });
                }
                classes[at].terms.push((place, term.count));
                classes[at].bound += u64::from(term.count) * u64::from(greatest);
            }
            is_rare
        });
        let (first_tile, band) = (from / TILE, self.frequent.len());
        fill_dense(&self.tiles[first_tile * band..], band, &classes, &mut out[first_tile * TILE..]);
        terms.sort_unstable_by_key(|term| term.feature);
        for term in terms {
            let list = self.list(term.feature);
            let skipped = if from == 0 {
                0
            } else {
                list.partition_point(|posting| (posting.tree as usize) < from)
            };
            let count = f64::from(term.count);
            for posting in &list[skipped..] {
                out[posting.tree as usize] += term.weight * (count * f64::from(posting.count));
            }
        }
    }

    #[inline]
    fn list(&self, feature: u32) -> &[Posting] {
        &self.postings
            [self.starts[feature as usize] as usize..self.starts[feature as usize + 1] as usize]
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn fill_dense(tiles: &[Tile], band: usize, classes: &[Class], out: &mut [f64]) {
    for (index, out) in out.chunks_mut(TILE).enumerate() {
        let tiles = &tiles[index * band..][..band];
        let mut values = [0.0; TILE];
        for class in classes {
            if class.bound <= u64::from(u16::MAX) {
                let mut sums = [0u16; TILE];
                for &(place, count) in &class.terms {
                    for (sum, &other) in sums.iter_mut().zip(&tiles[place as usize].0) {
                        *sum = sum.wrapping_add(other.wrapping_mul(count as u16));
                    }
                }
                values
                    .iter_mut()
                    .zip(&sums)
                    .for_each(|(value, &sum)| *value += class.weight * f64::from(sum));
            } else {
                let mut sums = [0.0; TILE];
                for &(place, count) in &class.terms {
                    for (sum, &other) in sums.iter_mut().zip(&tiles[place as usize].0) {
                        *sum += f64::from(other) * f64::from(count);
                    }
                }
                values.iter_mut().zip(&sums).for_each(|(value, &sum)| *value += class.weight * sum);
            }
        }
        match <&mut [f64; TILE]>::try_from(&mut *out) {
            Ok(whole) => *whole = values,
            Err(_) => out.iter_mut().zip(&values).for_each(|(out, &value)| *out = value),
        }
    }
}
