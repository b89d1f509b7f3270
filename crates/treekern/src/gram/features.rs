//! Explicit features, whose dot products are the subtree, subpath or clades kernel.

use std::fmt;

use rayon::prelude::*;

use super::Side;
use crate::corpus::{Dag, DagLoader};
use crate::kernel::{Features, Number, Wide, raw_value};
use crate::{Corpus, Error, Kernel, KernelKind, Progress, Result, SparseMatrix};

const NAME_CHARACTERS: usize = 200;
const TREES_PER_TASK: usize = 256;
/// SciPy and LIBLINEAR number columns in 31 bits.
const MOST_COLUMNS: u64 = i32::MAX as u64;

/// The distinct subtrees, or paths, of a corpus as the columns of a sparse matrix.
///
/// An entry is a count times the square root of its weight, so the dot product of two rows is the
/// kernel. With the default subtree kernel the entries are plain counts.
///
/// ```
/// use treekern::{Corpus, Input, Kernel, Vocabulary};
///
/// let corpus = Corpus::read(Input::Bytes(b"f(a,a)"))?;
/// let vocabulary = Vocabulary::new(&Kernel::default(), &corpus)?;
/// assert_eq!(Vec::from_iter(vocabulary.names()), ["a", "f(a,a)"]);
/// assert_eq!(vocabulary.features(&corpus)?.values, [2.0, 1.0]);
/// # Ok::<(), treekern::Error>(())
/// ```
pub struct Vocabulary {
    pub(crate) kernel: Kernel,
    pub(crate) corpus: Corpus,
    columns: Box<dyn Features>,
}

impl Vocabulary {
    /// The columns for the trees of `corpus`.
    pub fn new(kernel: &Kernel, corpus: &Corpus) -> Result<Self> {
        let kernel = kernel.fit(corpus)?;
        let corpus = kernel.arrange(corpus)?.trimmed()?;
        let Some(columns) = kernel.method()?.features(&corpus)? else {
            let others = KernelKind::names_where(|kind| kind.definition().has_columns());
            return Err(Error::Invalid(format!(
                "the {} kernel has no explicit features; {} have",
                kernel.kind,
                others.join(", "),
            )));
        };
        let width = columns.width();
        if width > MOST_COLUMNS {
            let limit = format!(
                "there are {width} distinct features, and a sparse matrix has \
                 {MOST_COLUMNS} columns at most"
            );
            return Err(Error::Limit(limit));
        }
        Ok(Self {
            kernel,
            corpus,
            columns,
        })
    }

    /// What each column stands for, as a term, cut short with `…` past 200 characters.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.columns.names(NAME_CHARACTERS)
    }

    /// A row for each of `trees`. What the columns lack is left out, but still counts when the
    /// kernel normalizes, so products with the vocabulary's own trees are the kernel.
    pub fn features(&self, trees: &Corpus) -> Result<SparseMatrix> {
        let progress = Progress::current();
        progress.begin(trees.len() as u64);
        let side = Side::new(&self.kernel, &*self.kernel.method()?, trees, &progress)?;
        let indices: Vec<usize> = (0..trees.len()).collect();
        let rows_of = |loader: &mut DagLoader, indices: &[usize]| {
            let mut dag = Dag::new(&side.corpus.arena);
            let mut entries_of = self.columns.extractor();
            let row = |&tree: &usize| {
                loader.load(&[side.corpus.root(tree)], &mut dag);
                let scale = *side.wide_scales.get(tree).unwrap_or(&Wide::ONE);
                let entry = |(column, value): (u32, Wide)| {
                    Ok((column, raw_value(value * scale, || "a feature".into())?))
                };
                let mut entries = entries_of(&mut dag);
                entries.sort_unstable_by_key(|&(column, _)| column);
                entries.into_iter().map(entry).collect::<Result<Vec<_>>>()
            };
            progress.advance(indices.len() as u64)?;
            indices.iter().map(row).collect::<Result<Vec<_>>>()
        };
        let chunks = indices
            .par_chunks(TREES_PER_TASK)
            .map_init(DagLoader::default, rows_of)
            .collect::<Result<Vec<_>>>()?;
        let mut matrix = SparseMatrix {
            width: self.columns.width() as usize,
            row_starts: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
        };
        for row in chunks.into_iter().flatten() {
            for (column, value) in row.into_iter().filter(|&(_, value)| value != 0.0) {
                matrix.columns.push(column);
                matrix.values.push(value);
            }
            matrix.row_starts.push(matrix.columns.len() as u64);
        }
        Ok(matrix)
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Vocabulary of {} columns for the {} kernel",
            self.columns.width(),
            self.kernel.kind
        )
    }
}
