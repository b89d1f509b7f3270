//! What a user should hear once a kernel has been used.

use crate::{Corpus, Kernel, Notice};

impl Kernel {
    /// The notices of a job that compared the trees of `corpora`.
    pub(crate) fn notices_on(&self, corpora: &[&Corpus]) -> Vec<Notice> {
        let is_phylogeny = |corpus: &&Corpus| corpus.views().unrooted || corpus.views().taxa;
        let tip = corpora
            .iter()
            .any(is_phylogeny)
            .then(|| Corpus::unshared_tip(corpora));
        tip.flatten()
            .into_iter()
            .chain(self.word_notice())
            .collect()
    }

    /// Says so if some of the words that the kernel has met have no vector.
    pub(crate) fn word_notice(&self) -> Option<Notice> {
        let (found, words) = self.vectors.as_ref()?.coverage();
        (found < words).then_some(Notice::WordsWithoutVectors { found, words })
    }

    /// Whether `notice`, which is about an input, can matter to this kernel's values.
    pub(crate) fn is_concerned_by(&self, notice: &Notice) -> bool {
        match notice {
            Notice::SupportValues(_) => self
                .method()
                .map_or(true, |method| method.sees_inner_labels()),
            _ => true,
        }
    }
}
