//! The options of a search for copies.

use std::path::PathBuf;

use crate::base::option::{Mention, Options, declare_options, named_enum, option};
use crate::read::name_of;
use crate::{Error, ReadOptions, Result};

named_enum! {
    /// What puts a pair of submissions first.
    #[derive(Default)]
    pub enum CopyOrder as "order" {
        /// Its score.
        #[default]
        Score = "score",
        /// The larger of its two shares.
        Share = "share",
        /// Its longest shared run of lines.
        Run = "run",
        /// The largest share that one of its files has, which finds one copied file among several.
        File = "file",
    }
}

declare_options! {
    /// How [`Copies::find`](crate::Copies::find) works. The default suits a folder of submissions,
    /// and the export of a course platform.
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct CopyOptions {
        /// List only this many pairs; 0 lists all.
        pub top: Option<usize> => value_name("N").default("20, or all that reach a given least score"),
        /// The least score of a listed pair, from 0 to 1; pairs that reach it form the groups.
        pub min: Option<f64> => value_name("SCORE"),
        /// Rank by the score, the share of a submission, the longest run, or the share of one file.
        pub sort: CopyOrder => value_name("ORDER"),
        /// A regular expression whose first group finds the author in a file's path.
        pub author_pattern: Option<String> => value_name("REGEX"),
        /// Leave out code with fewer nodes of its own than this.
        pub min_nodes: Option<usize> => value_name("N").default("40 for a function, 10 with a template, else 1"),
        /// Multiply the limits on the size and parsing time of a file and of a submission.
        pub budget: Option<f64> => value_name("FACTOR").default("1"),
    }
    also {
        /// Files or folders of code that was handed out, and counts for nothing.
        pub template: Vec<PathBuf>,
        /// Files or folders of earlier work, which is compared with the new and not with itself.
        pub against: Vec<PathBuf>,
        /// A CSV file of the authors, with their ids and names.
        pub roster: Option<PathBuf>,
        /// If there are any of these patterns, such as `*.java`, only files that match one are read.
        pub include: Vec<String>,
        /// Files and folders that match one of these patterns are not read.
        pub exclude: Vec<String>,
        /// Give only the pairs of these two authors or paths, and a page that names nobody else.
        pub pair: Option<[String; 2]>,
        /// How code is read. Identifiers are dropped unless this keeps them.
        pub reading: ReadOptions,
    }
}

impl CopyOptions {
    pub(super) fn validate(&self) -> Result<()> {
        if !self.min.is_none_or(|min| (0.0..=1.0).contains(&min)) {
            return Err(Error::Invalid(format!(
                "{} must be from 0 to 1",
                option("min")
            )));
        }
        if !self.budget.is_none_or(|factor| factor > 0.0) {
            return Err(Error::Invalid(format!(
                "{} must be above 0",
                option("budget")
            )));
        }
        self.reading.views.require_no_edits()
    }

    /// Those that are not as in the default, as the command would be given them.
    pub(super) fn as_flags(&self) -> Vec<String> {
        fn changed(options: &impl Options) -> impl Iterator<Item = Mention> {
            options
                .changed()
                .map(|(declared, setting)| option(declared.name).with(setting))
        }
        let mut mentions = Vec::from_iter(
            changed(self)
                .chain(changed(&self.reading))
                .chain(changed(&self.reading.views)),
        );
        for (name, paths) in [
            ("template", &self.template[..]),
            ("against", &self.against),
            ("roster", self.roster.as_slice()),
        ] {
            // The way to a file says nothing about the run, and may name a person.
            let names = paths
                .iter()
                .map(|path| name_of(path.file_name().unwrap_or(path.as_os_str())));
            mentions.extend(names.map(|path| option(name).set_to(path)));
        }
        for (name, globs) in [("include", &self.include), ("exclude", &self.exclude)] {
            mentions.extend(globs.iter().map(|glob| option(name).set_to(glob)));
        }
        mentions.iter().map(Mention::as_flag).collect()
    }
}
