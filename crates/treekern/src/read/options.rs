//! `ReadOptions`: the format, encoding and columns of an input, where the user names them.

use crate::base::option::{declare_options, named_enum};
use crate::{Format, Language, Views};

named_enum! {
    /// Which name gives the trees of a file their class.
    pub enum ClassFrom as "source of classes" {
        /// The file's name without its endings.
        File = "file",
        /// The name of the sub-folder that the file is under.
        Folder = "folder",
    }
}

declare_options! {
    /// How a [`Reader`](crate::Reader) reads. The default detects all that it can.
    #[derive(Clone, Debug, Default)]
    #[non_exhaustive]
    pub struct ReadOptions {
        /// The format of the input.
        pub format: Option<Format> => default("detected"),
        /// Code: the language; with a column of trees, that of its cells. Of a folder, only its files are read, or all if none has its ending.
        pub language: Option<Language> => default("by the ending"),
        /// The character encoding, such as `latin2` or `shift_jis`.
        pub encoding: Option<String> => default("detected"),
        /// Leave out trees that cannot be read, and say which.
        pub skip_invalid: bool,
        /// Brackets, Newick: read only the trees that start a line, as in a program's report.
        pub skip_prose: bool,
        /// Take each tree's class from the name of its file or sub-folder.
        pub class_from: Option<ClassFrom>,
        /// Leave out the first trees of each file or run: a share such as 0.25, or a number.
        pub burn_in: Option<f64> => value_name("SHARE|N"),
        /// Of each file or run, keep only every Nth tree, after any burn-in.
        pub thin: Option<usize> => value_name("N"),
        /// Tables: the separator, or `tab`.
        pub separator: Option<char> => value_name("CHAR").default("detected"),
        /// Tables: a row names the columns.
        pub header: Option<bool> => default("detected"),
        /// Tables, JSON records: the column of trees, by name or number from 1; `a.b` is the key `b` within `a`. CoNLL-U: the comment that holds a tree.
        pub tree_column: Option<String> => value_name("NAME|N"),
        /// Tables, JSON records, CoNLL-U comments: the column of classes, by name or number from 1.
        pub class_column: Option<String> => value_name("NAME|N"),
        /// Tables, JSON records, CoNLL-U comments: the column of groups, such as the question that an answer is for.
        pub group_column: Option<String> => value_name("NAME|N"),
        /// Tables, JSON records: the column that multiplies the cost of an error on each example.
        pub weight_column: Option<String> => value_name("NAME|N"),
        /// Tables, JSON records, CoNLL-U comments: the column of ids, which results then show.
        pub id_column: Option<String> => value_name("NAME|N"),
        /// Tables, JSON records: the format of the trees in the cells, such as html.
        pub cell_format: Option<Format> => default("detected"),
        /// Tables, JSON records: the column that names the language of each row's code, or its file.
        pub language_column: Option<String> => value_name("NAME|N"),
    }
    also {
        /// Where a record has several trees and none is chosen, read each as an example.
        pub(crate) takes_every_tree: bool,
        /// Note where each record stands in its file, so that it can be copied.
        pub(crate) locates_records: bool,
        /// The input is trees as a person types them, and no file.
        pub(crate) is_typed: bool,
        /// A JSON list at the top of a file is one document, and not a list of them.
        pub(crate) lists_are_documents: bool,
        /// The job uses the weights of phylogenies throughout, so they need no warning.
        pub(crate) uses_tree_weights: bool,
        /// Which trees to see in the input.
        pub views: Views,
    }
}

/// The place, from 0, of the item that `choice` names or numbers from 1.
pub(super) fn choose<'a>(
    choice: &str,
    mut names: impl ExactSizeIterator<Item = &'a str>,
) -> Option<usize> {
    let numbered = choice
        .parse()
        .ok()
        .filter(|number| (1..=names.len()).contains(number));
    names
        .position(|name| name == choice)
        .or(numbered.map(|number: usize| number - 1))
}
