//! The kernel of each tree with the one at the same place in another corpus.

use rayon::prelude::*;

use super::Side;
use crate::base::option::option;
use crate::corpus::{Dag, DagLoader};
use crate::kernel::{Number, Wide, normalized, raw_value};
use crate::{Corpus, Error, Kernel, Noticed, Progress, Result};

const PAIRS_PER_TASK: usize = 256;

impl Kernel {
    /// `K` of the first tree of `x` and the first of `y`, of the second and the second, and so on, as
    /// when a parser's trees are held to the right ones. Any weights are learned from `y`.
    pub fn paired(&self, x: &Corpus, y: &Corpus) -> Result<Noticed<Vec<f64>>> {
        if x.len() != y.len() {
            let (paired, rows, columns) = (option("paired"), x.len(), y.len());
            return Err(Error::Invalid(format!(
                "{paired} needs as many trees on each side, and there are {rows} and {columns}"
            )));
        }
        let (x, y) = x.alike(y)?;
        let (kernel, progress) = (self.fit(&y)?, Progress::current());
        let method = kernel.method()?;
        let (rows, columns) = (
            Side::new(&kernel, &*method, &x, &progress)?,
            Side::new(&kernel, &*method, &y, &progress)?,
        );
        progress.begin(x.len() as u64);
        let of_pair = |loader: &mut DagLoader, pair: usize| {
            let [mut first, second] = [&rows, &columns].map(|side| {
                let mut tree = Dag::new(&side.corpus.arena);
                loader.load(&[side.corpus.root(pair)], &mut tree);
                tree
            });
            first.use_labels_of(&columns.corpus.arena);
            let value = progress.watch(|| method.value(&first, &second));
            progress.advance(1)?;
            let scale = rows
                .wide_scales
                .get(pair)
                .map_or(Wide::ONE, |&scale| scale * columns.wide_scales[pair]);
            let value = raw_value(value * scale, || {
                format!("the kernel of {}", x.describe(pair))
            })?;
            Ok(if kernel.normalize {
                normalized(value)
            } else {
                value
            })
        };
        let pairs = (0..x.len()).into_par_iter().with_min_len(PAIRS_PER_TASK);
        Ok(Noticed {
            value: pairs
                .map_init(DagLoader::default, of_pair)
                .collect::<Result<_>>()?,
            notices: self.notices_on(&[&x, &y]),
        })
    }
}
