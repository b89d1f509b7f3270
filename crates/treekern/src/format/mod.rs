//! Text formats of trees, a file each, with the decoding and detection that they share; and the
//! formats of matrices.

mod automaton_text;
mod bracket_tree;
mod brackets;
mod conllu;
mod decode;
mod detect;
mod export;
mod feed;
mod input;
mod json;
mod newick;
mod options;
mod pipeline;
mod plain;
mod quoting;
mod reader;
mod svmlight;
mod table;
mod terms;
mod text;
mod typed;
mod write;
mod xml;

use bracket_tree::Quotes;
pub(crate) use export::{
    ClassNumbers, Decimal, Heatmap, RowStyle, npy_header, write_libsvm, write_npz, write_rows,
};
pub use export::{Element, SparseMatrix};
use feed::Feed;
pub use input::Input;
pub use options::{ClassFrom, Format, ReadOptions};
pub use reader::Reader;
use text::Text;

/// `quotes` is what a quote means in [`Format::Brackets`].
fn read_as(
    format: Format,
    quotes: Quotes,
    text: &mut Text<'_>,
    feed: &mut Feed<'_>,
) -> crate::Result<()> {
    match format {
        Format::Brackets if detect::declared(text.rest()).is_some() => {
            brackets::read(text, feed, Quotes::Ordinary)
        }
        Format::Brackets => brackets::read(text, feed, quotes),
        Format::Sexp => brackets::read(text, feed, Quotes::Strings { comments: true }),
        Format::Terms => terms::read(text, feed),
        Format::Svmlight => svmlight::read(text, feed),
        Format::Conllu => conllu::read(text, feed),
        Format::Newick => newick::read(text, feed),
        Format::Xml => xml::read(text, feed),
        Format::Json => json::read(text, feed),
        Format::Csv => table::read(text, feed),
    }
}
