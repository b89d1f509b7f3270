//! One form for every rooting and order of an unrooted tree.
//!
//! Nodes with two neighbours are suppressed, the root is the neighbour of the least tip, and
//! siblings are in the order of their least tips. So `((A,B),(C,D))` and `(D,C,(B,A))` both become
//! `(A,B,(C,D))`. Among tips of one name, the written order decides.

use super::{Node, Tree, TreeBuilder};

const NONE: u32 = u32::MAX;

/// A subtree of the new form.
#[derive(Clone, Copy)]
struct Hung {
    /// Its root and its least tip, as nodes of the old tree.
    root: u32,
    least: u32,
    /// The first bytes of that tip's name, which mostly decide the order.
    initials: u64,
    nodes: u32,
    /// Where its children are among those of all subtrees.
    first_child: u32,
    arity: u32,
}

impl Hung {
    #[inline]
    fn tip(tree: &Tree, tip: usize) -> Self {
        Self {
            root: tip as u32,
            least: tip as u32,
            initials: initials(tree, tip),
            nodes: 1,
            first_child: 0,
            arity: 0,
        }
    }
}

/// The first eight bytes of a label, as a number that sorts as they do.
#[inline]
fn initials(tree: &Tree, node: usize) -> u64 {
    match tree.packed_label(node) {
        Some(packed) => packed.swap_bytes() & !0xff,
        None => (tree.label(node).as_bytes().first_chunk()).map_or(0, |&b| u64::from_be_bytes(b)),
    }
}

/// Builds the new form from its tips up.
struct Hanger<'a> {
    tree: &'a Tree,
    /// The subtrees that have no parent yet.
    loose: Vec<Hung>,
    children: Vec<Hung>,
}

impl Hanger<'_> {
    /// Hangs the last so many loose subtrees from `node`. A single one takes that node's place.
    #[inline]
    fn join(&mut self, node: usize, arity: usize) {
        if arity < 2 {
            return;
        }
        let first = self.loose.len() - arity;
        let name = |hung: &Hung| self.tree.label(hung.least as usize);
        let order =
            |a: &Hung, b: &Hung| (a.initials.cmp(&b.initials)).then_with(|| name(a).cmp(name(b)));
        let first_child = self.children.len();
        match self.loose[first..] {
            [a, b] => {
                let is_swapped = usize::from(order(&a, &b).is_gt());
                let both = [first + is_swapped, first + 1 - is_swapped];
                self.children.extend(both.map(|place| self.loose[place]));
            }
            _ => {
                self.children.extend_from_slice(&self.loose[first..]);
                self.children[first_child..].sort_by(order);
            }
        }
        let children = &self.children[first_child..];
        self.loose.truncate(first);
        self.loose.push(Hung {
            root: node as u32,
            nodes: 1 + children.iter().map(|child| child.nodes).sum::<u32>(),
            first_child: first_child as u32,
            arity: arity as u32,
            ..children[0]
        });
    }

    /// Takes in whole subtrees of the old tree, which keep their roots.
    fn take(&mut self, nodes: std::ops::Range<usize>) {
        for node in nodes {
            match self.tree.arity(node) {
                0 => self.loose.push(Hung::tip(self.tree, node)),
                arity => self.join(node, arity),
            }
        }
    }

    /// Fills `nodes` with the subtree `root`, children first.
    fn write(mut self, root: Hung, nodes: &mut Vec<Node>) {
        nodes.resize(root.nodes as usize, self.tree.nodes[0]);
        // A parent comes after its children in the list, so it has its place before they get theirs.
        self.children.push(root);
        let mut places = vec![NONE; self.children.len()];
        places[self.children.len() - 1] = root.nodes - 1;
        for (nth, hung) in self.children.iter().enumerate().rev() {
            let mut place = places[nth];
            nodes[place as usize] = Node {
                arity: hung.arity,
                ..self.tree.nodes[hung.root as usize]
            };
            for child in (hung.first_child..hung.first_child + hung.arity).rev() {
                places[child as usize] = place - 1;
                place -= self.children[child as usize].nodes;
            }
        }
    }
}

pub(super) fn unroot(tree: &Tree, out: &mut TreeBuilder) {
    out.clear();
    let tips = (0..tree.len()).filter(|&node| tree.arity(node) == 0);
    let Some((_, least)) = tips
        .map(|tip| (initials(tree, tip), tip))
        .min_by(|a, b| (a.0.cmp(&b.0)).then_with(|| tree.label(a.1).cmp(tree.label(b.1))))
    else {
        return;
    };
    // A chain above the first fork leads to no tip.
    let top = (0..tree.len())
        .rfind(|&node| tree.arity(node) != 1)
        .unwrap_or(least);
    if top == least {
        return out.leaf(tree.label(least));
    }
    let mut hanger = Hanger {
        tree,
        loose: Vec::new(),
        children: Vec::with_capacity(tree.len()),
    };
    // On the way down to the least tip, each node becomes a child of the next.
    let (starts, mut node) = (tree.subtree_starts(), top);
    while node != least {
        let next = (tree.children_backward(node, &starts))
            .find(|&child| starts[child] as usize <= least)
            .unwrap_or(least);
        let above = hanger.loose.pop();
        hanger.take(starts[node] as usize..starts[next] as usize);
        hanger.take(next + 1..node);
        hanger.loose.extend(above);
        hanger.join(node, hanger.loose.len());
        node = next;
    }
    // The least tip is the first child of its neighbour. Two tips alone need a node between them.
    let (rest, first_child) = (hanger.loose[0], hanger.children.len() as u32);
    hanger.children.push(Hung::tip(tree, least));
    let root = match rest.arity {
        0 => {
            hanger.children.push(rest);
            Hung {
                root: top as u32,
                nodes: 3,
                first_child,
                arity: 2,
                ..rest
            }
        }
        arity => {
            // The children of the last subtree to be joined are the last in the list.
            hanger.children[rest.first_child as usize..].rotate_right(1);
            Hung {
                nodes: rest.nodes + 1,
                arity: arity + 1,
                ..rest
            }
        }
    };
    out.rearrange(tree, |nodes| hanger.write(root, nodes));
}
