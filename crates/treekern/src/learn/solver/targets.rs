//! What is to be learned of each example, and what an error on it costs.

use std::collections::HashMap;

use super::problem::Problem;
use crate::base::option::option;
use crate::corpus::{find_class, require_two, sorted};
use crate::learn::training::Training;
use crate::{Corpus, Error, Result};

/// An error on a document costs as much as one on so many trees. Documents are few and far apart,
/// so at the cost that suits sentences a model hardly fits them.
const WEIGHT_OF_DOCUMENT: f64 = 10.0;

pub(in crate::learn) struct Targets {
    /// There are none for values.
    pub classes: Vec<String>,
    /// For each example, the numbers of its classes.
    pub labels: Vec<Vec<usize>>,
    pub values: Vec<f64>,
    /// For each example, its own weight times that of its class.
    pub weights: Vec<f64>,
}

/// The classes of an example that may have several.
pub(in crate::learn) fn labels_of(class: &str) -> impl Iterator<Item = &str> {
    class.split([' ', ',']).filter(|label| !label.is_empty())
}

/// The number in a class: all of it, or the value of one `name:value` as KeLP has them.
pub(in crate::learn) fn value_of(class: &str, target: Option<&str>) -> Option<f64> {
    let mut named = class.split(' ').filter_map(|word| word.rsplit_once(':'));
    let text = match target {
        Some(target) => named.find(|&(name, _)| name == target)?.1,
        None => match (named.next(), named.next()) {
            (Some((_, value)), None) => value,
            _ => class,
        },
    };
    text.parse()
        .ok()
        .filter(|number: &f64| number.abs() < 1e100)
}

pub(in crate::learn) fn values(corpus: &Corpus, training: &Training) -> Result<Vec<f64>> {
    let target = training.target.as_deref();
    let value = |tree| {
        let class = corpus.required_class(tree)?;
        value_of(class, target).ok_or_else(|| {
            let needs = match target {
                Some(target) => format!("the target is {target:?}"),
                None if class.contains(':') => format!("{} must name one target", option("target")),
                None if training.rank => "ranking needs numbers".into(),
                None => "regression needs numbers".into(),
            };
            Error::Invalid(format!(
                "{needs}, and {} has the class {class:?}",
                corpus.describe(tree)
            ))
        })
    };
    (0..corpus.len()).map(value).collect()
}

/// For each example, its own weight times the mean of those of its classes.
pub(in crate::learn) fn weights(corpus: &Corpus, training: &Training) -> Vec<f64> {
    let (names, weights): (Vec<String>, Vec<f64>) = training.class_weight.iter().cloned().unzip();
    let of_class = |class: &str| find_class(&names, class).map_or(1.0, |at| weights[at]);
    let of_classes = |class: &str| match labels_of(class).count() {
        count @ 1.. if training.multilabel => {
            labels_of(class).map(of_class).sum::<f64>() / count as f64
        }
        _ => of_class(class),
    };
    let unit = training.per.map_or(1.0, |_| WEIGHT_OF_DOCUMENT);
    let weight = |tree| {
        unit * corpus.given_weight(tree).unwrap_or(1.0) * corpus.class(tree).map_or(1.0, of_classes)
    };
    (0..corpus.len()).map(weight).collect()
}

impl Targets {
    pub(in crate::learn) fn new(corpus: &Corpus, training: &Training) -> Result<Self> {
        let mut targets = Self {
            classes: Vec::new(),
            labels: Vec::new(),
            values: Vec::new(),
            weights: weights(corpus, training),
        };
        if training.has_values() {
            targets.values = values(corpus, training)?;
        } else if training.multilabel {
            let labels = |tree| labels_of(corpus.class(tree).unwrap_or_default());
            targets.classes = sorted((0..corpus.len()).flat_map(labels));
            require_two(&targets.classes)?;
            let mut numbers = HashMap::new();
            let mut number = |label| {
                *numbers
                    .entry(label)
                    .or_insert_with(|| find_class(&targets.classes, label))
            };
            targets.labels = (0..corpus.len())
                .map(|tree| labels(tree).filter_map(&mut number).collect())
                .collect();
        } else {
            let class_of_tree;
            (targets.classes, class_of_tree) = corpus.distinct_classes()?;
            targets.labels = class_of_tree.into_iter().map(|class| vec![class]).collect();
            let (trees, classes) = (corpus.len(), targets.classes.len());
            if classes > 20
                && 2 * classes > trees
                && values(corpus, training).is_ok()
                && !training.online
            {
                return Err(Error::Invalid(format!(
                    "{trees} trees have {classes} classes, all numbers; use {}",
                    option("regression")
                )));
            }
        }
        let is_unknown =
            |(class, _): &&(String, f64)| find_class(&targets.classes, class).is_none();
        if let Some((class, _)) = training.class_weight.iter().find(is_unknown) {
            return Err(Error::Invalid(format!(
                "{} names {class:?}, and no example has that class",
                option("class_weight")
            )));
        }
        Ok(targets)
    }

    pub(in crate::learn) fn outputs(&self) -> usize {
        self.classes.len().max(1)
    }

    pub(in crate::learn) fn is_member(&self, class: usize) -> Vec<bool> {
        self.labels
            .iter()
            .map(|labels| labels.contains(&class))
            .collect()
    }

    /// The problem of one output. `costs` has each example's, which is 0 for those that are left out.
    pub(in crate::learn) fn problem(
        &self,
        output: usize,
        costs: &[f64],
        training: &Training,
    ) -> Problem {
        let max_passes = training.max_passes;
        if training.regression {
            let bounds = costs.iter().map(|&cost| (-cost, cost)).collect();
            return Problem {
                targets: self.values.clone(),
                bounds,
                epsilon: training.epsilon,
                max_passes,
            };
        }
        Problem::one_against_rest(
            &self.is_member(output),
            costs,
            training.balanced,
            max_passes,
        )
    }
}
