//! Keeping one tree of each group of near-duplicates.

use crate::{Corpus, Kernel, Measure, Notice, Noticed, Pairs, Result};

/// Which trees are left when each group of near-duplicates keeps only its first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Deduped {
    keepers: Vec<usize>,
}

impl Deduped {
    /// The numbers of the trees that are kept, in order. [`Corpus::select`] gives those trees.
    pub fn kept(&self) -> Vec<usize> {
        (0..self.keepers.len())
            .filter(|&tree| self.keepers[tree] == tree)
            .collect()
    }

    /// For each tree, the number of the tree that is kept for it, which may be its own.
    pub fn keepers(&self) -> &[usize] {
        &self.keepers
    }
}

impl Corpus {
    /// Keeps the first tree of each group of near-duplicates. The groups are those of [`Pairs::groups`].
    ///
    /// ```
    /// use treekern::{Corpus, Input, Kernel, Measure};
    ///
    /// let corpus = Corpus::read(Input::Bytes(b"f(a,b,c)\ng(d)\nh(a,b,c)\n"))?;
    /// let deduped = corpus.dedupe(&Kernel::default(), Measure::Cosine, 0.75)?.value;
    /// assert_eq!(deduped.kept(), [0, 1]);
    /// # Ok::<(), treekern::Error>(())
    /// ```
    pub fn dedupe(&self, kernel: &Kernel, measure: Measure, min: f64) -> Result<Noticed<Deduped>> {
        let pairs = Pairs::within(kernel, self, measure, min)?;
        let (mut keepers, mut mixed) = (Vec::from_iter(0..self.len()), 0);
        for group in pairs.groups()? {
            group.iter().for_each(|&tree| keepers[tree] = group[0]);
            let is_of_other_class = |&tree: &usize| self.class(tree) != self.class(group[0]);
            mixed += usize::from(group.iter().any(is_of_other_class));
        }
        let mut notices = pairs.notices();
        notices.retain(|notice| !matches!(notice, Notice::NoPairs { .. }));
        notices.extend((mixed > 0).then_some(Notice::MixedClasses(mixed)));
        Ok(Noticed {
            value: Deduped { keepers },
            notices,
        })
    }
}
