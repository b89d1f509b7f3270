//! The whole search for copies, beside tree-sitter's parsing alone.

use std::collections::BTreeSet;
use std::path::Path;

use rayon::prelude::*;
use treekern::{Copies, CopyOptions, Language, Reader, Result, Unit};

use crate::measure::{best_of, duration, header, mebibytes, on_threads, with_peak};

const RUNS: usize = 3;

pub fn run(folder: &Path) -> Result<()> {
    let sources = Reader::default().source_trees(folder)?;
    let files: BTreeSet<String> = sources
        .into_iter()
        .map(|source| source.origin().source.to_owned())
        .collect();
    println!("{} files\n", files.len());
    header(&[
        "unit",
        "threads",
        "copies",
        "parsing alone",
        "ratio",
        "peak memory",
    ]);
    for threads in [1, 2] {
        for unit in [Unit::File, Unit::Function] {
            let mut options = CopyOptions::default();
            options.reading.views.unit = Some(unit);
            let parsing = on_threads(threads, || {
                best_of(RUNS, || files.par_iter().try_for_each(|file| parse(file)))
            })?;
            let find = || Copies::find(&[folder], &options).map(drop);
            let (ours, peak) = with_peak(|| on_threads(threads, || best_of(RUNS, find)));
            let ours = ours?;
            println!(
                "| {unit} | {threads} | {} | {} | {:.2} | {} |",
                duration(ours),
                duration(parsing),
                ours / parsing,
                mebibytes(peak)
            );
        }
    }
    Ok(())
}

fn parse(file: &str) -> Result<()> {
    let has_ending = |language: &&Language| {
        language
            .endings()
            .iter()
            .any(|ending| file.ends_with(&format!(".{ending}")))
    };
    let grammar = Language::ALL
        .iter()
        .find(has_ending)
        .and_then(|&language| treekern_code::grammar(language));
    let mut parser = tree_sitter::Parser::new();
    parser
        .set_language(&grammar.expect("a file of plain source code"))
        .expect("the grammar suits");
    assert!(parser.parse(std::fs::read(file)?, None).is_some());
    Ok(())
}
