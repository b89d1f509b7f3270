//! One form for every rooting and order of an unrooted tree.
//!
//! Nodes with two neighbours are suppressed, the root is the neighbour of the least tip, and
//! siblings are in the order of their least tips. So `((A,B),(C,D))` and `(D,C,(B,A))` both become
//! `(A,B,(C,D))`. Among tips of one name, the written order decides.

use super::{Tree, TreeBuilder};

const NONE: u32 = u32::MAX;

pub(super) fn unroot(tree: &Tree, out: &mut TreeBuilder) {
    let is_tip = |node: usize| tree.arity(node) == 0;
    let tips = || (0..tree.len()).filter(|&node| is_tip(node));
    let Some(least) = tips().min_by_key(|&tip| tree.label(tip)) else {
        return;
    };
    // A chain above the first fork leads to no tip.
    let top = (0..tree.len())
        .rfind(|&node| tree.arity(node) != 1)
        .unwrap_or(least);
    let mut parents = tree.parents();
    parents.truncate(top + 1);
    parents[top] = NONE;

    // Hang the tree from the least tip, by turning the edges on its way up.
    let (mut way_up, mut below) = (Vec::new(), NONE);
    let mut node = least as u32;
    while node != NONE {
        way_up.push(node as usize);
        (below, node) = (node, std::mem::replace(&mut parents[node as usize], below));
    }
    let mut is_on_way = vec![false; parents.len()];
    way_up.iter().for_each(|&node| is_on_way[node] = true);
    let children_first = (0..=top)
        .filter(|&node| !is_on_way[node])
        .chain(way_up.into_iter().rev());

    // For each node its children that stay, each with the least tip below it.
    let mut children: Vec<Vec<(&str, usize)>> = vec![Vec::new(); parents.len()];
    for node in children_first.filter(|&node| node != least) {
        children[node].sort_by_key(|&(tip, _)| tip);
        let standing = match children[node][..] {
            [] => (tree.label(node), node),
            [only] => only,
            [(tip, _), ..] => (tip, node),
        };
        children[parents[node] as usize].push(standing);
    }
    match children[least].pop() {
        None => out.leaf(tree.label(least)),
        Some((other, root)) if is_tip(root) => {
            out.open(tree.label(top));
            [tree.label(least), other]
                .into_iter()
                .for_each(|tip| out.leaf(tip));
            out.close();
        }
        Some((_, root)) => {
            children[root].insert(0, (tree.label(least), least));
            let mut pending = vec![Some(root)];
            while let Some(step) = pending.pop() {
                let Some(node) = step else {
                    out.close();
                    continue;
                };
                out.open(tree.label(node));
                pending.push(None);
                pending.extend(children[node].iter().rev().map(|&(_, child)| Some(child)));
            }
        }
    }
}
