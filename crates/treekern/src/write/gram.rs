//! A Gram matrix as a file or a stream of text.

use std::io::Write;
use std::path::Path;

use super::blocks::Earlier;
#[cfg(feature = "pictures")]
use super::heatmap::Heatmap;
use super::libsvm::ClassNumbers;
use super::map::map_svg;
use super::matrix::no_heat_maps;
use super::npy::npy_header;
use super::rows::{RowStyle, write_rows};
use crate::base::files::{Output, ending, folder_of, require_space};
use crate::base::notice::as_text;
use crate::{Element, Error, Gram, Notice, Result};

impl Gram<'_> {
    /// As [`Gram::write_file`], with the notices as text.
    pub fn save<T: Element>(&self, path: impl AsRef<Path>) -> Result<Vec<String>> {
        Ok(as_text(&self.write_file::<T>(path)?))
    }

    /// Computes the matrix into the file `path`, block by block, so it need not fit in memory.
    ///
    /// The ending picks the format: `.npy`, `.csv`, `.tsv`, `.svm` (LIBSVM's precomputed kernel) or
    /// `.png` (a heat map). With `.svg`, it draws the trees of both sides as points on a map.
    /// Returns notices about the file, as when classes had to be numbered.
    pub fn write_file<T: Element>(&self, path: impl AsRef<Path>) -> Result<Vec<Notice>> {
        let (path, (rows, columns)) = (path.as_ref(), self.shape());
        let (ending, folder) = (ending(path), folder_of(path));
        let least_bytes_per_entry = match ending.as_str() {
            "npy" => size_of::<T>(),
            "csv" | "tsv" => 2,
            "svm" => 4,
            "png" if cfg!(not(feature = "pictures")) => return Err(no_heat_maps(path)),
            "png" | "svg" => 0,
            _ => {
                return Err(Error::input(
                    path.display(),
                    "the name of a matrix must end in .npy, .csv, .tsv, .svm, .png or .svg",
                ));
            }
        };
        if rows == 0 || columns == 0 {
            return Err(Error::Invalid(
                "there are no trees to make a matrix of".into(),
            ));
        }
        #[cfg_attr(not(feature = "pictures"), expect(unused_mut))]
        let mut output = Output::create(path)?;
        require_space(
            folder,
            rows as u64 * columns as u64 * least_bytes_per_entry as u64,
        )?;
        let failed = |cause| Error::io(path.display(), cause);
        let mut file = output.file();
        let mut write_text = |style| {
            self.stream(Earlier::InFolder(folder), |first, values: &[T]| {
                write_rows(&mut file, style, first, columns, values).map_err(failed)
            })
        };
        let mut notice = None;
        match ending.as_str() {
            "csv" => write_text(RowStyle::Separated(b','))?,
            "tsv" => write_text(RowStyle::Separated(b'\t'))?,
            "svm" => {
                let classes = ClassNumbers::new(self.rows(), self.columns());
                write_text(RowStyle::Libsvm(&classes.of_row))?;
                notice = classes.notice;
            }
            "svg" => {
                let (trees, components) = self.components()?;
                let picture = map_svg(&trees, &components);
                file.write_all(picture.as_bytes()).map_err(failed)?;
            }
            #[cfg(feature = "pictures")]
            "png" => {
                let mut heatmap = Heatmap::new((rows, columns));
                self.stream(Earlier::InFolder(folder), |first, values: &[T]| {
                    heatmap.add_rows(first, values);
                    Ok(())
                })?;
                output.write(|out| heatmap.write_png(out))?;
            }
            _ => {
                let header = npy_header(&format!("f{}", size_of::<T>()), &[rows, columns]);
                file.write_all(&header).map_err(failed)?;
                let earlier = Earlier::InOutput(file, header.len() as u64);
                let mut write =
                    |values: &[T]| file.write_all(bytemuck::cast_slice(values)).map_err(failed);
                match self.fits_as_strips::<T>() {
                    true => self.for_each_strip(write)?,
                    false => self.stream(earlier, |_, values| write(values))?,
                }
            }
        }
        output.commit().map(|()| Vec::from_iter(notice))
    }

    /// Computes the matrix into `out` as lines of tab-separated numbers, block by block.
    pub fn write_tsv<T: Element>(&self, mut out: impl Write) -> Result<()> {
        self.stream(
            Earlier::InFolder(&std::env::temp_dir()),
            |first, values: &[T]| {
                Ok(write_rows(
                    &mut out,
                    RowStyle::Separated(b'\t'),
                    first,
                    self.shape().1,
                    values,
                )?)
            },
        )?;
        Ok(out.flush()?)
    }
}
