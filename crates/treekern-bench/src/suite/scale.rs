//! Whether time and memory stay linear.

use std::path::Path;

use treekern::{
    Corpus, Format, Kernel, KernelKind, Reader, Result, SubtreeAutomaton, Tree, TreeBuilder,
};

use crate::data::{Reworder, trees_of, written};
use crate::measure::{best_of, duration, header, on_threads, resident, with_peak};

pub fn run(path: &Path) -> Result<()> {
    let corpus = Corpus::read(path)?;
    let mean_size = trees_of(&corpus)?.iter().map(Tree::len).sum::<usize>() / corpus.len();
    let mut reworder = Reworder::new(&corpus)?;
    println!("The subtree kernel between two files, from the files to the number.\n");
    header(&[
        "nodes",
        "states",
        "per node",
        "against the smallest",
        "peak bytes per state",
    ]);
    let mut smallest = None;
    for nodes in [100_000, 1_000_000, 10_000_000] {
        let mut half = || written(&reworder.corpus(nodes / 2 / mean_size)?, Format::Brackets);
        let files = [half()?, half()?];
        let job = || {
            let mut automata = [SubtreeAutomaton::new(), SubtreeAutomaton::new()];
            files
                .iter()
                .zip(&mut automata)
                .try_for_each(|(file, automaton)| {
                    Reader::default().add_to(file.path(), automaton)
                })?;
            automata[0].kernel(&automata[1]).map(|_| automata)
        };
        // A new thread has a heap of its own, with no freed memory to hide the growth.
        let (before, (automata, peak)) = (resident("VmRSS:"), on_threads(1, || with_peak(job)));
        let (nodes, states) = automata?.iter().fold((0, 0), |sum, each| {
            (sum.0 + each.total_weight(), sum.1 + each.len())
        });
        let per_node = best_of(5, job)? / nodes as f64;
        let ratio = per_node / *smallest.get_or_insert(per_node);
        println!(
            "| {nodes} | {states} | {} | {ratio:.2} | {:.0} |",
            duration(per_node),
            (peak - before) / states as f64
        );
    }

    println!("\nThe subpath kernel between two chains.\n");
    header(&[
        "nodes in each",
        "one label, per node",
        "two random labels, per node",
    ]);
    for nodes in [10_000, 100_000, 1_000_000] {
        let per_node = |labels: u8| {
            let (x, y) = (chain(nodes, labels, 0)?, chain(nodes, labels, 1)?);
            best_of(3, || Kernel::new(KernelKind::Subpath).between_trees(&x, &y))
                .map(|seconds| duration(seconds / (2 * nodes) as f64))
        };
        println!("| {nodes} | {} | {} |", per_node(1)?, per_node(2)?);
    }
    Ok(())
}

fn chain(nodes: usize, labels: u8, seed: u64) -> Result<Tree> {
    let (mut builder, mut rng) = (TreeBuilder::new(), fastrand::Rng::with_seed(seed));
    (0..nodes).for_each(|_| builder.open(&rng.u8(..labels).to_string()));
    (0..nodes).for_each(|_| builder.close());
    builder.finish()
}
