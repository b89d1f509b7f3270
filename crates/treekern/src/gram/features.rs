//! Explicit features, whose dot products are the subtree, subpath or clades kernel.

use std::fmt;

use rayon::prelude::*;

use super::Side;
use super::documents::DocumentWeights;
use crate::corpus::{Dag, DagLoader};
use crate::kernel::{Entry, Features, Number, Wide, raw_value};
use crate::{Corpus, Error, Kernel, KernelKind, Per, Progress, Result, SparseMatrix};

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
    /// Set if a row is a document.
    documents: Option<(Per, DocumentWeights)>,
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
            documents: None,
        })
    }

    /// The columns for a row for each document, file or group of `corpus`, in place of each tree.
    ///
    /// A document has the features of all its trees. An entry is `1 + ln(count)` times the square root
    /// of the feature's weight and of its idf among the documents, and a row has the length 1.
    /// Choose `subpath`, since documents share few large subtrees. Here it defaults to no decay and a
    /// `max_height` of 2.
    pub fn per(kernel: &Kernel, corpus: &Corpus, per: Per) -> Result<Self> {
        Self::of_documents(kernel, &corpus.documents(per)?, per)
    }

    /// As [`Vocabulary::per`], for documents that have been joined already.
    #[doc(hidden)]
    pub fn of_documents(kernel: &Kernel, documents: &Corpus, per: Per) -> Result<Self> {
        let mut vocabulary = Self::new(&kernel.for_documents()?, &documents.sentences()?)?;
        let documents = vocabulary.kernel.arrange(documents)?;
        let weights =
            DocumentWeights::new(&*vocabulary.columns, vocabulary.kernel.counts, &documents)?;
        vocabulary.documents = Some((per, weights));
        Ok(vocabulary)
    }

    /// What the rows are for: `trees`, or the documents in them.
    pub(crate) fn examples(&self, trees: &Corpus) -> Result<Corpus> {
        match self.row_is() {
            Some(per) => trees.documents(per),
            None => Ok(trees.clone()),
        }
    }

    /// What a row is, unless that is a tree.
    pub(crate) fn row_is(&self) -> Option<Per> {
        self.documents.as_ref().map(|(per, _)| *per)
    }

    /// The features of each of `trees` alone, as far as they are columns.
    pub(crate) fn entries_of_each(&self, trees: &Corpus) -> Result<Vec<Vec<Entry>>> {
        let trees = self.kernel.arrange(trees)?;
        let (mut loader, mut dag) = (DagLoader::default(), Dag::new(&trees.arena));
        let mut entries_of = self.columns.extractor();
        let of_tree = |root| {
            loader.load(&[root], &mut dag);
            entries_of(&mut dag)
        };
        Ok(trees.roots().into_iter().map(of_tree).collect())
    }

    /// What each column stands for, as a term, cut short with `…` past 200 characters.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.columns.names(NAME_CHARACTERS)
    }

    /// A row for each of `trees`. What the columns lack is left out, but still counts when the
    /// kernel normalizes, so products with the vocabulary's own trees are the kernel.
    ///
    /// After [`Vocabulary::per`] there is a row for each document, which has only what the columns have.
    pub fn features(&self, trees: &Corpus) -> Result<SparseMatrix> {
        self.rows(&self.examples(trees)?)
    }

    /// As [`Vocabulary::features`], where any documents have been joined already.
    #[doc(hidden)]
    pub fn rows(&self, examples: &Corpus) -> Result<SparseMatrix> {
        let rows = match &self.documents {
            Some((_, weights)) => weights.rows(&*self.columns, &self.kernel.arrange(examples)?)?,
            None => self.rows_of_trees(examples)?,
        };
        let mut matrix = SparseMatrix {
            width: self.columns.width() as usize,
            row_starts: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
        };
        for row in rows {
            for (column, value) in row.into_iter().filter(|&(_, value)| value != 0.0) {
                matrix.columns.push(column);
                matrix.values.push(value);
            }
            matrix.row_starts.push(matrix.columns.len() as u64);
        }
        Ok(matrix)
    }

    fn rows_of_trees(&self, trees: &Corpus) -> Result<Vec<Vec<(u32, f64)>>> {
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
                let entry = |Entry {
                                 column,
                                 count,
                                 root,
                             }| {
                    let value = root * Wide::count(count);
                    Ok((column, raw_value(value * scale, || "a feature".into())?))
                };
                let mut entries = entries_of(&mut dag);
                entries.sort_unstable_by_key(|entry| entry.column);
                entries.into_iter().map(entry).collect::<Result<Vec<_>>>()
            };
            progress.advance(indices.len() as u64)?;
            indices.iter().map(row).collect::<Result<Vec<_>>>()
        };
        let chunks = indices
            .par_chunks(TREES_PER_TASK)
            .map_init(DagLoader::default, rows_of)
            .collect::<Result<Vec<_>>>()?;
        Ok(chunks.into_iter().flatten().collect())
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
