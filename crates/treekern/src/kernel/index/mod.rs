//! The parts that the kernels' indexes are made of.
//!
//! A *row* is one tree against all trees of a corpus, the *columns*. Kernels with explicit features
//! need only `postings`. The others cut the columns into *shards*, put each shard's distinct
//! subtrees into *groups* that can match the same subtrees, and keep a *vector* of `Δ` over a group.

mod buffers;
mod counts;
mod groups;
mod panels;
mod postings;
mod quad;
mod scatter;
mod shard;
mod spares;
mod vectors;

pub(super) use buffers::{Buffer, Buffers, combine_quads};
pub(crate) use counts::FeatureCounts;
pub(super) use groups::{Groups, Member};
pub(crate) use panels::{Panels, dot};
pub(super) use postings::{Postings, RowFeature};
pub(super) use quad::{LANES, Quad, flat, flat_mut, transposed};
pub(super) use scatter::{scatter, scatter_back};
pub(super) use shard::{Occurrence, ShardSize, cut_into_shards, occurrences};
pub(super) use spares::Spares;
pub(super) use vectors::{Keyed, Vectors};
