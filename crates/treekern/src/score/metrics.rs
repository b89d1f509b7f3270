//! The costs of each metric, and the score that it makes of a distance.

use super::document::LEAF_MARK;
use super::levenshtein::Levenshtein;
use super::options::Metric;
use super::sides::Sides;
use super::table::{Table, TableTrees, Tags};
use super::texts::TextLabels;
use crate::edit::{LabelCosts, Mapping, Postorder, Weighted, normalized};
use crate::{Diff, EditDistance, Result, Tree};

/// The kinds of nodes in a JSON value.
const INNER: u32 = 0;
const LEAF: u32 = 1;

#[derive(Clone, Copy)]
pub(super) struct Measured {
    pub distance: f64,
    pub score: f64,
}

/// A pair with the nodes that its distance keeps or renames.
pub(crate) enum Aligned {
    Tables(Box<AlignedTables>),
    Trees(Diff),
}

pub(crate) struct AlignedTables {
    /// The prediction and then the reference.
    pub tables: [Table; 2],
    pub tags: Tags,
    /// For each node of the two trees in postorder, its partner in the other and whether the two are equal.
    pub partners: [Vec<Option<(usize, bool)>>; 2],
}

/// Each label's kind and text, with the means to compare texts.
struct Texts<'a> {
    labels: Vec<(u32, &'a [u32])>,
    levenshtein: Levenshtein<'a>,
}

impl<'a> Texts<'a> {
    fn new(labels: &'a TextLabels) -> Self {
        Self {
            labels: labels.all(),
            levenshtein: Levenshtein::new(labels.alphabet()),
        }
    }
}

struct TableCosts<'a>(Texts<'a>);

impl LabelCosts for TableCosts<'_> {
    fn delete(&self, _: u32) -> f64 {
        1.0
    }

    fn insert(&self, _: u32) -> f64 {
        1.0
    }

    #[inline]
    fn rename(&mut self, from: u32, to: u32) -> f64 {
        let [(kind, text), (new_kind, new_text)] =
            [from, to].map(|own| self.0.labels[own as usize]);
        if from == to {
            0.0
        } else if kind != new_kind {
            1.0
        } else {
            let edits = self.0.levenshtein.distance(text, new_text);
            edits as f64 / text.len().max(new_text.len()) as f64
        }
    }
}

struct DocumentCosts<'a>(Texts<'a>);

impl LabelCosts for DocumentCosts<'_> {
    fn delete(&self, label: u32) -> f64 {
        match self.0.labels[label as usize] {
            (LEAF, text) => text.len() as f64,
            _ => 1.0,
        }
    }

    fn insert(&self, label: u32) -> f64 {
        self.delete(label)
    }

    #[inline]
    fn rename(&mut self, from: u32, to: u32) -> f64 {
        match [from, to].map(|label| self.0.labels[label as usize]) {
            _ if from == to => 0.0,
            [(LEAF, text), (LEAF, new_text)] => self.0.levenshtein.distance(text, new_text) as f64,
            [(LEAF, text), _] | [_, (LEAF, text)] => 1.0 + text.len() as f64,
            _ => 1.0,
        }
    }
}

fn document_tree(tree: &Tree, texts: &mut TextLabels) -> Postorder {
    let label = |(node, (text, children)): (usize, (&str, usize))| {
        let is_marked = text.contains('<') && text.contains(LEAF_MARK);
        match is_marked {
            true => texts.push_text(&text.replace(LEAF_MARK, "")),
            false => texts.push_text(text),
        }
        let is_leaf = is_marked || children == 0 && node + 1 < tree.len();
        texts.finish(if is_leaf { LEAF } else { INNER })
    };
    Postorder {
        labels: tree.bottom_up().enumerate().map(label).collect(),
        sizes: tree.subtree_sizes(),
    }
}

/// A metric, with the limits on its work.
pub(super) struct Scorer {
    pub metric: Metric,
    pub limits: EditDistance,
}

impl Scorer {
    pub(super) fn measure(&self, sides: &Sides) -> Result<Measured> {
        let (distance, score) = match sides {
            Sides::Tables(tables, _) => {
                let (trees, labels) = self.table_trees(tables);
                let distance = self
                    .weighted(&trees, &mut TableCosts(Texts::new(&labels)))
                    .distance()?;
                // Twelve places leave out the noise of rounding.
                let distance = (distance * 1e12).round() / 1e12;
                // The elements within cells count too, and the table itself does not.
                let [predicted, expected] = tables.each_ref().map(|own| own.elements().count() - 1);
                (
                    distance,
                    1.0 - distance / predicted.max(expected).max(1) as f64,
                )
            }
            Sides::Documents(trees) => {
                let (trees, labels) = document_trees(trees);
                let costs = &mut DocumentCosts(Texts::new(&labels));
                let distance = self.weighted(&trees, costs).distance()?;
                let below_root = trees[1].labels.iter().rev().skip(1);
                let from_nothing: f64 = below_root.map(|&label| costs.insert(label)).sum();
                (distance, (1.0 - distance / from_nothing.max(1.0)).max(0.0))
            }
            Sides::Trees([prediction, reference]) => {
                let distance = self.limits.distance(prediction, reference)?;
                let share = normalized(distance, prediction.len(), reference.len());
                (distance, 1.0 - share)
            }
        };
        Ok(Measured { distance, score })
    }

    pub(super) fn align(&self, sides: Sides) -> Result<Aligned> {
        match sides {
            Sides::Tables(tables, tags) => {
                let (trees, labels) = self.table_trees(&tables);
                let costs = &mut TableCosts(Texts::new(&labels));
                let (_, mapping) = self.weighted(&trees, costs).mapping()?;
                Ok(Aligned::Tables(Box::new(AlignedTables {
                    tables,
                    tags,
                    partners: partners(&trees, &mapping),
                })))
            }
            Sides::Documents(documents) => {
                let (trees, labels) = document_trees(&documents);
                let costs = &mut DocumentCosts(Texts::new(&labels));
                let (distance, mapping) = self.weighted(&trees, costs).mapping()?;
                Diff::new(documents, distance, mapping).map(Aligned::Trees)
            }
            Sides::Trees([prediction, reference]) => self
                .limits
                .diff(&prediction, &reference)
                .map(Aligned::Trees),
        }
    }

    fn table_trees(&self, tables: &[Table; 2]) -> ([Postorder; 2], TextLabels) {
        let (mut builder, has_content) = (TableTrees::default(), self.metric == Metric::Teds);
        let trees = tables
            .each_ref()
            .map(|table| builder.tree(table, has_content));
        (trees, builder.labels)
    }

    fn weighted<'a, Costs>(
        &self,
        trees: &'a [Postorder; 2],
        costs: &'a mut Costs,
    ) -> Weighted<'a, Costs> {
        Weighted {
            trees: trees.each_ref(),
            costs,
            limit: self.limits.limit(),
            names: &|| "this pair".into(),
        }
    }
}

fn document_trees(documents: &[Tree; 2]) -> ([Postorder; 2], TextLabels) {
    let mut labels = TextLabels::default();
    let trees = documents
        .each_ref()
        .map(|tree| document_tree(tree, &mut labels));
    (trees, labels)
}

fn partners(trees: &[Postorder; 2], mapping: &Mapping) -> [Vec<Option<(usize, bool)>>; 2] {
    let mut partners = trees.each_ref().map(|tree| vec![None; tree.labels.len()]);
    for (predicted, expected) in mapping.iter().map(|&(a, b)| (a as usize, b as usize)) {
        let are_equal = trees[0].labels[predicted] == trees[1].labels[expected];
        partners[0][predicted] = Some((expected, are_equal));
        partners[1][expected] = Some((predicted, are_equal));
    }
    partners
}
