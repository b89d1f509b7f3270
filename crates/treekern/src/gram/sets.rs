//! The kernel between two sets of trees: the sum over all pairs.

use std::sync::OnceLock;

use super::Worker;
use super::fill::strip_height;
use super::tree_index::TreeIndex;
use crate::base::threads::in_order;
use crate::corpus::Dag;
use crate::kernel::{Number, Wide};
use crate::{Corpus, Kernel, Noticed, Progress, Result, SubtreeAutomaton, Value};

impl Kernel {
    /// The sum of `K` over all pairs of a tree of `x` and one of `y`. Normalizing divides that sum,
    /// not each term. For `subtree` and `subpath` the time is linear in the two sets, unless they
    /// count presence or `subtree` has a `max_height`.
    pub fn between_sets(&self, x: &Corpus, y: &Corpus) -> Result<Value> {
        let kernel = self.fit(y)?;
        let (x, y) = (&kernel.arrange(x)?, &kernel.arrange(y)?);
        if kernel.method()?.as_automaton_product().is_some() {
            return kernel.between_automata(
                &SubtreeAutomaton::from_corpus(x)?,
                &SubtreeAutomaton::from_corpus(y)?,
            );
        }
        let raw = Self {
            normalize: false,
            ..kernel
        };
        self.finish(raw.sum(x, y)?, || Ok((raw.sum(x, x)?, raw.sum(y, y)?)))
            .map(Value::Real)
    }

    /// As [`Kernel::between_sets`], once the two have been made [alike](Corpus::alike).
    pub fn between_corpora(&self, x: &Corpus, y: &Corpus) -> Result<Noticed<Value>> {
        let (x, y) = x.alike(y)?;
        Ok(Noticed {
            value: self.between_sets(&x, &y)?,
            notices: self.notices_on(&[&x, &y]),
        })
    }

    fn sum(&self, x: &Corpus, y: &Corpus) -> Result<Wide> {
        let method = self.method()?;
        if method.sums_over_sets() || x.len() == 1 && y.len() == 1 {
            method.admit(y).and(method.admit(x))?;
            let mut rows = Dag::of(&x.arena, &x.roots());
            let columns = Dag::of(&y.arena, &y.roots());
            self.require_affordable(&*method, &rows, || x.describe(0))?;
            self.require_affordable(&*method, &columns, || y.describe(0))?;
            rows.use_labels_of(&y.arena);
            let value = method.value(&rows, &columns);
            return Progress::current().check().map(|()| value);
        }
        let (index, progress) = (TreeIndex::new(self, y)?, Progress::current());
        let (side, height) = (index.side(x)?, strip_height(x.len(), y.len(), false));
        let sums = vec![OnceLock::new(); x.len()];
        progress.begin(x.len() as u64);
        in_order(
            (0..x.len()).step_by(height),
            |(worker, values): &mut (Worker, Vec<f64>), first| {
                values.resize(height * y.len(), 0.0);
                index.fill_raw(
                    &side,
                    &Vec::from_iter(first..x.len().min(first + height)),
                    0,
                    values,
                    worker,
                    |row, values| {
                        let entries = values
                            .iter()
                            .enumerate()
                            .map(|(column, &raw)| index.widen(&side, row, column, raw, false));
                        sums[row].get_or_init(|| match values.iter().sum::<f64>() {
                            sum if sum.is_finite() => sum.into(),
                            _ => entries.fold(Wide::ZERO, |sum, entry| sum + entry),
                        });
                        progress.advance(1)
                    },
                )
            },
        )?;
        Ok(sums
            .iter()
            .filter_map(OnceLock::get)
            .fold(Wide::ZERO, |sum, &row| sum + row))
    }
}
