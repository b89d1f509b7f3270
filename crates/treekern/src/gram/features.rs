//! Explicit features, whose dot products are the subtree or the subpath kernel.

use std::fmt;
use std::io::Write;
use std::path::Path;

use rayon::prelude::*;

use super::Side;
use crate::automaton::{Dag, DagLoader, NONE, States};
use crate::format::{ClassNumbers, write_libsvm, write_npz};
use crate::kernel::{Number, Paths, Tally, Weighting, Wide, raw_value};
use crate::output::{Output, ending};
use crate::printable::inert_cell;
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
    kernel: Kernel,
    pub(crate) corpus: Corpus,
    /// For `subpath`, the automaton and each state's first column. For `subtree`, columns are states.
    paths: Option<(Paths, Vec<u32>)>,
    width: usize,
}

impl Vocabulary {
    /// The columns for the trees of `corpus`.
    pub fn new(kernel: &Kernel, corpus: &Corpus) -> Result<Self> {
        let kernel = kernel.suited_to(corpus)?;
        let corpus = kernel.arrange(corpus)?.trimmed()?;
        let (paths, width) = match kernel.kind {
            KernelKind::Subtree => (None, corpus.arena.len() as u64),
            KernelKind::Subpath => {
                let paths = Paths::of_corpus(&corpus.arena, &corpus.roots(), &Progress::current())?;
                let mut width = 0;
                let first_column = |state| {
                    let first = width as u32;
                    width += paths.lengths(state).count() as u64;
                    first
                };
                let first_columns = (0..paths.len() as u32).map(first_column).collect();
                (Some((paths, first_columns)), width)
            }
            kind => {
                return Err(Error::Invalid(format!(
                    "the {kind} kernel has no explicit features; subtree and subpath have"
                )));
            }
        };
        if width > MOST_COLUMNS {
            let limit = format!(
                "there are {width} distinct paths, and a sparse matrix has {MOST_COLUMNS} columns at most"
            );
            return Err(Error::Limit(limit));
        }
        Ok(Self { kernel, corpus, paths, width: width as usize })
    }

    /// What each column stands for, as a term, cut short with `…` past 200 characters.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let arena = &self.corpus.arena;
        let subtrees = (0..if self.paths.is_some() { 0 } else { arena.len() as u32 })
            .map(|state| arena.abridged(state, NAME_CHARACTERS));
        let paths = self.paths.iter().flat_map(move |(paths, _)| {
            let of_state = move |state| {
                let upward = move |length: u32| {
                    paths
                        .labels_upward(state)
                        .take(length as usize)
                        .map(|label| arena.labels.name(label))
                };
                paths
                    .lengths(state)
                    .map(move |length| crate::tree::abridged_path(upward(length), NAME_CHARACTERS))
            };
            (0..paths.len() as u32).flat_map(of_state)
        });
        subtrees.chain(paths)
    }

    /// A row for each of `trees`. What the columns lack is left out, but still counts when the
    /// kernel normalizes, so products with the vocabulary's own trees are the kernel.
    pub fn features(&self, trees: &Corpus) -> Result<SparseMatrix> {
        let progress = Progress::current();
        progress.begin(trees.len() as u64);
        let side = Side::new(&self.kernel, &*self.kernel.method()?, trees, &progress)?;
        let indices: Vec<usize> = (0..trees.len()).collect();
        let rows_of = |loader: &mut DagLoader, indices: &[usize]| {
            let (mut dag, mut tally) = (Dag::new(&side.corpus.arena), Tally::default());
            let row = |&tree: &usize| {
                loader.load(&[side.corpus.root(tree)], &mut dag);
                let scale = *side.wide_scales.get(tree).unwrap_or(&Wide::ONE);
                let entry = |(column, value): (u32, Wide)| {
                    Ok((column, raw_value(value * scale, || "a feature".into())?))
                };
                self.entries(&mut dag, &mut tally)
                    .into_iter()
                    .map(entry)
                    .collect::<Result<Vec<_>>>()
            };
            progress.advance(indices.len() as u64)?;
            indices.iter().map(row).collect::<Result<Vec<_>>>()
        };
        let chunks = indices
            .par_chunks(TREES_PER_TASK)
            .map_init(DagLoader::default, rows_of)
            .collect::<Result<Vec<_>>>()?;
        let mut matrix = SparseMatrix {
            width: self.width,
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

    /// The tree's (column, value), by column.
    fn entries(&self, tree: &mut Dag<'_>, tally: &mut Tally) -> Vec<(u32, Wide)> {
        let mut entries = Vec::with_capacity(tree.len());
        if let Some((paths, first_columns)) = &self.paths {
            tree.use_labels_of(&self.corpus.arena);
            let root_of_decay = Wide::from(self.kernel.lambda().sqrt());
            for run in paths.runs(tree, tally) {
                let first = first_columns[run.state as usize];
                let shortest = *paths.lengths(run.state).start();
                let entry = |length: u32| {
                    (
                        first + (length - shortest),
                        root_of_decay.power(length) * Wide::count(run.count),
                    )
                };
                entries.extend(run.lengths.map(entry));
            }
        } else {
            let mut found = Vec::new();
            tree.find_in(&self.corpus.arena, &mut found);
            Weighting::new(&self.kernel).each(tree, |index, weight: Wide| {
                entries.extend(
                    (found[index] != NONE)
                        .then(|| (found[index], weight.root() * Wide::count(tree.counts[index]))),
                );
            });
        }
        entries.sort_unstable_by_key(|&(column, _)| column);
        entries
    }

    /// Writes the features of `trees` to `path`, as `.npz` for SciPy or `.svm` for LIBLINEAR, and
    /// the columns' names beside it, with `.columns.tsv` for that ending. Returns notices for the
    /// user, as when classes had to be numbered.
    pub fn save_features(&self, trees: &Corpus, path: impl AsRef<Path>) -> Result<Vec<String>> {
        let path = path.as_ref();
        let classes = match ending(path).as_str() {
            "npz" => None,
            "svm" => Some(ClassNumbers::new(trees, &self.corpus)),
            _ => {
                return Err(Error::input(
                    path.display(),
                    "the name of a file of features must end in .npz or .svm",
                ));
            }
        };
        let (mut output, mut legend) =
            (Output::create(path)?, Output::create(&path.with_extension("columns.tsv"))?);
        let matrix = self.features(trees)?;
        output.write(|out| match &classes {
            Some(classes) => write_libsvm(out, &matrix, &classes.of_row),
            None => write_npz(out, &matrix),
        })?;
        legend.write(|out| {
            writeln!(out, "column\t{}", self.kernel.kind)?;
            let mut names = (usize::from(classes.is_some())..).zip(self.names());
            names.try_for_each(|(column, name)| writeln!(out, "{column}\t{}", inert_cell(&name)))
        })?;
        legend.commit()?;
        output.commit().map(|()| Vec::from_iter(classes.and_then(|classes| classes.notice)))
    }
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Vocabulary of {} columns for the {} kernel", self.width, self.kernel.kind)
    }
}
