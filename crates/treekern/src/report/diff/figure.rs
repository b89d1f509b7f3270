//! The two trees of a diff, drawn with their edits coloured and their unchanged subtrees folded.

use crate::base::printable::{clipped, counted, markup};
use crate::{Diff, Edit, Tree};

/// A longer run of unchanged siblings is folded into one node, but for its first and its last.
const LONGEST_RUN: usize = 4;
/// A folded subtree shows the start of its leaves.
const SHOWN_LEAVES: usize = 8;
const SHOWN_CHARACTERS: usize = 18;

/// A node, in a list that is in preorder.
struct Marked<'a> {
    label: &'a str,
    size: usize,
    edit: Option<&'static str>,
    /// Whether the other tree has its whole subtree, mapped node for node.
    is_unchanged: bool,
}

/// What is yet to be drawn.
enum Part {
    Node(usize),
    /// So many unchanged siblings.
    Run(usize),
    /// A node whose children have been drawn, with their number.
    Parent(usize, usize),
}

impl Diff {
    /// Both trees side by side. With `has_anchors`, links can lead to the edited nodes.
    pub(in crate::report) fn figures(&self, captions: [&str; 2], has_anchors: bool) -> String {
        let marked = self.marked();
        let figure = |side: usize| {
            let name = self.names[side]
                .as_ref()
                .map(|name| format!(": {}", markup(name)));
            format!(
                "<figure><figcaption>{}{}, {}</figcaption><div>{}</div></figure>\n",
                captions[side],
                name.unwrap_or_default(),
                counted(marked[side].len(), "node"),
                drawn(&marked[side], has_anchors.then_some(side))
            )
        };
        format!(
            "<div class=\"trees diff\">\n{}{}</div>\n",
            figure(0),
            figure(1)
        )
    }

    fn marked(&self) -> [Vec<Marked<'_>>; 2] {
        let [mut x, mut y] = self.trees.each_ref().map(unmarked);
        for edit in &self.edits {
            match edit {
                Edit::Rename(from, to) => {
                    (x[from.index].edit, y[to.index].edit) = (Some("rename"), Some("rename"))
                }
                Edit::Delete(node) => x[node.index].edit = Some("delete"),
                Edit::Insert(node, _) => y[node.index].edit = Some("insert"),
            }
        }
        let mut edited_before = vec![0];
        for (number, node) in x.iter().enumerate() {
            edited_before.push(edited_before[number] + usize::from(node.edit.is_some()));
        }
        for &(v, w) in &self.mapping {
            let size = x[v].size;
            let is_unchanged = y[w].size == size && edited_before[v + size] == edited_before[v];
            (x[v].is_unchanged, y[w].is_unchanged) = (is_unchanged, is_unchanged);
        }
        [x, y]
    }
}

fn unmarked(tree: &Tree) -> Vec<Marked<'_>> {
    let sizes = tree.subtree_sizes();
    let entered = tree.walk().filter(|visit| visit.entering);
    Vec::from_iter(entered.map(|visit| Marked {
        label: visit.label,
        size: sizes[visit.node] as usize,
        edit: None,
        is_unchanged: false,
    }))
}

/// The picture of `nodes`. Anchors are named after `side`, if there is one.
fn drawn(nodes: &[Marked<'_>], side: Option<usize>) -> String {
    // Each box's text, number of children and attributes, with children before their parent.
    let mut boxes: Vec<(String, usize, String)> = Vec::new();
    let mut pending = Vec::from_iter((!nodes.is_empty()).then_some(Part::Node(0)));
    let folded = || " class=\"folded\"".to_owned();
    while let Some(part) = pending.pop() {
        match part {
            Part::Run(siblings) => boxes.push((format!("… {siblings} more"), 0, folded())),
            Part::Node(node) if nodes[node].is_unchanged && nodes[node].size > 1 => {
                boxes.push((summary(&nodes[node..][..nodes[node].size]), 0, folded()));
            }
            Part::Node(node) => {
                let children = children_of(nodes, node);
                pending.push(Part::Parent(node, children.len()));
                pending.extend(children.into_iter().rev());
            }
            Part::Parent(node, children) => {
                let anchor = side
                    .map(|side| format!(" id=\"n{side}-{node}\""))
                    .unwrap_or_default();
                let attributes = nodes[node]
                    .edit
                    .map(|edit| format!(" class=\"{edit}\"{anchor}"));
                boxes.push((
                    nodes[node].label.to_owned(),
                    children,
                    attributes.unwrap_or_default(),
                ));
            }
        }
    }
    let shown = boxes
        .iter()
        .map(|(text, children, _)| (text.as_str(), *children as u32));
    Tree::from_bottom_up(shown).map_or_else(
        |limit| markup(&limit.to_string()),
        |tree| tree.svg(|node| boxes[node].2.clone()),
    )
}

fn children_of(nodes: &[Marked<'_>], parent: usize) -> Vec<Part> {
    let below = |child: usize| Some(child).filter(|&child| child < parent + nodes[parent].size);
    let children = Vec::from_iter(std::iter::successors(below(parent + 1), |&child| {
        below(child + nodes[child].size)
    }));
    let mut parts = Vec::new();
    for run in children.chunk_by(|&a, &b| nodes[a].is_unchanged && nodes[b].is_unchanged) {
        match *run {
            [first, .., last] if run.len() > LONGEST_RUN => {
                parts.extend([
                    Part::Node(first),
                    Part::Run(run.len() - 2),
                    Part::Node(last),
                ]);
            }
            _ => parts.extend(run.iter().map(|&child| Part::Node(child))),
        }
    }
    parts
}

/// A subtree's label, and the start of its leaves.
fn summary(subtree: &[Marked<'_>]) -> String {
    let leaves = subtree
        .iter()
        .filter(|node| node.size == 1)
        .take(SHOWN_LEAVES);
    let leaves = Vec::from_iter(leaves.map(|leaf| clipped(leaf.label, SHOWN_CHARACTERS)));
    format!(
        "{}: {}",
        subtree[0].label,
        clipped(&leaves.join(" "), SHOWN_CHARACTERS)
    )
}
