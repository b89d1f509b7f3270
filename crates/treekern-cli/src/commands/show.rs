//! `treekern show`: draws trees in the terminal.

use treekern::{Error, Result, printable};

use crate::context::{Context, print};
use crate::options::ReadArgs;
use crate::source::Source;

/// Draw trees in the terminal, to see how they were read
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern show parses.conllu --shape lct -n 3
  treekern show treebank/ --tree 1207
  treekern show main.py --unit function --lines")]
pub struct Args {
    /// A file, a folder, `-`, or a typed tree
    x: Source,

    /// Draw only the first N trees
    #[arg(short = 'n', long, value_name = "N")]
    first: Option<usize>,

    /// Draw only this tree, numbered from 0 as the rows of a matrix are; may be repeated
    #[arg(long, value_name = "INDEX", conflicts_with = "first")]
    tree: Vec<usize>,

    /// Code: put each node's lines after it
    #[arg(long)]
    lines: bool,

    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    /// The numbers of the trees to draw, among `count`.
    fn shown(&self, count: usize) -> Vec<usize> {
        match self.tree.is_empty() {
            true => (0..count).take(self.first.unwrap_or(usize::MAX)).collect(),
            false => self.tree.clone(),
        }
    }

    fn draw_with_lines(&self, context: &Context) -> Result<()> {
        let sources = context.reading(self.read.options(), |reader| {
            reader.source_trees(self.x.input(&self.read))
        })?;
        let shown = self.shown(sources.len());
        if let Some(index) = shown.iter().find(|&&index| index >= sources.len()) {
            return Err(Error::Invalid(format!(
                "there is no tree {index} among {}",
                sources.len()
            )));
        }
        print(|out| {
            for (at, index) in shown.into_iter().enumerate() {
                let gap = if at == 0 { "" } else { "\n" };
                writeln!(out, "{gap}# tree {index}, {}", sources[index])?;
                sources[index].draw(&mut *out)?;
            }
            Ok(())
        })
    }

    pub fn run(self, context: &Context) -> Result<()> {
        if self.lines {
            return self.draw_with_lines(context);
        }
        let corpus = self.x.corpus(&self.read, context)?;
        let shown = self.shown(corpus.len());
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
