use treekern::Result;
use treekern::internal::printable;

use crate::context::{Context, print};
use crate::options::ReadArgs;
use crate::source::Source;

/// Draw trees in the terminal, to see how they were read
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern show parses.conllu --shape lct -n 3
  treekern show treebank/ --tree 1207")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// Draw only the first N trees
    #[arg(short = 'n', long, value_name = "N")]
    first: Option<usize>,

    /// Draw only this tree, numbered from 0 as the rows of a matrix are; may be repeated
    #[arg(long, value_name = "INDEX", conflicts_with = "first")]
    tree: Vec<usize>,

    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let corpus = self.x.corpus(&self.read, context)?;
        let shown = if self.tree.is_empty() {
            (0..corpus.len())
                .take(self.first.unwrap_or(usize::MAX))
                .collect()
        } else {
            self.tree
        };
        let chosen = corpus.select(shown.iter().copied())?;
        print(|out| {
            for (at, index) in shown.into_iter().enumerate() {
                let origin = chosen.origin(at).map(|origin| format!(", {origin}"));
                let class = chosen
                    .class(at)
                    .map(|class| format!(", class {}", printable(class)));
                let gap = if at == 0 { "" } else { "\n" };
                writeln!(
                    out,
                    "{gap}# tree {index}{}{}",
                    origin.unwrap_or_default(),
                    class.unwrap_or_default()
                )?;
                chosen.tree(at)?.draw(&mut *out)?;
            }
            Ok(())
        })
    }
}
