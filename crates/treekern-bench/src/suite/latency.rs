//! One pair, and one row against a prepared corpus.

use std::path::Path;

use treekern::{Corpus, Index, Result};

use super::gram::benchmarked;
use crate::data::{Reworder, trees_of};
use crate::measure::{best_of, duration, header};

const QUERIES: usize = 300;

pub fn run(path: &Path) -> Result<()> {
    let corpus = Corpus::read(path)?;
    let queries = trees_of(&Reworder::new(&corpus)?.corpus(QUERIES)?)?;
    header(&[
        "kernel",
        "one pair",
        "preparing the corpus",
        "one row",
        "per pair of the row",
    ]);
    for &kind in crate::WITH_BASELINE {
        let kernel = benchmarked(kind);
        let pair = best_of(5, || {
            queries
                .windows(2)
                .try_for_each(|two| kernel.between_trees(&two[0], &two[1]).map(drop))
        })?;
        let (index, preparing) = (
            Index::new(&kernel, &corpus)?,
            best_of(5, || Index::new(&kernel, &corpus))?,
        );
        let row = best_of(3, || {
            queries
                .iter()
                .try_for_each(|query| index.row(query).map(drop))
        })? / QUERIES as f64;
        let times = [
            pair / (QUERIES - 1) as f64,
            preparing,
            row,
            row / corpus.len() as f64,
        ];
        println!("| {kind} | {} |", times.map(duration).join(" | "));
    }
    Ok(())
}
