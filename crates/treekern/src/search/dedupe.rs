//! Keeping one tree of each group of near-duplicates.

use crate::{Corpus, Kernel, Measure, Notice, Noticed, Pairs, Result};

impl Corpus {
    /// The numbers of the trees that are left when each group of near-duplicates keeps only its
    /// first. The groups are those of [`Pairs::groups`], and [`Corpus::select`] gives the trees.
    ///
    /// ```
    /// use treekern::{Corpus, Input, Kernel, Measure};
    ///
    /// let corpus = Corpus::read(Input::Bytes(b"f(a,b,c)\ng(d)\nh(a,b,c)\n"))?;
    /// assert_eq!(corpus.dedupe(&Kernel::default(), Measure::Cosine, 0.75)?.value, [0, 1]);
    /// # Ok::<(), treekern::Error>(())
    /// ```
    pub fn dedupe(
        &self,
        kernel: &Kernel,
        measure: Measure,
        min: f64,
    ) -> Result<Noticed<Vec<usize>>> {
        let pairs = Pairs::within(kernel, self, measure, min)?;
        let mut notices = pairs.notices();
        let (mut is_kept, mut mixed) = (vec![true; self.len()], 0);
        for group in pairs.groups()? {
            group[1..].iter().for_each(|&later| is_kept[later] = false);
            let is_of_other_class = |&tree: &usize| self.class(tree) != self.class(group[0]);
            mixed += usize::from(group.iter().any(is_of_other_class));
        }
        notices.extend((mixed > 0).then_some(Notice::MixedClasses(mixed)));
        Ok(Noticed {
            value: (0..self.len()).filter(|&tree| is_kept[tree]).collect(),
            notices,
        })
    }
}
