//! Explicit features as a file, with the names of the columns beside it.

use std::io::Write;
use std::path::Path;

use super::libsvm::{ClassNumbers, write_libsvm};
use super::npy::write_npz;
use crate::base::files::{Output, ending, write_file};
use crate::base::notice::as_text;
use crate::base::printable::{inert_cell, printable};
use crate::{Corpus, Error, Notice, Result, Vocabulary};

impl Vocabulary {
    /// As [`Vocabulary::write_file`], with the notices as text.
    pub fn save_features(&self, trees: &Corpus, path: impl AsRef<Path>) -> Result<Vec<String>> {
        Ok(as_text(&self.write_file(trees, path)?))
    }

    /// Writes the features of `trees` to `path`, as `.npz` for SciPy or `.svm` for LIBLINEAR, and
    /// the columns' names beside it, with `.columns.tsv` for that ending. Returns notices for the
    /// user, as when classes had to be numbered. Where the rows are documents, their names go
    /// beside it too, with `.sets.tsv`.
    pub fn write_file(&self, trees: &Corpus, path: impl AsRef<Path>) -> Result<Vec<Notice>> {
        let on_classes = trees.notice_of_mixed_classes(self.row_is());
        let (path, trees) = (path.as_ref(), &self.examples(trees)?);
        let classes = match ending(path).as_str() {
            "npz" => None,
            "svm" => Some(ClassNumbers::new(trees, &self.corpus)),
            _ => {
                return Err(Error::input(
                    path.display(),
                    "the name of a file of features must end in .npz or .svm",
                ));
            }
        };
        let (mut output, mut legend) = (
            Output::create(path)?,
            Output::create(&path.with_extension("columns.tsv"))?,
        );
        let matrix = self.rows(trees)?;
        output.write(|out| match &classes {
            Some(classes) => write_libsvm(out, &matrix, &classes.of_row),
            None => write_npz(out, &matrix),
        })?;
        legend.write(|out| {
            writeln!(out, "column\t{}", self.kernel.kind)?;
            let mut names = (usize::from(classes.is_some())..).zip(self.names());
            names.try_for_each(|(column, name)| writeln!(out, "{column}\t{}", inert_cell(&name)))
        })?;
        if self.row_is().is_some() {
            write_file(path.with_extension("sets.tsv"), |out| {
                write_names(trees, out)
            })?;
        }
        legend.commit()?;
        output.commit()?;
        let mut notices = self.kernel.notices_on(&[&self.corpus, trees]);
        notices.extend(classes.and_then(|classes| classes.notice));
        notices.extend(on_classes);
        Ok(notices)
    }
}

fn write_names(documents: &Corpus, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "side\tindex\tname\tclass")?;
    for row in 0..documents.len() {
        let [name, class] = [documents.id(row), documents.class(row)]
            .map(|text| printable(text.unwrap_or_default()));
        writeln!(
            out,
            "row\t{row}\t{}\t{}",
            inert_cell(&name),
            inert_cell(&class)
        )?;
    }
    Ok(())
}
