//! Notices about which files of an input are read.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::Notice;
use crate::base::option::option;
use crate::base::printable::{counted, printable, some_of};

/// What is said of whole files or folders. `input` is the folder or archive that holds them.
pub(crate) enum FileNotice {
    WebAssets {
        input: String,
        count: usize,
    },
    SamplerLogs {
        files: Vec<String>,
    },
    SourceAmongTrees {
        input: String,
        count: usize,
    },
    TakenForProse {
        files: Vec<String>,
    },
    LinkedFolders {
        folders: Vec<String>,
    },
    NotCode {
        input: String,
        files: PassedOver,
    },
    Binary {
        input: String,
        files: Vec<String>,
    },
    Minified {
        input: String,
        files: Vec<String>,
    },
    /// `error` names the file.
    Unreadable {
        error: String,
    },
    /// Each place is a file with the line of its first error.
    SyntaxErrors {
        places: Vec<String>,
    },
    /// `marks` has the mark or the language of each cell, such as `%%cython`.
    UnreadCells {
        marks: Vec<String>,
        files: Vec<String>,
    },
    FoldersWithoutCode {
        folders: Vec<String>,
    },
    /// `file` may also name one run of a file.
    BurnInTakesAll {
        file: String,
        trees: usize,
    },
    ThinnedWeights {
        file: String,
    },
    StoredWithViews {
        file: String,
        views: Vec<String>,
    },
    StoredProduct {
        file: String,
    },
}

impl From<FileNotice> for Notice {
    fn from(notice: FileNotice) -> Self {
        let passed_over = |input: String, files: Vec<String>, kind| {
            let count = counted(files.len(), kind);
            Self::Unused(format!(
                "{input}: passed over {count} ({})",
                some_of(&files)
            ))
        };
        match notice {
            FileNotice::WebAssets { input, count } => Self::Unused(format!(
                "{input}: passed over {} of styles, scripts and pictures",
                counted(count, "file")
            )),
            FileNotice::SamplerLogs { files } => Self::Unused(format!(
                "passed over the sampler's logs and summaries: {}",
                some_of(&files)
            )),
            FileNotice::SourceAmongTrees { input, count } => Self::Unused(format!(
                "{input}: passed over {}; {} reads code instead",
                counted(count, "source file"),
                option("format").set_to("code")
            )),
            FileNotice::TakenForProse { files } => Self::LeftOut(format!(
                "passed over {}, taken for a README or a licence by its name",
                some_of(&files)
            )),
            FileNotice::LinkedFolders { folders } => Self::Unused(format!(
                "passed over {} that a link makes a second name of one that was read ({})",
                counted(folders.len(), "folder"),
                some_of(&folders)
            )),
            FileNotice::NotCode { input, files } => {
                let text = format!("{input}: passed over {files}");
                if files.ignored.is_empty() {
                    Self::Unused(text)
                } else {
                    Self::LeftOut(text)
                }
            }
            FileNotice::Binary { input, files } => passed_over(input, files, "binary file"),
            FileNotice::Minified { input, files } => passed_over(input, files, "minified file"),
            FileNotice::Unreadable { error } => Self::LeftOut(format!("{error} (left out)")),
            FileNotice::SyntaxErrors { places } => Self::Assumed(format!(
                "read {} despite syntax errors: {}",
                counted(places.len(), "file"),
                places.join(", ")
            )),
            FileNotice::UnreadCells { marks, files } => Self::LeftOut(format!(
                "left out {} in other languages ({}) of {}; {} reads all cells",
                counted(marks.len(), "cell"),
                some_of(&Vec::from_iter(BTreeSet::from_iter(marks))),
                some_of(&files),
                option("language").set_to("text")
            )),
            FileNotice::FoldersWithoutCode { folders } => Self::LeftOut(format!(
                "left out {} with no code: {}",
                counted(folders.len(), "folder"),
                printable(&folders.join(", "))
            )),
            FileNotice::BurnInTakesAll { file, trees } => Self::LeftOut(format!(
                "{file}: {} leaves none of its {trees} trees",
                option("burn_in")
            )),
            FileNotice::ThinnedWeights { file } => Self::Doubtful(format!(
                "{file}: these trees have weights, as in a summary that lists the likeliest first, \
                 so {} and {} may leave out those that count most",
                option("burn_in"),
                option("thin")
            )),
            FileNotice::StoredWithViews { file, views } => Self::OtherViews(format!(
                "{file}: any trees beside these should be read as they were, with {}",
                views.join(" ")
            )),
            FileNotice::StoredProduct { file } => Self::Unused(format!(
                "{file}: this is a product; its trees are read, and its weights are not used"
            )),
        }
    }
}

/// The files of a folder of source code that are not read. It displays as a list of their kinds.
#[derive(Default)]
pub(crate) struct PassedOver {
    /// Source files that a `.gitignore` excludes.
    pub ignored: Vec<String>,
    /// The folders of packages or build output in submissions.
    pub generated: Vec<String>,
    /// How many files lie in the folders of [`Self::VENDORED`].
    pub vendored: usize,
    /// How many files the user's patterns exclude.
    pub excluded: usize,
    /// The files that may hold code and cannot be read, each with its reason.
    pub unread: Option<String>,
    /// How many files that are not code have each ending.
    pub others: BTreeMap<String, usize>,
}

impl PassedOver {
    /// Folders of installed packages, which are nobody's own work.
    pub(crate) const VENDORED: [&str; 2] = ["node_modules", "site-packages"];

    pub(crate) fn is_empty(&self) -> bool {
        self.to_string().is_empty()
    }
}

impl fmt::Display for PassedOver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut kinds = Vec::new();
        if !self.generated.is_empty() {
            kinds.push(format!(
                "{} of packages or build output ({})",
                counted(self.generated.len(), "folder"),
                some_of(&self.generated)
            ));
        }
        if self.vendored > 0 {
            let files = counted(self.vendored, "file");
            kinds.push(format!("{files} under {}", Self::VENDORED.join(" or ")));
        }
        if self.excluded > 0 {
            let files = counted(self.excluded, "file");
            kinds.push(format!("{files} that the options exclude"));
        }
        kinds.extend(self.unread.clone());
        if !self.others.is_empty() {
            kinds.push(by_ending(&self.others));
        }
        if !self.ignored.is_empty() {
            kinds.push(format!(
                "{} that a .gitignore left out ({})",
                counted(self.ignored.len(), "source file"),
                some_of(&self.ignored)
            ));
        }
        f.write_str(&kinds.join(", and "))
    }
}

/// `3 other files (2 .txt, 1 .pdf)`.
fn by_ending(counts: &BTreeMap<String, usize>) -> String {
    let files = counted(counts.values().sum(), "other file");
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let described = counts.iter().map(|(ending, count)| match ending.as_str() {
        "" => format!("{count} with no ending"),
        _ => format!("{count} .{ending}"),
    });
    format!("{files} ({})", some_of(&Vec::from_iter(described)))
}
