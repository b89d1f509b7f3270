//! Rows of a dense matrix as lines of text.

use std::io::{self, Write};

use rayon::prelude::*;

use crate::Element;
use crate::base::decimal::Decimal;

const VALUES_PER_TASK: usize = 1 << 15;

#[derive(Clone, Copy)]
pub(crate) enum RowStyle<'a> {
    Separated(u8),
    /// LIBSVM's precomputed kernel, with the class of each row.
    Libsvm(&'a [String]),
}

/// Writes `values`, which are whole rows from number `first_row` on.
pub(crate) fn write_rows<T: Element>(
    out: &mut dyn Write,
    style: RowStyle<'_>,
    first_row: usize,
    width: usize,
    values: &[T],
) -> io::Result<()> {
    let rows: Vec<(usize, &[T])> = (first_row..).zip(values.chunks(width)).collect();
    let rows_per_task = VALUES_PER_TASK.div_ceil(width);
    for batch in rows.chunks(rows_per_task * 4 * rayon::current_num_threads()) {
        let texts: Vec<Vec<u8>> = batch
            .par_chunks(rows_per_task)
            .map(|rows| spell(style, rows))
            .collect();
        texts.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}

fn spell<T: Element>(style: RowStyle<'_>, rows: &[(usize, &[T])]) -> Vec<u8> {
    let (mut text, mut decimal, mut whole) = (Vec::new(), Decimal::default(), itoa::Buffer::new());
    for &(row, values) in rows {
        if let RowStyle::Libsvm(classes) = style {
            text.extend(format!("{} 0:{}", classes[row], row + 1).as_bytes());
        }
        for (column, &value) in values.iter().enumerate() {
            match style {
                RowStyle::Separated(separator) => text.extend((column > 0).then_some(separator)),
                RowStyle::Libsvm(_) => {
                    text.push(b' ');
                    text.extend(whole.format(column + 1).as_bytes());
                    text.push(b':');
                }
            }
            // LIBSVM takes a subnormal number for a syntax error.
            let is_refused =
                matches!(style, RowStyle::Libsvm(_)) && Into::<f64>::into(value).is_subnormal();
            text.extend(
                if is_refused {
                    "0"
                } else {
                    decimal.spell(value)
                }
                .as_bytes(),
            );
        }
        text.push(b'\n');
    }
    text
}
