//! Features that a tree has or lacks, as bits. What two trees share is an AND and a count of ones.
//!
//! A *word* has the bits of 64 features. A *band* has the words of 32 consecutive trees, with the same
//! word of each side by side, so that vector instructions take several trees at once.

use multiversion::multiversion;

const BAND: usize = 32;
/// So many words are counted between two writes of the sums.
const STEP: usize = 4;

pub(super) struct Bits {
    trees: usize,
    /// Of one tree.
    words: usize,
    bands: Vec<[u64; BAND]>,
}

impl Bits {
    pub(super) fn new(trees: usize, features: usize) -> Self {
        let words = features.div_ceil(64).next_multiple_of(STEP);
        let bands = vec![[0; BAND]; trees.div_ceil(BAND) * words];
        Self {
            trees,
            words,
            bands,
        }
    }

    /// The words of a tree that has no feature.
    pub(super) fn blank(&self) -> Vec<u64> {
        vec![0; self.words]
    }

    pub(super) fn set(&mut self, tree: usize, words: &[u64]) {
        let band = &mut self.bands[tree / BAND * self.words..];
        for (lanes, &word) in band.iter_mut().zip(words) {
            lanes[tree % BAND] = word;
        }
    }

    pub(super) fn of(&self, tree: usize) -> Vec<u64> {
        let band = &self.bands[tree / BAND * self.words..][..self.words];
        band.iter().map(|lanes| lanes[tree % BAND]).collect()
    }

    /// Adds to each row of `out` what the words of that row share with each tree from `from` on.
    pub(super) fn add_shared(&self, rows: &[Vec<u64>], from: usize, out: &mut [f64]) {
        if self.words > 0 {
            add_shared(self, rows, from, out);
        }
    }
}

#[multiversion(targets("x86_64+avx512vpopcntdq+avx512vl", "x86_64+avx2", "x86_64+popcnt"))]
fn add_shared(bits: &Bits, rows: &[Vec<u64>], from: usize, out: &mut [f64]) {
    let bands = bits.bands.chunks(bits.words).enumerate();
    for (number, band) in bands.skip(from / BAND) {
        for (row, out) in rows.iter().zip(out.chunks_mut(bits.trees)) {
            let mut shared = [0u64; BAND];
            let (words, lanes) = (row.as_chunks::<STEP>().0, band.as_chunks::<STEP>().0);
            for (words, lanes) in words.iter().zip(lanes) {
                for (tree, shared) in shared.iter_mut().enumerate() {
                    let ones = |nth: usize| u64::from((words[nth] & lanes[nth][tree]).count_ones());
                    *shared += (0..STEP).map(ones).sum::<u64>();
                }
            }
            for (value, &shared) in out[number * BAND..].iter_mut().zip(&shared) {
                // A tree has fewer than 2^31 nodes, and a signed number converts in one instruction.
                *value += f64::from(shared as i32);
            }
        }
    }
}
