//! The frequent features, as a dense block of 16-bit counts.
//!
//! A frequent feature has a *place* in the block. A *tile* has its counts in 128 consecutive trees,
//! and a *band* is the tiles of all places for those trees, side by side. A row sums its terms of
//! one weight as integers, tile by tile, and multiplies by the weight once.

use multiversion::multiversion;

use super::RowFeature;

/// Trees in one tile.
const TILE: usize = 128;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Tile([u16; TILE]);

pub(super) struct Dense {
    /// For each place, in ascending order.
    features: Vec<u32>,
    /// For each place, the greatest count.
    greatest: Vec<u16>,
    /// For each run of [`TILE`] trees, a band with a tile for each place.
    tiles: Vec<Tile>,
}

impl Dense {
    pub(super) fn new(features: Vec<u32>, trees: usize) -> Self {
        Self {
            greatest: vec![0; features.len()],
            tiles: vec![Tile([0; TILE]); trees.div_ceil(TILE) * features.len()],
            features,
        }
    }

    #[inline]
    pub(super) fn place(&self, feature: u32) -> Option<u32> {
        self.features
            .binary_search(&feature)
            .ok()
            .map(|place| place as u32)
    }

    pub(super) fn features(&self) -> &[u32] {
        &self.features
    }

    #[inline]
    fn tile(&self, place: u32, tree: usize) -> usize {
        tree / TILE * self.features.len() + place as usize
    }

    #[inline]
    pub(super) fn count(&self, place: u32, tree: usize) -> u16 {
        self.tiles[self.tile(place, tree)].0[tree % TILE]
    }

    #[inline]
    pub(super) fn set(&mut self, place: u32, tree: usize, count: u16) {
        let (tile, greatest) = (self.tile(place, tree), &mut self.greatest[place as usize]);
        *greatest = count.max(*greatest);
        self.tiles[tile].0[tree % TILE] = count;
    }
}

/// A row's terms of one weight. Their products with a tree's counts are integers, so they sum exactly.
struct EqualWeights<'a> {
    weight: f64,
    terms: &'a [RowFeature],
    /// Whether no tree's sum can pass 16 bits.
    fits_16_bits: bool,
}

/// Some rows, which go through each band together while it is in the cache.
pub(super) struct DenseRows<'a> {
    dense: &'a Dense,
    rows: Vec<Vec<EqualWeights<'a>>>,
}

impl<'a> DenseRows<'a> {
    /// Each row's terms are sorted by weight.
    pub(super) fn new(dense: &'a Dense, rows: impl Iterator<Item = &'a [RowFeature]>) -> Self {
        let group = |terms: &'a [RowFeature]| {
            let bounds = terms.iter().map(|term| {
                u64::from(term.count) * u64::from(dense.greatest[term.feature as usize])
            });
            EqualWeights {
                weight: terms[0].weight,
                terms,
                fits_16_bits: bounds.sum::<u64>() <= u64::from(u16::MAX),
            }
        };
        Self {
            dense,
            rows: rows
                .map(|terms| {
                    terms
                        .chunk_by(|a, b| a.weight == b.weight)
                        .map(group)
                        .collect()
                })
                .collect(),
        }
    }

    /// Sets the columns from `from` on of the rows of `out`, which are `width` long.
    pub(super) fn fill(&self, from: usize, width: usize, out: &mut [f64]) {
        let places = self.dense.greatest.len();
        for index in from / TILE..width.div_ceil(TILE) {
            fill_band(
                &self.dense.tiles[index * places..][..places],
                &self.rows,
                index * TILE,
                width,
                out,
            );
        }
    }
}

#[multiversion(targets("x86_64+avx512bw", "x86_64+avx2"))]
fn fill_band(
    band: &[Tile],
    rows: &[Vec<EqualWeights<'_>>],
    first: usize,
    width: usize,
    out: &mut [f64],
) {
    for (groups, out) in rows.iter().zip(out.chunks_mut(width)) {
        if let Some(whole) = out[first..].first_chunk_mut() {
            fill_tile(band, groups, whole);
        } else {
            let mut values = [0.0; TILE];
            fill_tile(band, groups, &mut values);
            out[first..].copy_from_slice(&values[..width - first]);
        }
    }
}

#[inline(always)]
fn fill_tile(band: &[Tile], groups: &[EqualWeights<'_>], values: &mut [f64; TILE]) {
    if !groups.first().is_some_and(|group| group.fits_16_bits) {
        *values = [0.0; TILE];
    }
    for (
        index,
        &EqualWeights {
            weight,
            terms,
            fits_16_bits,
        },
    ) in groups.iter().enumerate()
    {
        if fits_16_bits {
            let mut sums = [0u16; TILE];
            for term in terms {
                for (sum, &count) in sums.iter_mut().zip(&band[term.feature as usize].0) {
                    *sum = sum.wrapping_add(count.wrapping_mul(term.count as u16));
                }
            }
            let both = values.iter_mut().zip(&sums);
            match index {
                0 => both.for_each(|(value, &sum)| *value = weight * f64::from(sum)),
                _ => both.for_each(|(value, &sum)| *value += weight * f64::from(sum)),
            }
        } else {
            let mut sums = [0.0; TILE];
            for term in terms {
                for (sum, &count) in sums.iter_mut().zip(&band[term.feature as usize].0) {
                    *sum += f64::from(count) * f64::from(term.count);
                }
            }
            values
                .iter_mut()
                .zip(&sums)
                .for_each(|(value, &sum)| *value += weight * sum);
        }
    }
}
