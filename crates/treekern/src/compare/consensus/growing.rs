//! A tree that starts as a star of all tips, and gains one clade at a time.
//!
//! A clade fits if its tips are those of some children of one node. To find out, each of its tips is
//! counted at its parent. A node whose tips have all been counted is *full*, and is counted at its
//! own parent in turn. The clade fits if just one node is left partly full.

use hashbrown::HashMap;

use crate::corpus::Arena;
use crate::{Result, Tree, TreeBuilder};

const ROOT: usize = 0;

pub(super) struct GrowingTree<'a> {
    arena: &'a Arena,
    /// The set of tips of each state.
    sets: &'a [u32],
    nodes: Vec<Node>,
    node_of_set: HashMap<u32, usize>,
}

#[derive(Default)]
struct Node {
    /// A tip's name, or a clade's support.
    label: String,
    parent: usize,
    tips: usize,
    /// Its tips among those of the clade that is being tried.
    counted: usize,
}

impl<'a> GrowingTree<'a> {
    /// The tips are the leaves of `arena`. Their nodes follow the root, in the order of their names.
    pub(super) fn new(arena: &'a Arena, sets: &'a [u32]) -> Self {
        let mut leaves = Vec::from_iter((0..arena.len() as u32).filter(|&own| arena.is_leaf(own)));
        leaves.sort_by_key(|&leaf| arena.name(leaf));
        let root = Node {
            tips: leaves.len(),
            ..Node::default()
        };
        let tips = leaves.iter().map(|&leaf| Node {
            label: arena.name(leaf).to_owned(),
            tips: 1,
            ..Node::default()
        });
        Self {
            arena,
            sets,
            nodes: [root].into_iter().chain(tips).collect(),
            node_of_set: (leaves.iter().map(|&leaf| sets[leaf as usize]).zip(1..)).collect(),
        }
    }

    /// Tries the tips below `state`, which must be a new clade and not all tips.
    pub(super) fn add_if_it_fits(&mut self, state: u32, support: f64) {
        // Each binary tree with n tips has 2n − 1 nodes, and room for no more.
        if self.nodes.len() + 1 == 2 * self.nodes[ROOT].tips {
            return;
        }
        let mut full = self.parts_of(state);
        let (tips, mut next) = (full.iter().map(|&part| self.nodes[part].tips).sum(), 0);
        while let Some(&node) = full.get(next) {
            let Node { parent, tips, .. } = self.nodes[node];
            self.nodes[parent].counted += tips;
            full.extend(self.is_full(parent).then_some(parent));
            next += 1;
        }
        let mut highest = full.clone();
        highest.retain(|&node| !self.is_full(self.nodes[node].parent));
        for node in full {
            let parent = self.nodes[node].parent;
            self.nodes[parent].counted = 0;
        }
        let (parent, new) = (self.nodes[highest[0]].parent, self.nodes.len());
        if highest
            .iter()
            .any(|&node| self.nodes[node].parent != parent)
        {
            return;
        }
        highest
            .iter()
            .for_each(|&node| self.nodes[node].parent = new);
        self.node_of_set.insert(self.sets[state as usize], new);
        self.nodes.push(Node {
            label: ((support * 1e6).round() / 1e6).to_string(),
            parent,
            tips,
            counted: 0,
        });
    }

    fn is_full(&self, node: usize) -> bool {
        self.nodes[node].counted == self.nodes[node].tips
    }

    /// Nodes that together have the tips below `state`. Known clades spare a walk down to their tips.
    fn parts_of(&self, state: u32) -> Vec<usize> {
        let (mut parts, mut pending) = (Vec::new(), vec![state]);
        while let Some(state) = pending.pop() {
            match self.node_of_set.get(&self.sets[state as usize]) {
                Some(&node) => parts.push(node),
                None => pending.extend(self.arena.children(state)),
            }
        }
        parts
    }

    /// The tree, with siblings in the order of their least tips.
    pub(super) fn finish(self) -> Result<Tree> {
        let (mut children, tips) = (vec![Vec::new(); self.nodes.len()], self.nodes[ROOT].tips);
        // Each node is listed when its least tip reaches it.
        for mut node in 1..=tips {
            while node != ROOT {
                let parent = self.nodes[node].parent;
                children[parent].push(node);
                node = if children[parent].len() == 1 {
                    parent
                } else {
                    ROOT
                };
            }
        }
        let top = if tips == 1 { 1 } else { ROOT };
        let (mut builder, mut pending) = (TreeBuilder::new(), vec![Some(top)]);
        while let Some(step) = pending.pop() {
            let Some(node) = step else {
                builder.close();
                continue;
            };
            builder.open(&self.nodes[node].label);
            pending.push(None);
            pending.extend(children[node].iter().rev().copied().map(Some));
        }
        builder.finish()
    }
}
