//! What a caller can say about an input.

use crate::Views;
use crate::named::named_enum;

named_enum! {
    /// A text format of trees. `docs/formats.md` shows each.
    pub enum Format as "format" {
        /// `(S (NP we) (VP eat))`, as treebanks and parsers write them.
        Brackets = "brackets" | "ptb",
        /// Brackets in which strings are quoted.
        Sexp = "sexp",
        /// `f(a,b)`.
        Terms = "terms",
        /// The example files of SVM-light-TK and KeLP.
        Svmlight = "svmlight" | "kelp",
        /// CoNLL-U dependency parses.
        Conllu = "conllu",
        /// `(a,b)f;`.
        Newick = "newick",
        /// XML elements.
        Xml = "xml",
        /// JSON and JSON Lines.
        Json = "json" | "jsonl",
        /// A table with a column of trees, whatever its separator.
        Csv = "csv" | "tsv",
    }
}

named_enum! {
    /// Which name gives the trees of a file their class.
    pub enum ClassFrom as "source of classes" {
        /// The file's name without its endings.
        File = "file",
        /// The name of the sub-folder that the file is under.
        Folder = "folder",
    }
}

/// How a [`Reader`](crate::Reader) reads. The default detects all that it can.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, in place of the detected one.
    pub format: Option<Format>,
    /// The character encoding, by a name such as `utf-16le`, `latin2` or `shift_jis`.
    pub encoding: Option<String>,
    /// Which trees to see in the input.
    pub views: Views,
    /// Take classes from names, in place of those in the files.
    pub class_from: Option<ClassFrom>,
    /// Tables: the separator.
    pub separator: Option<char>,
    /// Tables: whether the first row names the columns.
    pub header: Option<bool>,
    /// Tables: the column of trees, by name or by number from 1.
    pub tree_column: Option<String>,
    /// Tables: the column of classes, by name or by number from 1.
    pub class_column: Option<String>,
    /// Leave out a tree that cannot be read, with a notice, and go on.
    pub skip_invalid: bool,
}

/// The place, from 0, of the item that `choice` names or numbers from 1.
pub(super) fn choose<'a>(
    choice: &str,
    mut names: impl ExactSizeIterator<Item = &'a str>,
) -> Option<usize> {
    let numbered = choice.parse().ok().filter(|number| (1..=names.len()).contains(number));
    names.position(|name| name == choice).or(numbered.map(|number: usize| number - 1))
}
