//! Lists the subtrees that add most to a kernel's value, and marks their nodes in both trees.

use super::fragment::Fragments;
use crate::corpus::{Cut, Dag, States};
use crate::kernel::{Match, Shared, Summand, Summands};
use crate::tree::abridged_path;
use crate::{Corpus, Kernel, Notice, Noticed, Result, SimilarWords, Tree};

const NAME_CHARACTERS: usize = 200;
/// So many of the parts are located in the trees, for drawing.
pub(crate) const LOCATED_PARTS: usize = 100;

/// The kernel of two trees, taken apart.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The kernel.
    pub value: f64,
    /// The largest parts, largest first.
    pub parts: Vec<SharedPart>,
    /// How many smaller parts there are.
    pub other_parts: u64,
    /// What those add to the kernel.
    pub other_value: f64,
    /// With the smoothed kernel, the different words that matched, the most similar first.
    pub similar_words: Vec<SimilarWords>,
    pub(crate) kernel: Kernel,
    pub(crate) trees: [Tree; 2],
}

/// One term of a kernel: a shared subtree or path, or for the kernels without explicit features,
/// the node pairs at which two given subtrees match. Under `subset` and `partial`, those are shown
/// by the largest fragment that they share there.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SharedPart {
    /// The part in the first tree and in the second, as terms, cut short past 200 characters.
    pub terms: [String; 2],
    /// How often each occurs in its tree.
    pub counts: [u64; 2],
    /// What it adds to the kernel.
    pub value: f64,
    /// The nodes that it covers in each tree.
    pub(crate) nodes: [Vec<u32>; 2],
}

impl Kernel {
    /// As [`Kernel::explain`], for tree number `i` of `x` and tree number `j` of `y`. The two
    /// corpora are made [alike](Corpus::alike), and any weights are learned from all of `y`, so the
    /// value is the one that their matrix has.
    pub fn explain_in(
        &self,
        (x, i): (&Corpus, usize),
        (y, j): (&Corpus, usize),
        count: usize,
    ) -> Result<Noticed<Explanation>> {
        let (x, y) = x.alike(y)?;
        let kernel = Self {
            unordered: self.unordered || x.is_unordered() || y.is_unordered(),
            ..self.clone()
        };
        let value = kernel.fit(&y)?.explain(&x.tree(i)?, &y.tree(j)?, count)?;
        let mut notices = self.notices_on(&[&x.select([i])?, &y.select([j])?]);
        if value.parts.is_empty() && value.other_parts == 0 {
            notices.push(Notice::NothingShared(self.kind.name()));
        }
        Ok(Noticed { value, notices })
    }

    /// The `count` largest terms of `K(x, y)`. With the others, they add up to it.
    pub fn explain(&self, x: &Tree, y: &Tree, count: usize) -> Result<Explanation> {
        self.with_pair(x, y, |method, first, second| {
            let mut parts = Summands::largest(count);
            let total = method.wide_pair(first, second, &mut parts);
            let value = self.finish(total, || {
                Ok((method.value(first, first), method.value(second, second)))
            })?;
            let (all, arena) = (parts.count, first.arena());
            let matches = self.kind.definition().matches;
            let mut fragments = Fragments::new([first, second], matches, self.max_children);
            let levels = match matches {
                Match::Label | Match::Subsequence | Match::Production => 0,
                Match::Subtree => self.max_height.unwrap_or(usize::MAX),
            };
            // With a height, a part is a cut subtree, and occurs wherever that does.
            let cut = self.max_height.map(|height| Cut::new(arena, height));
            let part_of = |state: u32| cut.as_ref().map_or(state, |cut| cut.states[state as usize]);
            let nodes = [
                Nodes::new(x, first, part_of),
                Nodes::new(y, second, part_of),
            ];
            let describe = |(rank, part): (usize, Summand)| {
                let name = |dag: &Dag<'_>, index| {
                    let arena = cut.as_ref().map_or(arena, |cut| &cut.arena);
                    arena.abridged(part_of(dag.state(index)), NAME_CHARACTERS)
                };
                let fragment = match (&mut fragments, &part.shared) {
                    (Some(fragments), &Shared::Subtrees(a, b)) => {
                        Some(fragments.largest([a as u32, b as u32]))
                    }
                    _ => None,
                };
                let of_fragment = fragment
                    .as_ref()
                    .map(|fragment| fragment.name(first, NAME_CHARACTERS));
                let terms = of_fragment
                    .map(|term| [term.clone(), term])
                    .unwrap_or_else(|| match &part.shared {
                        Shared::Subtrees(a, b) => [name(first, *a), name(second, *b)],
                        Shared::Path(upward) => [(); 2].map(|()| {
                            abridged_path(
                                upward.iter().map(|&label| arena.labels.name(label)),
                                NAME_CHARACTERS,
                            )
                        }),
                    });
                let covered = |side: usize| match &part.shared {
                    _ if rank >= LOCATED_PARTS => Vec::new(),
                    Shared::Subtrees(a, b) => {
                        let own = &nodes[side];
                        let covered =
                            own.at(part_of([first.state(*a), second.state(*b)][side]), levels);
                        let children = |node: u32| {
                            let children =
                                [x, y][side].children_backward(node as usize, &own.starts);
                            Vec::from_iter(children)
                                .into_iter()
                                .rev()
                                .map(|child| child as u32)
                                .collect()
                        };
                        match &fragment {
                            Some(fragment) => fragment.nodes(side, covered, children),
                            None => covered,
                        }
                    }
                    Shared::Path(upward) => nodes[side].along(upward),
                };
                SharedPart {
                    terms,
                    counts: part.counts.into(),
                    value: part.value.share_of(total) * value,
                    nodes: [0, 1].map(covered),
                }
            };
            let parts: Vec<SharedPart> = parts
                .into_sorted()
                .into_iter()
                .enumerate()
                .map(describe)
                .collect();
            let (other_parts, listed) = (
                all - parts.len() as u64,
                parts.iter().map(|part| part.value).sum::<f64>(),
            );
            let other_value = if other_parts == 0 {
                0.0
            } else {
                value - listed
            };
            Ok(Explanation {
                value,
                parts,
                other_parts,
                other_value,
                similar_words: method.similar_words(first, second),
                kernel: self.clone(),
                trees: [x.clone(), y.clone()],
            })
        })
    }
}

/// A tree's nodes, children before parents.
struct Nodes {
    states: Vec<u32>,
    labels: Vec<u32>,
    parents: Vec<u32>,
    starts: Vec<u32>,
}

impl Nodes {
    fn new(tree: &Tree, dag: &Dag<'_>, part_of: impl Fn(u32) -> u32) -> Self {
        let mut states = Vec::with_capacity(tree.len());
        dag.arena().locate(tree, |state| states.push(state));
        let labels = states
            .iter()
            .map(|&state| dag.arena().label(state))
            .collect();
        Self {
            states: states.into_iter().map(part_of).collect(),
            labels,
            parents: tree.parents(),
            starts: tree.subtree_starts(),
        }
    }

    /// The nodes down to `levels` below each occurrence of `state`, from the last back.
    fn at(&self, state: u32, levels: usize) -> Vec<u32> {
        // For each node, how far below it the cover still reaches.
        let mut reach: Vec<Option<usize>> = vec![None; self.states.len()];
        let mut covered = Vec::new();
        for node in (0..self.states.len()).rev() {
            let above = reach.get(self.parents[node] as usize).copied().flatten();
            reach[node] = match self.states[node] == state {
                true => Some(levels),
                false => above.and_then(|left| left.checked_sub(1)),
            };
            covered.extend(reach[node].map(|_| node as u32));
        }
        covered
    }

    /// The nodes on the occurrences of the path with the labels `upward`.
    fn along(&self, upward: &[u32]) -> Vec<u32> {
        let mut is_covered = vec![false; self.labels.len()];
        for end in 0..self.labels.len() {
            let parent = |&node: &usize| {
                Some(self.parents[node] as usize).filter(|&parent| parent < self.labels.len())
            };
            let path = || std::iter::successors(Some(end), parent).take(upward.len());
            if path().map(|node| &self.labels[node]).eq(upward) {
                path().for_each(|node| is_covered[node] = true);
            }
        }
        (0..)
            .zip(is_covered)
            .filter_map(|(node, is_covered)| is_covered.then_some(node))
            .collect()
    }
}
