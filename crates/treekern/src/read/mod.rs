//! From text to trees. `open/` decides what an input is, and collects the trees.
//!
//! | part | holds |
//! |---|---|
//! | `source/` | files, folders and streams, decoded into lines |
//! | `detect` | which format a text is in, by each format's marks and endings |
//! | `formats/` | a file for each format, with its `Definition` |
//! | `select`, `gitignore`, `code/` | which files of a folder are read, and source code |
//! | `syntax/` | the parsers of one tree that several formats share |
//! | `fields`, `cells` | which trees and vectors of a record are read, and the tree in one cell |
//! | `code_tables`, `code_cells`, `code_rows` | source code in cells: whether an input has it, batches of rows, and one row |
//! | `file`, `feed` | reading one file, and handing its trees to a sink |
//! | `account` | the first guard: what a reader skips or loses is counted |
//! | `plausible`, `rivals` | the second guard: implausible trees, and other formats that fit as well |
//! | `misread`, `used_options` | notation that is probably misread, and options that no format used |
//! | `items` | code in a program's own list, and the places of a list's items as origins |
//! | `omitted` | what to omit from a file when some of its records are dropped |
//! | `notices/` | all that reading may tell the user |

mod account;
pub(crate) mod automaton_text;
mod cells;
mod code;
mod code_cells;
mod code_rows;
mod code_tables;
mod definition;
mod detect;
mod feed;
mod fields;
mod file;
mod formats;
mod gitignore;
mod items;
mod misread;
mod notices;
mod omitted;
mod options;
mod plausible;
mod rivals;
mod select;
mod source;
mod syntax;
mod typed;
mod used_options;

pub(crate) use code::{
    Budget, Entries, NOTEBOOK_ENDING, Outcome, Outcomes, Piece, SourceFile, SourceReader,
    for_each_source_tree, is_source_ending, nothing_to_read, passes_limit, trees_of_file,
};
pub use code::{Lines, SourceTree};
pub(crate) use code_rows::{language_of_row, parse_code};
use definition::Definition;
pub(crate) use detect::DIRECTIVE;
pub(crate) use feed::{Field, Sink};
pub(crate) use file::{open_text, read_code, read_text};
pub use formats::headings::GROUP_COLUMN;
pub(crate) use formats::headings::is_reserved_key;
pub(crate) use formats::json::ROOTS_OF_DOCUMENTS;
pub(crate) use formats::table::{Dialect, SEPARATORS, cells_of_rows};
pub(crate) use gitignore::{IgnoreRules, is_gitignore, repository_of};
pub(crate) use notices::{FileNotice, PassedOver};
pub(crate) use omitted::{PlacedRecord, omitted_stretches};
pub use options::{ClassFrom, ReadOptions};
pub(crate) use plausible::ClassSpellings;
pub(crate) use source::TYPED;
pub(crate) use source::copy::copy_without;
pub(crate) use source::decode::decode_leniently;
pub(crate) use source::folder::name_of;
pub use source::input::Input;
pub(crate) use source::input::{InputFiles, is_archive_name, spelled};
pub(crate) use source::part::{Content, InputFile, foreign_kind};
pub(crate) use source::text::{Fault, Stop, Text, Zeros};
pub(crate) use source::walk::Walk;
pub(crate) use typed::{format_of, is_detected_as, parse_one};
pub(crate) use used_options::UnusedOptions;

use crate::base::option::registry;

registry! {
    /// A text format of trees. `docs/formats.md` shows each.
    pub enum Format as "format" of Definition {
        /// `(S (NP we) (VP eat))`, as treebanks and parsers write them.
        Brackets = formats::brackets::DEFINITION,
        /// Brackets in which strings are quoted.
        Sexp = formats::sexp::DEFINITION,
        /// `f(a,b)`.
        Terms = formats::terms::DEFINITION,
        /// The example files of SVM-light-TK and KeLP.
        Svmlight = formats::svmlight::DEFINITION,
        /// CoNLL-U dependency parses.
        Conllu = formats::conllu::DEFINITION,
        /// `(a,b)f;`.
        Newick = formats::newick::DEFINITION,
        /// XML elements.
        Xml = formats::xml::DEFINITION,
        /// JSON and JSON Lines.
        Json = formats::json::DEFINITION,
        /// A table with a column of trees, whatever its separator.
        Csv = formats::table::DEFINITION,
        /// Source code in a [`Language`](crate::Language), or a notebook.
        Code = formats::code::DEFINITION,
        /// A web page, as a browser parses it.
        Html = formats::html::DEFINITION,
        /// The trees of a NEXUS file, as MrBayes and BEAST write them.
        Nexus = formats::nexus::DEFINITION,
        /// The phylogenies of a phyloXML document.
        Phyloxml = formats::phyloxml::DEFINITION,
        /// `{f{a}{b}}`, as the data sets of tree edit distance have them.
        Braces = formats::braces::DEFINITION,
        /// RNA structures in dot-bracket form.
        Rna = formats::rna::DEFINITION,
        /// `[S [NP we] [VP eat]]`, as linguists type trees.
        Square = formats::square::DEFINITION,
        /// Any JSON values, each read by its structure.
        Documents = formats::json::DOCUMENTS,
    }
}

impl Format {
    /// The formats that [`Corpus::write`](crate::Corpus::write) writes.
    pub const WRITABLE: &[Self] = &[
        Self::Brackets,
        Self::Sexp,
        Self::Terms,
        Self::Newick,
        Self::Json,
    ];
}
