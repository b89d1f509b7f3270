//! The notices about source files, such as syntax errors and files that were passed over.

use super::file::{Outcome, SourceFile, passes_limit};
use crate::base::printable::{counted, some_of};
use crate::read::source::part::InputFile;
use crate::{Error, Notice, Result};

/// Gathers the remarks on many files, so that a large folder gets few notices.
#[derive(Default)]
pub(crate) struct Remarks {
    binary: Vec<String>,
    minified: Vec<String>,
    with_errors: Vec<String>,
    others: Vec<Notice>,
}

impl Remarks {
    /// The file, or else why it is not read. Where the user named it, that is an error.
    pub(crate) fn sift(
        &mut self,
        part: &InputFile<'_>,
        outcome: Result<Outcome>,
        is_found: bool,
    ) -> Result<Result<SourceFile, String>> {
        let name = part.name.clone();
        let error = match outcome {
            Ok(Outcome::Parsed(file, notice)) => {
                self.others
                    .extend(notice.map(|notice| Notice::Assumed(format!("{name}: {notice}"))));
                self.with_errors
                    .extend(file.syntax.error_line.map(|line| format!("{name}:{line}")));
                return Ok(if file.has_code() || !is_found {
                    Ok(file)
                } else {
                    Err("it is empty, or only comments".into())
                });
            }
            Ok(Outcome::Binary) if is_found => {
                self.binary.push(name);
                return Ok(Err("it is binary".into()));
            }
            Ok(Outcome::Minified) => {
                self.minified.push(name);
                return Ok(Err("it is minified".into()));
            }
            Ok(Outcome::Binary) => Error::input(name, "this is binary, not source code"),
            Ok(Outcome::TooLarge(limit)) => Error::input(name, passes_limit(&limit)),
            Err(error) => error,
        };
        if !is_found {
            return Err(error);
        }
        self.others
            .push(Notice::LeftOut(format!("{error} (left out)")));
        Ok(Err(match error {
            Error::Input { cause, .. } => cause,
            Error::Io { cause, .. } => cause.to_string(),
            other => other.to_string(),
        }))
    }

    pub(crate) fn notices(self, input: &str) -> Vec<Notice> {
        let mut notices = self.others;
        for (names, kind) in [
            (self.binary, "binary file"),
            (self.minified, "minified file"),
        ] {
            if !names.is_empty() {
                notices.push(Notice::Unused(format!(
                    "{input}: passed over {} ({})",
                    counted(names.len(), kind),
                    some_of(&names)
                )));
            }
        }
        if !self.with_errors.is_empty() {
            let files = counted(self.with_errors.len(), "file");
            notices.push(Notice::Assumed(format!(
                "read {files} despite syntax errors: {}",
                self.with_errors.join(", ")
            )));
        }
        notices
    }
}
