use serde_json::json;
use treekern::internal::{abridged, look_up_words};
use treekern::{Corpus, Hit, Index, Result};

use crate::context::{Context, print};
use crate::options::{KernelArgs, MeasureArgs, ReadArgs};
use crate::source::{Source, two_corpora};

const TREE_CHARACTERS: usize = 2000;

/// Print the trees most like a query: rank, normalized kernel, origin and tree
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern search treebank/ '(NP (DT the) (NN end))' -k 5
  treekern search treebank.rwta queries.ptb --kernel partial --json")]
pub struct Args {
    /// A file, a folder or `-`; a .rwta file saves the parsing
    corpus: Source,
    /// A typed tree, or a file of queries
    query: Source,

    /// How many trees for each query
    #[arg(short = 'k', long, value_name = "N", default_value = "10")]
    top: std::num::NonZeroUsize,

    /// Print one JSON array, with whole trees
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    ranking: MeasureArgs,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

/// Where tree `index` was read, or else its number.
pub fn origin(corpus: &Corpus, index: usize) -> String {
    corpus
        .origin(index)
        .map_or_else(|| format!("tree {index}"), |origin| origin.to_string())
}

pub fn describe(corpus: &Corpus, index: usize) -> serde_json::Value {
    let origin = corpus.origin(index);
    let (source, line) = (
        origin.map(|origin| origin.source),
        origin.map(|origin| origin.line),
    );
    json!({ "index": index, "source": source, "line": line, "class": corpus.class(index) })
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.normalized_kernel()?;
        let (corpus, queries) = two_corpora(&self.corpus, &self.query, &self.read, context)?;
        let index = context.stage("indexing", || Index::new(&kernel, &corpus))?;
        look_up_words(&kernel, &queries)?;
        context.report_words(&kernel);
        let search =
            |query| index.search_by(self.ranking.measure, &queries.tree(query)?, self.top.get());
        let found: Vec<Vec<Hit>> = context.stage("searching", || {
            (0..queries.len()).map(search).collect::<Result<_>>()
        })?;
        for query in (0..queries.len()).filter(|&query| found[query].is_empty()) {
            let name = if queries.len() > 1 {
                format!(" at {}", origin(&queries, query))
            } else {
                String::new()
            };
            context.warning(format!(
                "the query{name} has nothing in common with any tree under the {} kernel",
                kernel.kind
            ));
        }
        print(|out| {
            let mut objects = Vec::new();
            for (query, hits) in found.iter().enumerate() {
                if queries.len() > 1 && !self.json {
                    writeln!(out, "# query {query}, {}", origin(&queries, query))?;
                }
                for (rank, &Hit { index, score, .. }) in (1..).zip(hits) {
                    if self.json {
                        let mut object = describe(&corpus, index);
                        (object["query"], object["rank"], object["score"]) =
                            (json!(query), json!(rank), json!(score));
                        object["tree"] = json!(corpus.tree(index)?.to_string());
                        objects.push(object);
                    } else {
                        writeln!(
                            out,
                            "{rank}\t{score:.6}\t{}\t{}",
                            origin(&corpus, index),
                            abridged(&corpus, index, TREE_CHARACTERS)?
                        )?;
                    }
                }
            }
            if self.json {
                writeln!(out, "{:#}", json!(objects))?;
            }
            Ok(())
        })
    }
}
