//! Whether a prediction with the subtree kernel costs the same for any size of training set.

use std::path::Path;

use treekern::{Corpus, Kernel, Model, Result, Training};

use crate::data::Reworder;
use crate::measure::{best_of, duration, header, timed};

const TEST_TREES: usize = 5000;

pub fn run(path: &Path) -> Result<()> {
    let mut reworder = Reworder::new(&Corpus::read(path)?)?;
    let test = reworder.corpus(TEST_TREES)?;
    let mut kernel = Kernel::default();
    kernel.normalize = true;
    header(&[
        "training trees",
        "training",
        "per tree",
        "support trees",
        "one prediction",
        "against the smallest",
    ]);
    let mut smallest = None;
    for trees in [1_000, 10_000, 100_000, 1_000_000] {
        let training = reworder.corpus(trees)?;
        let (model, seconds) = timed(|| Model::train(&kernel, &training, &Training::default()));
        let model = model?;
        assert!(model.converged(), "the solver did not converge");
        let each = best_of(6, || model.predict(&test))? / TEST_TREES as f64;
        println!(
            "| {trees} | {} | {} | {} | {} | {:.2} |",
            duration(seconds),
            duration(seconds / trees as f64),
            model.support_trees().len(),
            duration(each),
            each / *smallest.get_or_insert(each),
        );
    }
    Ok(())
}
