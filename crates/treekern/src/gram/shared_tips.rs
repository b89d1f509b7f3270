//! Robinson–Foulds distances between phylogenies that are pruned to the tips that both have.
//!
//! No tree is rebuilt. Number the shared tips from left to right in the first tree, and each of its
//! clades is a range of numbers. A clade of the second tree can equal one only if its numbers are a
//! range too, which their least, their greatest and their count tell (Day, 1985). Of a split, the
//! side without the last tip stands for both.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::base::option::option;
use crate::corpus::NONE;
use crate::tree::Labels;
use crate::{Corpus, Error, Kernel, KernelKind, Notice, Progress, Result};

pub(crate) struct SharedTips {
    /// `None` if they are the columns.
    rows: Option<Vec<Phylogeny>>,
    columns: Vec<Phylogeny>,
    /// The distinct names of tips.
    names: usize,
    are_unrooted: bool,
    normalize: bool,
    has_met_too_few_tips: AtomicBool,
}

/// Its nodes, children first.
struct Phylogeny(Vec<Node>);

#[derive(Clone, Copy)]
enum Node {
    Tip(u32),
    /// With the number of its children.
    Inner(u32),
}

/// Some of the shared tips.
#[derive(Clone, Copy)]
struct Tips {
    /// Their places from the left in their own tree.
    start: u32,
    end: u32,
    /// The least and the greatest of their numbers in the other tree.
    least: u32,
    greatest: u32,
}

impl Tips {
    fn joined(self, later: Self) -> Self {
        Self {
            start: self.start,
            end: later.end,
            least: self.least.min(later.least),
            greatest: self.greatest.max(later.greatest),
        }
    }

    fn none_at(place: u32) -> Self {
        Self {
            start: place,
            end: place,
            least: u32::MAX,
            greatest: 0,
        }
    }
}

impl Phylogeny {
    fn all_of(corpus: &Corpus, names: &mut Labels) -> Result<Vec<Self>> {
        let of_tree = |index: usize| {
            let (tree, mut seen) = (corpus.tree(index)?, hashbrown::HashSet::new());
            let node = |(label, arity): (&str, usize)| match arity {
                0 if !seen.insert(names.intern(label)) => Err(Error::Invalid(format!(
                    "{} has the tip {label:?} twice, so it cannot be pruned to shared tips",
                    corpus.describe(index)
                ))),
                0 => Ok(Node::Tip(names.intern(label))),
                _ => Ok(Node::Inner(arity as u32)),
            };
            tree.bottom_up().map(node).collect::<Result<_>>().map(Self)
        };
        (0..corpus.len()).map(of_tree).collect()
    }

    fn tips(&self) -> impl Iterator<Item = usize> {
        self.0.iter().filter_map(|node| {
            if let Node::Tip(name) = node {
                Some(*name as usize)
            } else {
                None
            }
        })
    }

    /// The tips below each inner node, of those that have a number in `numbers`.
    fn clades(&self, numbers: &[u32]) -> Vec<Tips> {
        let (mut clades, mut siblings, mut place) =
            (Vec::with_capacity(self.0.len() / 2), Vec::<Tips>::new(), 0);
        for &node in &self.0 {
            let tips = match node {
                Node::Tip(name) if numbers[name as usize] == NONE => Tips::none_at(place),
                Node::Tip(name) => {
                    place += 1;
                    Tips {
                        start: place - 1,
                        end: place,
                        least: numbers[name as usize],
                        greatest: numbers[name as usize],
                    }
                }
                Node::Inner(arity) => {
                    let below = siblings
                        .drain(siblings.len() - arity as usize..)
                        .reduce(Tips::joined);
                    clades.extend(below);
                    below.unwrap_or(Tips::none_at(place))
                }
            };
            siblings.push(tips);
        }
        clades
    }
}

impl SharedTips {
    pub(crate) fn new(kernel: &Kernel, rows: Option<&Corpus>, columns: &Corpus) -> Result<Self> {
        if kernel.kind != KernelKind::Clades || !kernel.terms.is_empty() {
            return Err(Error::Invalid(format!(
                "{} needs {}",
                option("shared_tips"),
                option("kernel").set_to("clades")
            )));
        }
        let mut names = Labels::default();
        Ok(Self {
            rows: rows
                .map(|rows| Phylogeny::all_of(rows, &mut names))
                .transpose()?,
            columns: Phylogeny::all_of(columns, &mut names)?,
            names: names.len(),
            are_unrooted: kernel.is_unrooted,
            normalize: kernel.normalize,
            has_met_too_few_tips: AtomicBool::new(false),
        })
    }

    /// What there is to say of the distances so far.
    pub(super) fn notice(&self) -> Option<Notice> {
        self.has_met_too_few_tips
            .load(Relaxed)
            .then_some(Notice::TooFewSharedTips)
    }

    pub(super) fn fill_rows(
        &self,
        rows: Range<usize>,
        from: usize,
        out: &mut [f64],
        progress: &Progress,
    ) -> Result<()> {
        let mut numbers = vec![NONE; self.names];
        let rows = &self.rows.as_ref().unwrap_or(&self.columns)[rows];
        for (row, out) in rows.iter().zip(out.chunks_mut(self.columns.len())) {
            for (column, out) in self.columns.iter().zip(out).skip(from) {
                progress.check()?;
                *out = match self.differing(row, column, &mut numbers) {
                    [differing, all] if self.normalize => differing / all.max(1.0),
                    [differing, _] => differing,
                };
            }
        }
        Ok(())
    }

    /// The columns after number `tree`, each with its normalized distance to that. Those are left out
    /// with which it has no clade to compare.
    pub(crate) fn normalized_to_later(
        &self,
        tree: usize,
        progress: &Progress,
    ) -> Result<Vec<(usize, f64)>> {
        let (mut numbers, mut distances) = (vec![NONE; self.names], Vec::new());
        for (later, other) in self.columns.iter().enumerate().skip(tree + 1) {
            progress.advance(1)?;
            let [differing, all] = self.differing(&self.columns[tree], other, &mut numbers);
            distances.extend((all > 0.0).then(|| (later, differing / all)));
        }
        Ok(distances)
    }

    /// The clades that only one of the pruned trees has, and the clades of both together. `numbers`
    /// is working memory, all [`NONE`] between calls.
    fn differing(&self, first: &Phylogeny, second: &Phylogeny, numbers: &mut [u32]) -> [f64; 2] {
        let in_second = Vec::from_iter(second.tips());
        in_second.iter().for_each(|&name| numbers[name] = NONE - 1);
        let shared = Vec::from_iter(first.tips().filter(|&name| numbers[name] != NONE));
        in_second.iter().for_each(|&name| numbers[name] = NONE);
        (0..)
            .zip(&shared)
            .for_each(|(number, &name)| numbers[name] = number);
        let (own, others) = (first.clades(numbers), second.clades(numbers));
        let order = Vec::from_iter(
            in_second
                .iter()
                .map(|&name| numbers[name])
                .filter(|&number| number != NONE),
        );
        shared.iter().for_each(|&name| numbers[name] = NONE);

        if shared.len() < if self.are_unrooted { 4 } else { 3 } {
            self.has_met_too_few_tips.store(true, Relaxed);
            return [0.0; 2];
        }
        let count = shared.len() as u32;
        let ranges = self.distinct(own.iter().map(|tips| (tips.start, tips.end)), count);
        let other_ranges = self.distinct(others.iter().map(|tips| (tips.start, tips.end)), count);
        let renumbered = self.distinct(self.as_ranges_of_numbers(&others, &order), count);
        let common = renumbered
            .iter()
            .filter(|range| ranges.binary_search(range).is_ok())
            .count();
        let all = ranges.len() + other_ranges.len();
        [all - 2 * common, all].map(|clades| clades as f64)
    }

    /// Each of `ranges` once and in order, but for those that every tree with `count` tips has.
    fn distinct(&self, ranges: impl Iterator<Item = (u32, u32)>, count: u32) -> Vec<(u32, u32)> {
        let without_last = |(start, end)| {
            if self.are_unrooted && end == count {
                (0, start)
            } else {
                (start, end)
            }
        };
        let sizes = 2..count - u32::from(self.are_unrooted);
        let mut ranges = Vec::from_iter(
            ranges
                .map(without_last)
                .filter(|(start, end)| sizes.contains(&(end - start))),
        );
        ranges.sort_unstable();
        ranges.dedup();
        ranges
    }

    /// Those of the second tree's `clades` whose numbers are a range. `order` has the numbers of its
    /// tips from left to right.
    fn as_ranges_of_numbers(
        &self,
        clades: &[Tips],
        order: &[u32],
    ) -> impl Iterator<Item = (u32, u32)> {
        let count = order.len() as u32;
        // The least and greatest of the first so many numbers, and of the last so many.
        let extremes = |numbers: &mut dyn Iterator<Item = &u32>| {
            let mut found = vec![(u32::MAX, 0)];
            for &number in numbers {
                let (least, greatest) = found[found.len() - 1];
                found.push((number.min(least), number.max(greatest)));
            }
            found
        };
        let (leading, trailing) = (
            extremes(&mut order.iter()),
            extremes(&mut order.iter().rev()),
        );
        clades.iter().filter_map(
            move |&Tips {
                      start,
                      end,
                      mut least,
                      mut greatest,
                  }| {
                let mut size = end - start;
                if self.are_unrooted && size > 0 && greatest == count - 1 {
                    let (before, after) =
                        (leading[start as usize], trailing[(count - end) as usize]);
                    (least, greatest, size) =
                        (before.0.min(after.0), before.1.max(after.1), count - size);
                }
                (size > 0 && greatest - least + 1 == size).then_some((least, greatest + 1))
            },
        )
    }
}
