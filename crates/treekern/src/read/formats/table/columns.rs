//! What each column of a table holds.

use super::rows::TableRow;
use crate::base::option::option;
use crate::read::cells::is_markup;
use crate::read::feed::{Feed, Field};
use crate::read::fields::or_keep_all;
use crate::read::formats::headings::GROUP_COLUMN;
use crate::read::formats::headings::{
    CLASS_HEADINGS, GROUP_HEADINGS, ID_HEADINGS, is_among, is_tree_heading,
};
use crate::read::notices::ContentNotice;
use crate::read::options::choose;
use crate::read::syntax::vector::is_vector;

/// Where RevBayes writes several runs into one file, its column `Replicate_ID` tells them apart.
const RUN_HEADINGS: &[&str] = &["replicate id"];

pub(super) struct Columns {
    /// The column of trees, or the first of several.
    pub trees: usize,
    /// Why one of several must be chosen, if it must.
    pub ambiguity: Option<String>,
    pub classes: Option<usize>,
    pub groups: Option<usize>,
    pub weights: Option<usize>,
    pub ids: Option<usize>,
    pub languages: Option<usize>,
    pub runs: Option<usize>,
    /// The trees and vectors, and the column of each.
    pub fields: Vec<Field>,
    pub places: Vec<usize>,
}

/// The first rows of data, under their headings.
pub(super) struct FirstRows<'a> {
    /// Empty where there is none.
    pub headings: &'a [String],
    pub has_header: bool,
    pub rows: &'a [(usize, TableRow)],
    /// For each column, how many of its cells are trees.
    pub trees: &'a [usize],
}

pub(super) fn no_column_of_trees() -> String {
    format!(
        "found no column of trees; {} and {} can name it",
        option("separator"),
        option("tree_column")
    )
}

impl Columns {
    pub(super) fn find(sample: &FirstRows<'_>, feed: &mut Feed<'_>) -> Result<Self, String> {
        let options = feed.options;
        let chosen = |choice: &Option<String>, name| {
            choice
                .as_ref()
                .map(|choice| sample.named(choice, name))
                .transpose()
        };
        let candidates = sample.columns_of_trees();
        let named = Vec::from_iter(
            sample
                .all()
                .filter(|&column| is_tree_heading(&sample.headings[column])),
        );
        let mut trees = match chosen(&options.tree_column, "tree_column")? {
            Some(column) => vec![column],
            None if candidates.is_empty() || named.len() == 1 && candidates.contains(&named[0]) => {
                named
            }
            None => candidates.clone(),
        };
        let first = *trees.first().ok_or_else(no_column_of_trees)?;
        let ambiguity = (trees.len() > 1).then(|| {
            let (choice, listed) = (option("tree_column"), sample.listed(&trees));
            format!(
                "several columns hold trees; choose one with {choice}: {listed}{}",
                or_keep_all()
            )
        });
        if let (Some(cause), false) = (&ambiguity, feed.wants_parts() || options.takes_every_tree) {
            return Err(cause.clone());
        }
        trees.extend(candidates);
        // A part that most examples lack is a part all the same.
        if feed.wants_parts() {
            trees.extend(
                sample
                    .all()
                    .filter(|&column| sample.holds_only_trees(column)),
            );
        }

        let weights = chosen(&options.weight_column, "weight_column")?;
        let ids = chosen(&options.id_column, "id_column")?;
        let languages = chosen(&options.language_column, "language_column")?;
        let runs = sample
            .all()
            .find(|&column| is_among(RUN_HEADINGS, &sample.headings[column]));
        let mut groups = chosen(&options.group_column, "group_column")?;
        let mut classes = chosen(&options.class_column, "class_column")?;
        // In a table of single trees, a column called `group` may well hold the classes.
        let group_headings = if feed.wants_parts() {
            GROUP_HEADINGS
        } else {
            &[GROUP_COLUMN]
        };
        if groups.is_none() {
            groups = sample.all().find(|&column| {
                is_among(group_headings, &sample.headings[column]) && Some(column) != classes
            });
        }
        let asked = Vec::from_iter(
            options
                .views
                .parts
                .iter()
                .flat_map(|names| names.split(',')),
        );
        let is_asked = |column: usize| asked.contains(&sample.name(column).as_str());
        trees.extend(sample.all().filter(|&column| {
            is_asked(column)
                && (options.cell_format.is_some() && !sample.holds_vectors(column)
                    || sample.cells(column).any(is_markup))
        }));
        let is_long_vector = |column: usize| {
            sample.holds_vectors(column) && sample.rows[0].1.text(column).contains([' ', '[', ':'])
        };
        // A sampler's other columns are its parameters, and no classes.
        let has_class_heading =
            || (sample.headings.iter()).any(|own| is_among(CLASS_HEADINGS, own));
        if classes.is_none() && (runs.is_none() || has_class_heading()) {
            let is_part =
                |column| trees.contains(&column) || is_long_vector(column) || is_asked(column);
            let is_taken = |column| {
                column == first
                    || [groups, weights, ids, languages].contains(&Some(column))
                    || (feed.wants_parts() || ambiguity.is_some()) && is_part(column)
            };
            let others = Vec::from_iter(sample.all().filter(|&column| !is_taken(column)));
            classes = sample.class_column(&others, feed);
        }

        let is_vector = |column: usize| {
            let is_free =
                ![classes, groups, weights, ids].contains(&Some(column)) && !sample.is_id(column);
            is_free
                && (is_long_vector(column) || feed.wants_parts() && sample.holds_vectors(column))
        };
        let places =
            Vec::from_iter(sample.all().filter(|&column| {
                trees.contains(&column) || is_asked(column) || is_vector(column)
            }));
        let field = |&column: &usize| Field {
            name: sample.name(column),
            is_tree: trees.contains(&column),
        };
        Ok(Self {
            trees: first,
            ambiguity,
            classes,
            groups,
            weights,
            ids,
            languages,
            runs,
            fields: places.iter().map(field).collect(),
            places,
        })
    }

    /// The place among the fields of the one tree, where there is one.
    pub(super) fn main(&self) -> Option<usize> {
        self.places
            .iter()
            .position(|&column| column == self.trees)
            .filter(|_| self.ambiguity.is_none())
    }
}

impl FirstRows<'_> {
    fn all(&self) -> std::ops::Range<usize> {
        0..self.headings.len()
    }

    fn name(&self, column: usize) -> String {
        match self.headings[column].as_str() {
            "" => (column + 1).to_string(),
            heading => heading.to_owned(),
        }
    }

    fn listed(&self, columns: &[usize]) -> String {
        Vec::from_iter(columns.iter().map(|&column| self.name(column))).join(", ")
    }

    fn named(&self, choice: &str, name: &'static str) -> Result<usize, String> {
        choose(choice, self.headings.iter().map(String::as_str)).ok_or_else(|| {
            let all = self.listed(&Vec::from_iter(self.all()));
            format!(
                "there is no column {choice:?}; {} takes one of: {all}",
                option(name)
            )
        })
    }

    fn columns_of_trees(&self) -> Vec<usize> {
        let most = self.trees.iter().copied().max().unwrap_or(0);
        let is_candidate = |&column: &usize| {
            self.trees
                .get(column)
                .is_some_and(|&trees| trees > 0 && 2 * trees >= most)
        };
        self.all().filter(is_candidate).collect()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |(_, row)| row.text(column))
    }

    fn is_filled(&self, column: usize) -> bool {
        self.cells(column).any(|cell| !cell.is_empty())
    }

    fn holds_only_trees(&self, column: usize) -> bool {
        let filled = self.cells(column).filter(|cell| !cell.is_empty()).count();
        filled > 0 && self.trees.get(column) == Some(&filled)
    }

    fn holds_vectors(&self, column: usize) -> bool {
        self.is_filled(column)
            && self
                .cells(column)
                .all(|cell| cell.is_empty() || is_vector(cell))
    }

    fn is_id(&self, column: usize) -> bool {
        let counts_from = |first: usize| {
            self.cells(column)
                .zip(first..)
                .all(|(cell, number)| cell.parse() == Ok(number))
        };
        // Two rows beside one column of trees may as well have the classes 0 and 1.
        let is_telling =
            self.rows.len() > 2 || self.all().filter(|&column| self.is_filled(column)).count() > 2;
        self.has_header && is_among(ID_HEADINGS, &self.headings[column])
            || is_telling && (counts_from(0) || counts_from(1))
    }

    fn class_column(&self, columns: &[usize], feed: &mut Feed<'_>) -> Option<usize> {
        let filled = || {
            columns
                .iter()
                .copied()
                .filter(|&column| self.is_filled(column))
        };
        let with_heading =
            |name: &&str| filled().find(|&column| is_among(&[name], &self.headings[column]));
        if let Some(named) = CLASS_HEADINGS.iter().find_map(with_heading) {
            return Some(named);
        }
        let candidates = Vec::from_iter(filled().filter(|&column| !self.is_id(column)));
        let names = self.listed(&candidates);
        match candidates[..] {
            [] => None,
            [column] => {
                if self.headings.len() > 2 {
                    feed.notice(ContentNotice::GuessedClassColumn { column: names });
                }
                Some(column)
            }
            _ => {
                feed.notice(ContentNotice::NoClassColumn { candidates: names });
                None
            }
        }
    }
}
