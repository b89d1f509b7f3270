//! Each kernel by listing its fragments, straight from the definitions.

use std::collections::{BTreeMap, BTreeSet};

use treekern::{Counts, DecayBy, Kernel, KernelKind};

use crate::common::{Node, vector_of};

/// Each occurrence of a fragment, with the factor that it brings to a match.
type Fragments = Vec<(String, f64)>;

pub fn value(kernel: &Kernel, x: &Node, y: &Node) -> f64 {
    if kernel.normalize {
        let mut raw = kernel.clone();
        raw.normalize = false;
        let norm = (value(&raw, x, x) * value(&raw, y, y)).sqrt();
        return if norm == 0.0 {
            0.0
        } else {
            value(&raw, x, y) / norm
        };
    }
    if kernel.kind == KernelKind::Clades {
        return clades(x).intersection(&clades(y)).count() as f64;
    }
    let (decay, leaf) = decay_and_leaf_weight(kernel);
    if matches!(kernel.kind, KernelKind::Partial | KernelKind::Smoothed) {
        let partial = Partial {
            decay,
            leaf,
            mu: kernel.mu.unwrap_or(0.4),
            longest: kernel.max_children.unwrap_or(usize::MAX),
            least_similarity: kernel
                .vectors
                .as_ref()
                .map(|_| kernel.min_similarity.unwrap_or(0.01)),
        };
        return x
            .nodes()
            .into_iter()
            .flat_map(|a| y.nodes().into_iter().map(move |b| (a, b)))
            .map(|(a, b)| partial.delta(a, b))
            .sum();
    }
    let others = features(kernel, y);
    features(kernel, x)
        .iter()
        .map(|(name, factor)| factor * others.get(name).unwrap_or(&0.0))
        .sum()
}

pub fn tips(node: &Node) -> BTreeSet<&str> {
    let leaves = node.nodes().into_iter().filter(|below| below.1.is_empty());
    leaves.map(|leaf| leaf.0.as_str()).collect()
}

fn clades(tree: &Node) -> BTreeSet<BTreeSet<&str>> {
    let sets = tree.nodes().into_iter().map(tips);
    sets.filter(|set| set.len() > 1 && *set != tips(tree))
        .collect()
}

fn decay_and_leaf_weight(kernel: &Kernel) -> (f64, f64) {
    let decay = if kernel.kind == KernelKind::Subtree {
        1.0
    } else {
        0.4
    };
    let leaf = if kernel.kind == KernelKind::Subset {
        0.0
    } else {
        1.0
    };
    (
        kernel.decay.unwrap_or(decay),
        kernel.leaf_weight.unwrap_or(leaf),
    )
}

fn cut(node: &Node, height: usize) -> Node {
    let children = node.1.iter().filter(|_| height > 0);
    Node(
        node.0.clone(),
        children.map(|child| cut(child, height - 1)).collect(),
    )
}

/// Each fragment with its count times the root of its weight, before any idf.
pub fn features(kernel: &Kernel, tree: &Node) -> BTreeMap<String, f64> {
    let (decay, leaf) = decay_and_leaf_weight(kernel);
    let mut features: BTreeMap<String, f64> = BTreeMap::new();
    for node in tree.nodes() {
        let node = cut(node, kernel.max_height.unwrap_or(usize::MAX));
        let node = &if kernel.unordered {
            node.sorted()
        } else {
            node
        };
        let fragments = match kernel.kind {
            KernelKind::Subtree | KernelKind::Subset if node.1.is_empty() => {
                vec![(node.0.clone(), leaf.sqrt())]
            }
            KernelKind::Subtree => vec![(
                format!("{node:?}"),
                decay
                    .sqrt()
                    .powi(measure(node, kernel.decay_by.unwrap_or_default())),
            )],
            KernelKind::Subset => subsets(node, decay.sqrt()),
            KernelKind::Subpath => paths(node, decay.sqrt()),
            _ => elastics(node, decay.sqrt()),
        };
        for (name, factor) in fragments {
            let sum = features.entry(name).or_default();
            *sum = factor
                + if kernel.counts == Some(Counts::Presence) {
                    0.0
                } else {
                    *sum
                };
        }
    }
    features
}

fn measure(node: &Node, by: DecayBy) -> i32 {
    match by {
        DecayBy::Inner => node
            .nodes()
            .iter()
            .filter(|node| !node.1.is_empty())
            .count() as i32,
        DecayBy::Size => node.nodes().len() as i32,
        _ => node
            .1
            .iter()
            .map(|child| measure(child, by) + 1)
            .max()
            .unwrap_or(0),
    }
}

/// `node`'s label over every choice of one fragment for each child.
fn combine(node: &Node, factor: f64, choices: impl Fn(&Node) -> Fragments) -> Fragments {
    let mut heads = vec![(format!("{}(", node.0), factor)];
    for choices in node.1.iter().map(choices) {
        let extend = |(head, factor): (String, f64)| {
            choices
                .iter()
                .map(move |(name, own)| (head.clone() + name, factor * own))
        };
        heads = heads.into_iter().flat_map(extend).collect();
    }
    heads
        .into_iter()
        .map(|(head, factor)| (head + ")", factor))
        .collect()
}

fn subsets(node: &Node, factor: f64) -> Fragments {
    if node.1.is_empty() {
        return Vec::new();
    }
    combine(node, factor, |child| {
        [vec![(format!("{} ", child.0), 1.0)], subsets(child, factor)].concat()
    })
}

fn paths(node: &Node, factor: f64) -> Fragments {
    let tails = node
        .1
        .iter()
        .flat_map(|child| paths(child, factor))
        .chain([(String::new(), 1.0)]);
    tails
        .map(|(tail, own)| (format!("{} {tail}", node.0), factor * own))
        .collect()
}

fn elastics(node: &Node, factor: f64) -> Fragments {
    combine(node, factor, |child| {
        child
            .nodes()
            .into_iter()
            .flat_map(|below| elastics(below, factor))
            .chain([(String::new(), 1.0)])
            .collect()
    })
}

/// A leaf weight makes a match depend on both nodes, so this lists pairs of subsequences.
struct Partial {
    decay: f64,
    mu: f64,
    leaf: f64,
    longest: usize,
    /// For the smoothed kernel, whose leaves have the vectors of [`vector_of`].
    least_similarity: Option<f64>,
}

impl Partial {
    fn delta(&self, a: &Node, b: &Node) -> f64 {
        if a.0 != b.0 {
            let (u, v) = (vector_of(&a.0), vector_of(&b.0));
            let cosine = u[0] * v[0] + u[1] * v[1];
            let are_similar = a.1.is_empty()
                && b.1.is_empty()
                && self.least_similarity.is_some_and(|least| cosine >= least);
            return f64::from(are_similar) * cosine * self.mu * self.decay * self.decay * self.leaf;
        }
        if a.1.is_empty() || b.1.is_empty() {
            return self.mu * self.decay * self.decay * self.leaf;
        }
        let subsequences = |count: usize| {
            (1..1u32 << count).map(move |bits| {
                (0..count)
                    .filter(|at| bits >> at & 1 == 1)
                    .collect::<Vec<_>>()
            })
        };
        let gaps =
            |chosen: &[usize]| (chosen[chosen.len() - 1] + 1 - chosen[0] - chosen.len()) as i32;
        let mut sum = self.decay * self.decay;
        for own in subsequences(a.1.len()).filter(|own| own.len() <= self.longest) {
            for other in subsequences(b.1.len()).filter(|other| other.len() == own.len()) {
                let product: f64 = own
                    .iter()
                    .zip(&other)
                    .map(|(&i, &j)| self.delta(&a.1[i], &b.1[j]))
                    .product();
                sum += self.decay.powi(gaps(&own) + gaps(&other)) * product;
            }
        }
        self.mu * sum
    }
}
