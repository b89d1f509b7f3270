//! Searching an index file. A query reads its own states and their lists in each segment.

use std::fmt;
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;

use rayon::prelude::*;

use super::idf::mean_idf;
use super::listed::{Listed, is_listed};
use super::segment::Segment;
use crate::base::option::option;
use crate::corpus::Arena;
use crate::kernel::idf;
use crate::search::{Hit, Measure, best};
use crate::store::index::{Found, IndexFile};
use crate::{Corpus, Error, Index, Kernel, Progress, Result, Tree, Views};

/// A `.tki` file, as it was when it was opened. An [`IndexWriter`](crate::IndexWriter) makes one.
///
/// With the subtree and subpath kernels, a search reads only the pages that it needs. So it does
/// with subset and partial, as long as their bounds rule out most trees. With any other kernel, or
/// with discriminance, the first search prepares all trees in memory.
pub struct StoredIndex {
    pub(super) file: IndexFile,
    pub(super) listed: Listed,
    pub(super) in_memory: OnceLock<Index>,
    /// How many trees the searches by a bound have scored.
    pub(super) scored: AtomicUsize,
}

impl StoredIndex {
    /// Reads the catalog of the file, and no more.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let file = IndexFile::open(path.as_ref())?;
        Ok(Self {
            listed: Listed::new(&file.catalog.kernel)?,
            file,
            in_memory: OnceLock::new(),
            scored: AtomicUsize::new(0),
        })
    }

    /// The number of trees.
    pub fn len(&self) -> usize {
        self.file.catalog.trees()
    }

    /// Whether there are no trees.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The kernel that it was made for, normalized.
    pub fn kernel(&self) -> &Kernel {
        &self.file.catalog.kernel
    }

    /// The views that its trees were read through, and that queries should be.
    pub fn views(&self) -> &Views {
        self.file.catalog.blank.views()
    }

    /// The trees at `indices`, in that order, with their classes, origins and ids.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Result<Corpus> {
        self.file.trees(indices.into_iter())
    }

    /// As [`Index::search`].
    pub fn search(&self, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        self.search_by(Measure::Cosine, query, count)
    }

    /// As [`Index::search_by`].
    pub fn search_by(&self, measure: Measure, query: &Tree, count: usize) -> Result<Vec<Hit>> {
        self.search_from(measure, query, count, 0.0)
    }

    /// The same, where hits that score less than `min` may be left out.
    pub(crate) fn search_from(
        &self,
        measure: Measure,
        query: &Tree,
        count: usize,
        min: f64,
    ) -> Result<Vec<Hit>> {
        self.kernel().require_measure(measure)?;
        if self.searches_by_bound()
            && let Some(hits) = self.search_by_bound(query, count, min)?
        {
            return Ok(hits);
        }
        if !is_listed(self.kernel()) {
            return self.in_memory()?.search_by(measure, query, count);
        }
        let progress = Progress::current().silent();
        let (features, _) = self.listed.of(&self.corpus_of(query)?, &progress)?;
        let found = self.find(&features.arena)?;
        let mut holders = vec![0u32; features.arena.len()];
        for (state, list) in found.iter().flatten() {
            holders[*state] = holders[*state].saturating_add(list.holders);
        }
        // What each occurrence of a state in a tree adds to that tree's kernel with the query.
        let (mut values, mut own) = (vec![0.0; holders.len()], 0.0);
        let (has_idf, trees) = (self.file.catalog.has_idf(), self.len());
        for (state, count) in features
            .counts
            .all()
            .map(|(state, count)| (state as usize, count))
        {
            let weight = features.weights[state]
                * if has_idf {
                    idf(holders[state], trees)
                } else {
                    1.0
                };
            values[state] = weight * self.listed.counted(count);
            own += self.listed.term(weight, count);
        }
        let best_of = |(segment, (range, found)): (usize, (Range<usize>, &Found))| {
            progress.check()?;
            let kernels = self.kernels(segment, range.len(), found, &values)?;
            let both = kernels
                .into_iter()
                .zip(self.own_kernels(segment, range.clone())?);
            let score = |(between, other)| {
                if between > 0.0 {
                    measure.score(between, [own, other])
                } else {
                    0.0
                }
            };
            Ok(best(range.zip(both.map(score)), count))
        };
        let segments = self.file.ranges().into_par_iter().zip(&found).enumerate();
        let hits: Vec<Vec<Hit>> = segments.map(best_of).collect::<Result<_>>()?;
        Ok(best(
            hits.into_iter().flatten().map(|hit| (hit.index, hit.score)),
            count,
        ))
    }

    /// As [`Corpus::containing`]. The index must list whole subtrees, as it does unless it is for
    /// the subpath kernel or has a `max_height`.
    pub fn containing(&self, fragment: &Tree) -> Result<Vec<(usize, u64)>> {
        if !self.listed.has_subtrees() {
            let cause = format!(
                "this index lists no whole subtrees; build one for the subtree kernel, with no {}",
                option("max_height")
            );
            return Err(Error::input(self.file.name(), cause));
        }
        if self.file.catalog.segments.iter().any(Segment::is_bounded) {
            return self.file.corpus()?.containing(fragment);
        }
        let (fragment, mut holders) = (self.corpus_of(fragment)?, Vec::new());
        let found = self.find(&fragment.arena)?;
        for (segment, (range, found)) in self.file.ranges().into_iter().zip(found).enumerate() {
            if let Some((_, list)) = found
                .iter()
                .find(|(state, _)| *state == fragment.root(0) as usize)
            {
                let mut counts = vec![0; range.len()];
                let mut reader = self.file.segment(segment);
                reader.for_each_holder(list, &mut counts, |own, count| *own = count.into())?;
                holders.extend(range.zip(counts).filter(|&(_, count)| count > 0));
            }
        }
        Ok(holders)
    }

    /// Whether some tree has `fragment` as a complete subtree, whatever the index lists.
    pub(crate) fn has_subtree(&self, fragment: &Tree) -> Result<bool> {
        let fragment = self.corpus_of(fragment)?;
        for segment in 0..self.file.catalog.segments.len() {
            if self
                .file
                .segment(segment)
                .has_subtree(&fragment.arena, fragment.root(0))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn corpus_of(&self, tree: &Tree) -> Result<Corpus> {
        let mut corpus = self.file.catalog.blank.clone();
        corpus.push(tree, None).map(|()| corpus)
    }

    pub(crate) fn in_memory(&self) -> Result<&Index> {
        if let Some(index) = self.in_memory.get() {
            return Ok(index);
        }
        let index = Index::new(self.kernel(), &self.file.corpus()?)?;
        Ok(self.in_memory.get_or_init(|| index))
    }

    /// For each segment.
    pub(super) fn find(&self, states: &Arena) -> Result<Vec<Found>> {
        let progress = Progress::current();
        let in_segment = |segment| self.file.segment(segment).find_all(states, &progress);
        (0..self.file.catalog.segments.len())
            .into_par_iter()
            .map(in_segment)
            .collect()
    }

    /// The query's kernel with each of the `trees` of a segment.
    pub(super) fn kernels(
        &self,
        segment: usize,
        trees: usize,
        found: &Found,
        values: &[f64],
    ) -> Result<Vec<f64>> {
        let (mut reader, mut kernels) = (self.file.segment(segment), vec![0.0; trees]);
        for (list, value) in found.iter().map(|(state, list)| (list, values[*state])) {
            if value != 0.0 {
                let add = |kernel: &mut f64, count| *kernel += value * self.listed.counted(count);
                reader.for_each_holder(list, &mut kernels, add)?;
            }
        }
        Ok(kernels)
    }

    fn own_kernels(&self, segment: usize, trees: Range<usize>) -> Result<Vec<f64>> {
        let mut own = self.file.segment(segment).own_kernels()?;
        if self.file.catalog.has_idf() {
            let factors = self
                .file
                .commonness(trees)?
                .into_iter()
                .map(mean_idf(self.len()));
            own.iter_mut()
                .zip(factors)
                .for_each(|(own, factor)| *own *= factor);
        }
        Ok(own)
    }
}

impl fmt::Debug for StoredIndex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "StoredIndex of {} trees for the {} kernel",
            self.len(),
            self.kernel().kind
        )
    }
}
