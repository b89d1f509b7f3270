//! The classes and sparse rows of LIBSVM and LIBLINEAR.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::base::decimal::Decimal;
use crate::{Corpus, Notice, SparseMatrix};

/// The class of each row as a number, which is all that those programs read.
pub(crate) struct ClassNumbers {
    pub of_row: Vec<String>,
    /// What the user must know to read the numbers.
    pub notice: Option<Notice>,
}

impl ClassNumbers {
    /// Classes that are all numbers stay. Names are numbered from 1 in sorted order, those of
    /// `training` first, so that a test set agrees with it. No class is 0.
    pub(crate) fn new(rows: &Corpus, training: &Corpus) -> Self {
        fn classes(corpus: &Corpus) -> BTreeSet<&str> {
            (0..corpus.len())
                .filter_map(|index| corpus.class(index))
                .collect()
        }
        let known = classes(training);
        let names: Vec<&str> = known
            .iter()
            .chain(classes(rows).difference(&known))
            .copied()
            .collect();
        let are_numbers = names
            .iter()
            .all(|name| name.parse().is_ok_and(f64::is_finite));
        let numbers: hashbrown::HashMap<&str, usize> = names.iter().copied().zip(1..).collect();
        let number = |index| match rows.class(index) {
            None => "0".into(),
            Some(class) if are_numbers => class.to_owned(),
            Some(class) => numbers[class].to_string(),
        };
        Self {
            of_row: (0..rows.len()).map(number).collect(),
            notice: (!are_numbers).then(|| {
                Notice::ClassesAsNumbers(names.iter().map(|&name| name.to_owned()).collect())
            }),
        }
    }
}

pub(crate) fn write_libsvm(
    out: &mut impl Write,
    matrix: &SparseMatrix,
    classes: &[String],
) -> io::Result<()> {
    let mut decimal = Decimal::default();
    for (row, class) in classes.iter().enumerate() {
        out.write_all(class.as_bytes())?;
        // Those programs take a subnormal number for a syntax error.
        matrix
            .row(row)
            .filter(|(_, value)| !value.is_subnormal())
            .try_for_each(|(column, value)| {
                write!(out, " {}:{}", column + 1, decimal.spell(value))
            })?;
        out.write_all(b"\n")?;
    }
    Ok(())
}
