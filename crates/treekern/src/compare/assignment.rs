//! The assignment problem, by shortest augmenting paths (Jonker and Volgenant, 1987).

use crate::{Progress, Result};

/// The greatest sum of entries of which no two share a row or a column. `values` has rows of this
/// `width`, and no more rows than that.
pub(super) fn best_sum(values: &[f64], width: usize, progress: &Progress) -> Result<f64> {
    let height = values.len() / width;
    // Prices keep every entry at or below the sum of its row's and its column's.
    let (mut row_prices, mut column_prices) = (vec![0.0; height], vec![0.0; width]);
    let (mut row_of, mut column_of) = (vec![None; width], vec![0; height]);
    for new_row in 0..height {
        progress.check()?;
        let (mut distances, mut came_from) = (vec![f64::INFINITY; width], vec![0; width]);
        let (mut open, mut closed) = (Vec::from_iter(0..width), Vec::new());
        let (mut row, mut reached) = (new_row, 0.0);
        let free_column = loop {
            let mut nearest = 0;
            for (place, &column) in open.iter().enumerate() {
                let distance = reached + row_prices[row] + column_prices[column]
                    - values[row * width + column];
                if distance < distances[column] {
                    (distances[column], came_from[column]) = (distance, row);
                }
                // Of equally near columns, a free one ends the search.
                let least = distances[open[nearest]];
                if distances[column] < least
                    || distances[column] == least && row_of[column].is_none()
                {
                    nearest = place;
                }
            }
            let column = open.swap_remove(nearest);
            reached = distances[column];
            let Some(next_row) = row_of[column] else {
                break column;
            };
            closed.push((column, next_row));
            row = next_row;
        };
        row_prices[new_row] -= reached;
        for (column, row) in closed {
            row_prices[row] -= reached - distances[column];
            column_prices[column] += reached - distances[column];
        }
        let mut column = free_column;
        loop {
            let row = came_from[column];
            row_of[column] = Some(row);
            column = std::mem::replace(&mut column_of[row], column);
            if row == new_row {
                break;
            }
        }
    }
    Ok((0..height)
        .map(|row| values[row * width + column_of[row]])
        .sum())
}

#[cfg(test)]
mod tests {
    use super::best_sum;
    use crate::Progress;

    fn by_trying_all(rows: &[f64], width: usize, taken: u32) -> f64 {
        let Some((row, later)) = rows.split_at_checked(width) else {
            return 0.0;
        };
        let free = (0..width).filter(|column| taken >> column & 1 == 0);
        free.map(|column| row[column] + by_trying_all(later, width, taken | 1 << column))
            .fold(0.0, f64::max)
    }

    #[test]
    fn no_other_assignment_has_a_greater_sum() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (width, steps) = (rng.usize(1..7), rng.u32(2..20));
            let values = Vec::from_iter(
                (0..width * rng.usize(1..=width)).map(|_| f64::from(rng.u32(..steps))),
            );
            assert_eq!(
                best_sum(&values, width, &Progress::default()).unwrap(),
                by_trying_all(&values, width, 0)
            );
        }
    }
}
