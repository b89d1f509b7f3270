//! Vectors as text.

use crate::Vector;
use crate::base::printable::clipped;

/// `[1, 2]`, `1 2` or `1;2` is dense, and `a:1 b:2` is sparse.
pub(crate) fn parse(text: &str) -> Result<Vector, String> {
    if text.contains(':') {
        sparse(text)
    } else {
        dense(text)
    }
}

/// As [`parse`], for a cell of a table, where `0,5` may be one number.
pub(crate) fn of_cell(text: &str, separator: u8) -> Result<Vector, String> {
    let has_decimal_comma = |word: &str| word.matches(',').count() == 1 && !word.ends_with(',');
    if text.contains(['.', '[']) || !text.split_whitespace().any(has_decimal_comma) {
        return parse(text);
    }
    match separator {
        // Spreadsheets use this separator where the comma is the decimal mark.
        b';' => parse(&text.replace(',', ".")),
        _ => Err(format!(
            "in {:?}, a comma may be a decimal mark or part two numbers; write 0.5 or [0, 5]",
            clipped(text, 40)
        )),
    }
}

pub(crate) fn number(text: &str) -> Result<f64, String> {
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Ok(_) => Err(format!("{text} is not a finite number")),
        Err(_) => Err(format!(
            "expected a number, and found {:?}",
            clipped(text, 40)
        )),
    }
}

fn numbers(text: &str) -> impl Iterator<Item = &str> {
    let text = text.trim();
    let text = text
        .strip_prefix('[')
        .and_then(|text| text.strip_suffix(']'))
        .unwrap_or(text);
    text.split(|c: char| c.is_whitespace() || ",;".contains(c))
        .filter(|word| !word.is_empty())
}

pub(crate) fn dense(text: &str) -> Result<Vector, String> {
    numbers(text)
        .map(number)
        .collect::<Result<_, _>>()
        .map(Vector::Dense)
}

pub(crate) fn sparse(text: &str) -> Result<Vector, String> {
    let entry = |word: &str| match word.rsplit_once(':') {
        Some((name, value)) => Ok((name.to_owned(), number(value)?)),
        None => Err(format!(
            "expected name:value, and found {:?}",
            clipped(word, 40)
        )),
    };
    text.split_ascii_whitespace()
        .map(entry)
        .collect::<Result<_, _>>()
        .map(Vector::Sparse)
}

/// Whether `text` is meant as a vector, finite or not.
pub(crate) fn is_vector(text: &str) -> bool {
    let is_number = |text: &str| text.parse::<f64>().is_ok();
    let is_entry = |word: &str| {
        word.rsplit_once(':')
            .is_some_and(|(_, value)| is_number(value))
    };
    !text.is_empty()
        && (numbers(text).all(is_number) || text.split_ascii_whitespace().all(is_entry))
}
