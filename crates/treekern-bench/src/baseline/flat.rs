//! Trees as arrays, with labels and productions interned, and nodes presorted.

use std::ops::Range;

use hashbrown::HashMap;
use treekern::{Event, Kernel, KernelKind, Tree};

#[derive(Default)]
pub struct Interner {
    labels: HashMap<String, u32>,
    productions: HashMap<Vec<u32>, u32>,
}

/// Nodes come after their children.
#[derive(Default)]
pub struct Flat {
    pub labels: Vec<u32>,
    /// What must be equal for two nodes to match: the production or the label.
    pub keys: Vec<u32>,
    /// `u32::MAX` for the root.
    pub parents: Vec<u32>,
    /// The nodes that can match, by key.
    pub sorted: Vec<u32>,
    /// Each distinct key, with its span of `sorted`.
    pub runs: Vec<(u32, Range<u32>)>,
    bounds: Vec<u32>,
    children: Vec<u32>,
}

impl Flat {
    #[inline]
    pub fn children(&self, node: usize) -> &[u32] {
        &self.children[self.bounds[node] as usize..self.bounds[node + 1] as usize]
    }

    /// Puts siblings in one canonical order, level by level as Aho, Hopcroft and Ullman do.
    fn sort_siblings(&mut self) {
        let mut heights = vec![0; self.labels.len()];
        for node in 0..heights.len() {
            heights[node] = self
                .children(node)
                .iter()
                .map(|&child| heights[child as usize] + 1)
                .max()
                .unwrap_or(0);
        }
        let mut nodes: Vec<usize> = (0..heights.len()).collect();
        nodes.sort_by_key(|&node| heights[node]);
        let (mut ranks, mut next) = (vec![0; nodes.len()], 0);
        for level in nodes.chunk_by_mut(|&a, &b| heights[a] == heights[b]) {
            for &node in &*level {
                self.children[self.bounds[node] as usize..self.bounds[node + 1] as usize]
                    .sort_by_key(|&child| ranks[child as usize]);
            }
            let order = |ranks: &[u32], a: usize, b: usize| {
                let below = |node| {
                    self.children(node)
                        .iter()
                        .map(|&child| ranks[child as usize])
                };
                self.labels[a]
                    .cmp(&self.labels[b])
                    .then_with(|| below(a).cmp(below(b)))
            };
            level.sort_by(|&a, &b| order(&ranks, a, b));
            for at in 0..level.len() {
                next += u32::from(at == 0 || order(&ranks, level[at - 1], level[at]).is_ne());
                ranks[level[at]] = next;
            }
        }
    }
}

impl Interner {
    pub fn flatten(&mut self, tree: &Tree, kernel: &Kernel) -> Flat {
        let mut flat = Flat {
            bounds: vec![0],
            parents: vec![u32::MAX; tree.len()],
            ..Flat::default()
        };
        let (mut open, mut orphans) = (Vec::new(), Vec::new());
        for event in tree.events() {
            if let Event::Open(label) = event {
                let next = self.labels.len() as u32;
                open.push((*self.labels.entry_ref(label).or_insert(next), orphans.len()));
            } else if let Some((label, first_child)) = open.pop() {
                let node = flat.labels.len() as u32;
                orphans[first_child..]
                    .iter()
                    .for_each(|&child: &u32| flat.parents[child as usize] = node);
                flat.children.extend(orphans.drain(first_child..));
                flat.bounds.push(flat.children.len() as u32);
                flat.labels.push(label);
                orphans.push(node);
            }
        }
        if kernel.unordered {
            flat.sort_siblings();
        }
        let by_production = matches!(kernel.kind, KernelKind::Subtree | KernelKind::Subset);
        let mut production = Vec::new();
        let key = |node: usize| {
            production.clear();
            production.extend(
                [&(node as u32)]
                    .into_iter()
                    .chain(flat.children(node))
                    .map(|&node| flat.labels[node as usize]),
            );
            let next = self.productions.len() as u32;
            *self.productions.entry_ref(&production[..]).or_insert(next)
        };
        flat.keys = if by_production {
            (0..tree.len()).map(key).collect()
        } else {
            flat.labels.clone()
        };
        let skips_leaves = by_production && super::pairwise::leaf_weight(kernel) == 0.0;
        flat.sorted = (0..tree.len() as u32)
            .filter(|&node| !skips_leaves || !flat.children(node as usize).is_empty())
            .collect();
        flat.sorted.sort_by_key(|&node| flat.keys[node as usize]);
        let mut start = 0;
        for run in flat
            .sorted
            .chunk_by(|&a, &b| flat.keys[a as usize] == flat.keys[b as usize])
        {
            flat.runs
                .push((flat.keys[run[0] as usize], start..start + run.len() as u32));
            start += run.len() as u32;
        }
        flat
    }
}
