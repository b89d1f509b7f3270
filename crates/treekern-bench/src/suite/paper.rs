//! The study of Mignot, Ouardi and Ziadi: all 4,950 pairs of each set of 100 random trees.
//!
//! Every method starts from parsed trees, and its time includes what it prepares for each tree.

use std::path::Path;

use treekern::{Corpus, Index, Kernel, RandomTrees, Result, SubtreeAutomaton, Tree};

use crate::baseline::{DagReduction, Flat, Interner, Pairwise, StringMatcher};
use crate::chart::{Panel, figure};
use crate::measure::{best_of, duration, header, timed};

const TREES: usize = 100;
const PAIRS: f64 = (TREES * (TREES - 1) / 2) as f64;

type Method = fn(&[Tree], &Kernel) -> Result<u128>;

const METHODS: [(&str, Method); 5] = [
    ("automata, pair by pair", by_automata),
    ("automaton, by rows", by_rows),
    ("Moschitti", by_node_pairs),
    ("string matching", by_strings),
    ("DAG reduction", by_dag),
];

fn pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..TREES).flat_map(|i| (0..i).map(move |j| (i, j)))
}

fn automata(trees: &[Tree], kernel: &Kernel) -> Result<Vec<SubtreeAutomaton>> {
    let build = |tree| {
        let mut automaton = if kernel.unordered {
            SubtreeAutomaton::unordered()
        } else {
            SubtreeAutomaton::new()
        };
        automaton.add(tree).map(|()| automaton)
    };
    trees.iter().map(build).collect()
}

fn flats(trees: &[Tree], kernel: &Kernel) -> Vec<Flat> {
    let mut interner = Interner::default();
    trees
        .iter()
        .map(|tree| interner.flatten(tree, kernel))
        .collect()
}

/// The paper's own method: an automaton for each tree, and a product for each pair.
fn by_automata(trees: &[Tree], kernel: &Kernel) -> Result<u128> {
    let automata = automata(trees, kernel)?;
    pairs().map(|(i, j)| automata[i].kernel(&automata[j])).sum()
}

fn by_rows(trees: &[Tree], kernel: &Kernel) -> Result<u128> {
    let matrix = Index::new(kernel, &Corpus::from_trees(trees)?)?
        .gram()
        .to_matrix::<f64>()?;
    Ok(pairs().map(|(i, j)| matrix[i * TREES + j] as u128).sum())
}

fn by_node_pairs(trees: &[Tree], kernel: &Kernel) -> Result<u128> {
    let (flats, mut pairwise) = (flats(trees, kernel), Pairwise::new(kernel));
    Ok(pairs()
        .map(|(i, j)| pairwise.value(&flats[i], &flats[j]) as u128)
        .sum())
}

fn by_strings(trees: &[Tree], kernel: &Kernel) -> Result<u128> {
    let flats = flats(trees, kernel);
    let (matchers, texts): (Vec<_>, Vec<_>) = flats
        .iter()
        .map(|flat| (StringMatcher::new(flat), StringMatcher::spell(flat)))
        .unzip();
    Ok(pairs()
        .map(|(i, j)| u128::from(matchers[i].value(&texts[j])))
        .sum())
}

fn by_dag(trees: &[Tree], kernel: &Kernel) -> Result<u128> {
    let reduction = DagReduction::new(&flats(trees, kernel));
    Ok(pairs()
        .map(|(i, j)| u128::from(reduction.value(i, j)))
        .sum())
}

/// One set, ordered or unordered.
struct Outcome {
    nodes: f64,
    /// A tree's states over its nodes, and a product's states over the nodes of its two trees.
    reductions: [f64; 2],
    /// Per pair, for each method.
    seconds: Vec<f64>,
}

fn study(recipe: &RandomTrees, unordered: bool) -> Result<Outcome> {
    let trees: Vec<Tree> = recipe.generate()?.take(TREES).collect();
    let mut kernel = Kernel::default();
    kernel.unordered = unordered;
    let (automata, sum) = (automata(&trees, &kernel)?, by_automata(&trees, &kernel)?);
    let time = |(name, method): (&str, Method)| {
        let (value, first) = timed(|| method(&trees, &kernel));
        assert_eq!(value?, sum, "{name} gives another value");
        let more_runs = if first < 0.3 { 2 } else { 0 };
        best_of(more_runs, || method(&trees, &kernel)).map(|seconds| seconds.min(first) / PAIRS)
    };
    let nodes = trees.iter().map(Tree::len).sum::<usize>() as f64 / TREES as f64;
    let states = automata.iter().map(SubtreeAutomaton::len).sum::<usize>() as f64 / TREES as f64;
    let shared = pairs()
        .map(|(i, j)| Ok(automata[i].product(&automata[j])?.len()))
        .sum::<Result<usize>>()? as f64
        / PAIRS;
    Ok(Outcome {
        nodes,
        reductions: [states / nodes, shared / (2.0 * nodes)],
        seconds: METHODS.into_iter().map(time).collect::<Result<_>>()?,
    })
}

pub fn run(folder: &Path) -> Result<()> {
    header(
        &[
            &[
                "set",
                "arity",
                "depth",
                "nodes",
                "order",
                "states / nodes",
                "product / nodes",
            ],
            &METHODS.map(|(name, _)| name)[..],
        ]
        .concat(),
    );
    for (name, varied) in [
        ("DS1", "depth"),
        ("DS2", "arity"),
        ("DS3", "arity and depth"),
    ] {
        let (mut sets, mut ticks) = (Vec::new(), Vec::new());
        for recipe in RandomTrees::preset(name)? {
            let both = [study(&recipe, false)?, study(&recipe, true)?];
            for (
                order,
                Outcome {
                    nodes,
                    reductions: [own, shared],
                    seconds,
                },
            ) in ["ordered", "unordered"].into_iter().zip(&both)
            {
                let times = seconds
                    .iter()
                    .copied()
                    .map(duration)
                    .collect::<Vec<_>>()
                    .join(" | ");
                println!(
                    "| {name} | {} | {} | {nodes:.0} | {order} | {own:.3} | {shared:.3} | {times} |",
                    recipe.arity, recipe.depth
                );
            }
            ticks.push((both[0].nodes, format!("{}/{}", recipe.arity, recipe.depth)));
            sets.push(both);
        }
        let line = |name: &str, value: &dyn Fn(&[Outcome; 2]) -> f64| {
            (name.to_owned(), sets.iter().map(value).collect())
        };
        let reductions = vec![
            line("a tree, ordered", &|set| set[0].reductions[0]),
            line("a tree, unordered", &|set| set[1].reductions[0]),
            line("a product, ordered", &|set| set[0].reductions[1]),
            line("a product, unordered", &|set| set[1].reductions[1]),
        ];
        let times = |order: usize| {
            (0..METHODS.len())
                .map(|at| line(METHODS[at].0, &|set| 1e6 * set[order].seconds[at]))
                .collect()
        };
        let panels = [
            Panel {
                title: "(a) states / nodes",
                is_logarithmic: false,
                lines: reductions,
            },
            Panel {
                title: "(b) µs per pair, ordered",
                is_logarithmic: true,
                lines: times(0),
            },
            Panel {
                title: "(c) µs per pair, unordered",
                is_logarithmic: true,
                lines: times(1),
            },
        ];
        let svg = figure(&format!("{name}: growing {varied}"), &ticks, &panels);
        std::fs::write(folder.join(format!("{}.svg", name.to_lowercase())), svg)?;
    }
    Ok(())
}
