//! Reading speed, and what detection, decoding and error positions cost.

use std::path::Path;

use treekern::{Corpus, Format, Input, Result, Tree, TreeBuilder};

use crate::data::trees_of;
use crate::measure::{best_of, duration, header};

const RUNS: usize = 20;

pub fn run(path: &Path) -> Result<()> {
    let corpus = Corpus::read(path)?;
    let trees = trees_of(&corpus)?;
    let nodes = trees.iter().map(Tree::len).sum::<usize>() as f64;
    header(&[
        "format",
        "per node",
        "MB/s",
        "a bare parser, per node",
        "ratio",
    ]);
    for &format in Format::WRITABLE {
        let mut text = Vec::new();
        corpus.write(format, &mut text)?;
        assert!(
            trees_of(&Corpus::read(Input::Bytes(&text))?)? == trees,
            "{format} reads back differently"
        );
        let seconds = best_of(RUNS, || Corpus::read(Input::Bytes(&text)))?;
        let bare = match format {
            Format::Brackets | Format::Terms => {
                let bare = best_of(RUNS, || {
                    read_bare(&String::from_utf8_lossy(&text), format == Format::Terms)
                })?;
                format!("{} | {:.2}", duration(bare / nodes), bare / seconds)
            }
            _ => " | ".into(),
        };
        println!(
            "| {format} | {} | {:.0} | {bare} |",
            duration(seconds / nodes),
            text.len() as f64 / 1e6 / seconds
        );
    }
    Ok(())
}

/// The least that a reader can do: clean text in one known format, with no checks, into a corpus.
fn read_bare(text: &str, is_terms: bool) -> Result<Corpus> {
    let (mut corpus, mut builder) = (Corpus::new(), TreeBuilder::new());
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let (mut start, mut previous, mut is_quoted) = (0, b' ', false);
        for (at, byte) in line.bytes().enumerate() {
            is_quoted ^= is_terms && byte == b'"' && !line[..at].ends_with('\\');
            if is_quoted
                || byte != b'(' && byte != b')' && byte != if is_terms { b',' } else { b' ' }
            {
                continue;
            }
            match (&line[start..at], if is_terms { byte } else { previous }) {
                ("", _) => {}
                (label, b'(') => builder.open(label),
                (label, _) => builder.leaf(label),
            }
            if byte == b')' {
                builder.close();
            }
            (start, previous) = (at + 1, byte);
        }
        corpus.push(&builder.finish()?, None)?;
    }
    Ok(corpus)
}
