//! A matrix as a picture, from dark for 0 to yellow for its largest values.

use std::io::{self, Write};

use crate::Element;

/// A larger matrix is averaged down to this many pixels a side.
const MOST_PIXELS: usize = 2048;
/// A smaller one is enlarged to about this many.
const LEAST_PIXELS: usize = 512;
/// A few huge entries would leave all others dark, so this share of the pixels sets the scale.
const SHARE_BELOW_BRIGHTEST: f64 = 0.995;

pub(crate) struct Heatmap {
    rows: usize,
    columns: usize,
    /// The entries that a cell averages, down and across.
    step: (usize, usize),
    cells: Vec<f64>,
}

impl Heatmap {
    pub(crate) fn new((rows, columns): (usize, usize)) -> Self {
        let step = (rows.div_ceil(MOST_PIXELS), columns.div_ceil(MOST_PIXELS));
        Self {
            rows,
            columns,
            step,
            cells: vec![0.0; rows.div_ceil(step.0) * columns.div_ceil(step.1)],
        }
    }

    pub(crate) fn add_rows<T: Element>(&mut self, first_row: usize, values: &[T]) {
        let ((down, across), width) = (self.step, self.columns.div_ceil(self.step.1));
        for (row, values) in (first_row..).zip(values.chunks(self.columns)) {
            let rows_in_cell = down.min(self.rows - row / down * down);
            for (cell, values) in self.cells[row / down * width..]
                .iter_mut()
                .zip(values.chunks(across))
            {
                let entries = (rows_in_cell * values.len()) as f64;
                *cell += values
                    .iter()
                    .map(|&value| value.into() / entries)
                    .sum::<f64>();
            }
        }
    }

    pub(crate) fn write_png(&self, out: impl Write) -> io::Result<()> {
        let (height, width) = (
            self.rows.div_ceil(self.step.0),
            self.columns.div_ceil(self.step.1),
        );
        let zoom = (LEAST_PIXELS / height.max(width)).max(1);
        let mut lit: Vec<f64> = self
            .cells
            .iter()
            .copied()
            .filter(|&cell| cell > 0.0)
            .collect();
        let rank = (lit.len() as f64 * SHARE_BELOW_BRIGHTEST) as usize;
        let brightest = if lit.is_empty() {
            1.0
        } else {
            *lit.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        let mut pixels = Vec::with_capacity(self.cells.len() * zoom * zoom);
        for row in self
            .cells
            .chunks(width)
            .flat_map(|row| std::iter::repeat_n(row, zoom))
        {
            pixels.extend(
                row.iter()
                    .flat_map(|cell| std::iter::repeat_n((cell / brightest * 255.0) as u8, zoom)),
            );
        }
        let mut encoder = png::Encoder::new(out, (width * zoom) as u32, (height * zoom) as u32);
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(Vec::from_iter(
            (0..256).flat_map(|level| colorous::VIRIDIS.eval_rational(level, 256).into_array()),
        ));
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        Ok(writer.finish()?)
    }
}
