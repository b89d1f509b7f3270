//! The largest fragment that two subtrees share at their roots, under `subset` or `partial`.

use hashbrown::HashMap;

use crate::corpus::{Dag, States};
use crate::kernel::Match;
use crate::tree::write_abridged;

/// A fragment is followed to so many nodes, level by level.
const MOST_NODES: usize = 5000;
/// Longer lists of children are not aligned, which takes memory for each pair of them.
const MOST_CHILD_PAIRS: usize = 1 << 22;

/// The root comes first.
pub(super) struct Fragment(Vec<Node>);

struct Node {
    /// In the first dag and in the second.
    subtrees: [u32; 2],
    /// Its place among its siblings in each.
    positions: [usize; 2],
    children: Vec<u32>,
}

impl Fragment {
    pub(super) fn name(&self, first: &Dag<'_>, characters: usize) -> String {
        write_abridged(0, characters, |node| {
            let node = &self.0[node as usize];
            (
                first.arena().name(first.state(node.subtrees[0] as usize)),
                &node.children[..],
            )
        })
    }

    /// Its nodes in the tree of `side`, for each of the `roots`. `children` lists a node's there.
    pub(super) fn nodes(
        &self,
        side: usize,
        roots: Vec<u32>,
        children: impl Fn(u32) -> Vec<u32>,
    ) -> Vec<u32> {
        let (mut covered, mut pending) = (
            Vec::new(),
            Vec::from_iter(roots.into_iter().rev().map(|root| (0, root))),
        );
        while let Some((own, node)) = pending.pop() {
            covered.push(node);
            let below = children(node);
            let own_children = self.0[own as usize].children.iter();
            pending.extend(
                own_children.map(|&child| (child, below[self.0[child as usize].positions[side]])),
            );
        }
        covered
    }
}

/// Finds the largest shared fragment of two subtrees, and remembers the sizes that it has worked
/// out.
pub(super) struct Fragments<'a> {
    dags: [&'a Dag<'a>; 2],
    matches: Match,
    max_children: usize,
    /// For two subtrees with one label: the nodes of their largest fragment.
    sizes: HashMap<[u32; 2], u64>,
}

impl<'a> Fragments<'a> {
    /// `None` for a kernel whose parts are shown otherwise.
    pub(super) fn new(
        dags: [&'a Dag<'a>; 2],
        matches: Match,
        max_children: Option<usize>,
    ) -> Option<Self> {
        let max_children = max_children.unwrap_or(usize::MAX);
        matches!(matches, Match::Production | Match::Subsequence).then(|| Self {
            dags,
            matches,
            max_children,
            sizes: HashMap::new(),
        })
    }

    pub(super) fn largest(&mut self, subtrees: [u32; 2]) -> Fragment {
        if matches!(self.matches, Match::Subsequence) {
            self.measure(subtrees);
        }
        let (mut nodes, mut next) = (
            vec![Node {
                subtrees,
                positions: [0; 2],
                children: Vec::new(),
            }],
            0,
        );
        while next < nodes.len().min(MOST_NODES) {
            let [own, other] = self.children(nodes[next].subtrees);
            for positions @ [i, j] in self.shared_children(own, other) {
                let child = nodes.len() as u32;
                nodes[next].children.push(child);
                nodes.push(Node {
                    subtrees: [own[i], other[j]],
                    positions,
                    children: Vec::new(),
                });
            }
            next += 1;
        }
        Fragment(nodes)
    }

    fn children(&self, subtrees: [u32; 2]) -> [&'a [u32]; 2] {
        [0, 1].map(|side| self.dags[side].children(subtrees[side] as usize))
    }

    fn have_one_label(&self, [a, b]: [u32; 2]) -> bool {
        self.dags[0].labels[a as usize] == self.dags[1].labels[b as usize]
    }

    /// The positions of the children that are in the fragment.
    fn shared_children(&self, own: &[u32], other: &[u32]) -> Vec<[usize; 2]> {
        if matches!(self.matches, Match::Subsequence) && own.len() * other.len() <= MOST_CHILD_PAIRS
        {
            return self.aligned(own, other);
        }
        let are_alike = |&at: &usize| self.have_one_label([own[at], other[at]]);
        let alike = Vec::from_iter(
            (0..own.len().min(other.len()))
                .filter(are_alike)
                .map(|at| [at, at]),
        );
        let is_whole = alike.len() == own.len().max(other.len());
        if is_whole || matches!(self.matches, Match::Subsequence) {
            alike
        } else {
            Vec::new()
        }
    }

    fn size(&self, subtrees: [u32; 2]) -> u64 {
        self.sizes.get(&subtrees).copied().unwrap_or(0)
    }

    /// The heaviest common subsequence, by the sizes of the children's fragments.
    fn aligned(&self, own: &[u32], other: &[u32]) -> Vec<[usize; 2]> {
        // For the children from `i` on and from `j` on.
        let mut best = vec![vec![0; other.len() + 1]; own.len() + 1];
        for (i, j) in (0..own.len())
            .rev()
            .flat_map(|i| (0..other.len()).rev().map(move |j| (i, j)))
        {
            let with_both = self.size([own[i], other[j]]) + best[i + 1][j + 1];
            best[i][j] = with_both.max(best[i + 1][j]).max(best[i][j + 1]);
        }
        let (mut pairs, mut i, mut j) = (Vec::new(), 0, 0);
        while best[i][j] > 0 {
            let size = self.size([own[i], other[j]]);
            if size > 0 && best[i][j] == size + best[i + 1][j + 1] {
                pairs.push([i, j]);
                (i, j) = (i + 1, j + 1);
            } else if best[i][j] == best[i + 1][j] {
                i += 1;
            } else {
                j += 1;
            }
        }
        pairs.sort_by_key(|&[i, j]| std::cmp::Reverse(self.size([own[i], other[j]])));
        pairs.truncate(self.max_children);
        pairs.sort_unstable();
        pairs
    }

    /// Finds the size for `root` and for all pairs below it.
    fn measure(&mut self, root: [u32; 2]) {
        let mut pending = vec![(root, false)];
        while let Some((subtrees, is_ready)) = pending.pop() {
            let [own, other] = self.children(subtrees);
            if is_ready {
                let shared = self.shared_children(own, other).into_iter();
                let below: u64 = shared.map(|[i, j]| self.size([own[i], other[j]])).sum();
                self.sizes.insert(subtrees, 1 + below);
            } else if !self.sizes.contains_key(&subtrees) {
                pending.push((subtrees, true));
                let is_aligned = own.len() * other.len() <= MOST_CHILD_PAIRS;
                let partners = |at: usize| {
                    if is_aligned {
                        other
                    } else {
                        other.get(at..=at).unwrap_or_default()
                    }
                };
                let pairs = own
                    .iter()
                    .enumerate()
                    .flat_map(|(at, &a)| partners(at).iter().map(move |&b| [a, b]));
                pending.extend(
                    pairs
                        .filter(|&pair| self.have_one_label(pair))
                        .map(|pair| (pair, false)),
                );
            }
        }
    }
}
