//! Trees as a file, whose ending may say in which format.

use std::path::Path;

use crate::base::files::{ending, write_file};
use crate::{Corpus, Error, Format, Notice, Result};

const PACKED: [&str; 2] = ["gz", "zip"];

impl Format {
    /// The format that [`Corpus::write_file`] takes for `path` where none is named: that of its
    /// ending, or else brackets. `None` stands for a `.rwta` file. An ending that promises what
    /// cannot be written is refused.
    #[doc(hidden)]
    pub fn for_file(path: impl AsRef<Path>) -> Result<Option<Self>> {
        let (path, ending) = (path.as_ref(), ending(path.as_ref()));
        let format = Self::of_ending(&ending).unwrap_or(Self::Brackets);
        if PACKED.contains(&ending.as_str()) || !Self::WRITABLE.contains(&format) {
            let cause = "trees cannot be written in the format of this ending; \
                         use .ptb, .sexp, .jsonl, .nwk or .rwta, or name a format";
            return Err(Error::input(path.display(), cause));
        }
        Ok((ending != "rwta").then_some(format))
    }
}

impl Corpus {
    /// Writes the trees to the file `path`, in `format` or else [as its ending says](Format::for_file).
    pub fn write_file(
        &self,
        path: impl AsRef<Path>,
        format: Option<Format>,
    ) -> Result<Vec<Notice>> {
        let path = path.as_ref();
        let Some(chosen) =
            format.map_or_else(|| Format::for_file(path), |named| Ok(Some(named)))?
        else {
            return self.save(path).map(|()| Vec::new());
        };
        write_file(path, |out| self.write(chosen, out))?;
        let ending = ending(path);
        let is_misleading = PACKED.contains(&ending.as_str())
            || ending == "rwta"
            || Format::of_ending(&ending).is_some_and(|promised| promised != chosen);
        let misleading = is_misleading.then(|| Notice::MisleadingEnding {
            path: path.display().to_string(),
            format: chosen.name(),
        });
        Ok(misleading
            .into_iter()
            .chain(self.losses_in(chosen))
            .collect())
    }

    /// Notices of what [`Corpus::write`] leaves out, because `format` has no place for it.
    #[doc(hidden)]
    pub fn losses_in(&self, format: Format) -> Vec<Notice> {
        let has_classes = || (0..self.len()).any(|tree| self.class(tree).is_some());
        let loses_classes = format == Format::Newick && has_classes();
        Vec::from_iter(loses_classes.then_some(Notice::ClassesNotWritten))
    }
}
