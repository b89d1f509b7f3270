use std::io::Write;

use serde_json::json;
use treekern::internal::{Options, abridged, index_is_stored, look_up_words};
use treekern::{Corpus, Error, Hit, Index, Kernel, Result, StoredIndex};

use super::index::NOT_STORED;
use crate::context::{Context, print};
use crate::listing::{JsonArray, describe, origin};
use crate::options::{KernelArgs, MeasureArgs, ReadArgs};
use crate::source::{Source, require_same_views, two_corpora};

const TREE_CHARACTERS: usize = 2000;
/// So many trees of a stored index are held at a time.
const TREES_PER_BATCH: usize = 1 << 12;

/// Print the trees most like a query: rank, normalized kernel, origin and tree
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern search treebank/ '(NP (DT the) (NN end))' -k 5
  treekern search corpus.tki queries.ptb --json
  treekern search corpus.tki --contains '(NP (DT the) (NN end))'")]
pub struct Args {
    /// A file, a folder, `-`, or the file of `treekern index`, which is far faster
    corpus: Source,
    /// A typed tree, or a file of queries
    #[arg(required_unless_present = "contains")]
    query: Option<Source>,
    /// How many trees for each query
    #[arg(short = 'k', long, value_name = "N", default_value = "10")]
    top: std::num::NonZeroUsize,
    /// List every tree that has this complete subtree: its number, the count, origin and tree
    #[arg(long, value_name = "FRAGMENT", conflicts_with_all = ["query", "top", "measure"])]
    contains: Option<Source>,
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

enum Searched {
    Stored(Box<StoredIndex>),
    InMemory(Corpus),
}

/// A tree that was found: its number, and the place of a copy among some selected trees.
struct Shown<'a> {
    index: usize,
    trees: &'a Corpus,
    place: usize,
}

impl Searched {
    /// Shows `each` the trees with these numbers, in turn, with their places in `indices`.
    fn show(
        &self,
        indices: &[usize],
        mut each: impl FnMut(usize, Shown<'_>) -> Result<()>,
    ) -> Result<()> {
        for (first, indices) in (0..)
            .step_by(TREES_PER_BATCH)
            .zip(indices.chunks(TREES_PER_BATCH))
        {
            let trees = &match self {
                Self::Stored(index) => index.select(indices.iter().copied())?,
                Self::InMemory(corpus) => corpus.select(indices.iter().copied())?,
            };
            for (place, &index) in indices.iter().enumerate() {
                each(
                    first + place,
                    Shown {
                        index,
                        trees,
                        place,
                    },
                )?;
            }
        }
        Ok(())
    }
}

impl Shown<'_> {
    fn json(&self) -> Result<serde_json::Value> {
        let mut object = describe(self.trees, self.place);
        object["index"] = json!(self.index);
        object["tree"] = json!(self.trees.tree(self.place)?.to_string());
        Ok(object)
    }

    fn columns(&self) -> Result<String> {
        let origin = self.trees.origin(self.place);
        let origin = origin.map_or(format!("tree {}", self.index), |origin| origin.to_string());
        Ok(format!(
            "{origin}\t{}",
            abridged(self.trees, self.place, TREE_CHARACTERS)?
        ))
    }
}

fn settings(kernel: &Kernel) -> Vec<(&str, String)> {
    kernel
        .changed()
        .map(|(option, setting)| (option.name, setting.to_string()))
        .collect()
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let (kernel, searched, queries) = self.open(context)?;
        if self.contains.is_some() {
            return self.list_holders(&kernel, &searched, &queries, context);
        }
        let found = self.search(&kernel, &searched, &queries, context)?;
        for query in (0..queries.len()).filter(|&query| found[query].is_empty()) {
            let name = match queries.len() {
                1 => String::new(),
                _ => format!(" at {}", origin(&queries, query)),
            };
            context.warning(format!(
                "the query{name} has nothing in common with any tree under the {} kernel",
                kernel.kind
            ));
        }
        print(|out| self.write_hits(&found, &searched, &queries, out))
    }

    /// The kernel, the corpus and the queries.
    fn open(&self, context: &Context) -> Result<(Kernel, Searched, Corpus)> {
        let query = self
            .query
            .as_ref()
            .or(self.contains.as_ref())
            .expect("clap requires one");
        let mut kernel = self.kernel.normalized_kernel()?;
        if let Some(index) = self.corpus.as_index().map(StoredIndex::open).transpose()? {
            if !self.kernel.are_given() {
                kernel = index.kernel().clone();
            }
            if settings(&kernel) != settings(index.kernel()) {
                context.notice(
                    "the index was built with other options, so all its trees are prepared again",
                );
            } else if !index_is_stored(&kernel) && self.contains.is_none() {
                context.notice(NOT_STORED);
            } else {
                require_same_views(index.views(), &self.read, "the index was built")?;
                let queries = query.corpus_like(index.views(), &self.read, context)?;
                let queries = queries.viewed(index.views())?;
                return Ok((kernel, Searched::Stored(Box::new(index)), queries));
            }
        }
        let (corpus, queries) = two_corpora(&self.corpus, query, &self.read, context)?;
        Ok((kernel, Searched::InMemory(corpus), queries))
    }

    fn search(
        &self,
        kernel: &Kernel,
        searched: &Searched,
        queries: &Corpus,
        context: &Context,
    ) -> Result<Vec<Vec<Hit>>> {
        let (measure, count) = (self.ranking.measure, self.top.get());
        let each_query = |search: &dyn Fn(&treekern::Tree) -> Result<Vec<Hit>>| {
            let hits = (0..queries.len()).map(|query| search(&queries.tree(query)?));
            context.stage("searching", || hits.collect())
        };
        match searched {
            Searched::Stored(index) => each_query(&|query| index.search_by(measure, query, count)),
            Searched::InMemory(corpus) => {
                let index = context.stage("indexing", || Index::new(kernel, corpus))?;
                look_up_words(kernel, queries)?;
                context.report_words(kernel);
                each_query(&|query| index.search_by(measure, query, count))
            }
        }
    }

    fn write_hits(
        &self,
        found: &[Vec<Hit>],
        searched: &Searched,
        queries: &Corpus,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut objects = Vec::new();
        for (query, hits) in found.iter().enumerate() {
            if queries.len() > 1 && !self.json {
                writeln!(out, "# query {query}, {}", origin(queries, query))?;
            }
            searched.show(
                &Vec::from_iter(hits.iter().map(|hit| hit.index)),
                |nth, shown| {
                    let (rank, score) = (nth + 1, hits[nth].score);
                    if !self.json {
                        return Ok(writeln!(out, "{rank}\t{score:.6}\t{}", shown.columns()?)?);
                    }
                    let mut object = shown.json()?;
                    (object["query"], object["rank"], object["score"]) =
                        (json!(query), json!(rank), json!(score));
                    objects.push(object);
                    Ok(())
                },
            )?;
        }
        if self.json {
            writeln!(out, "{:#}", json!(objects))?;
        }
        Ok(())
    }

    fn list_holders(
        &self,
        kernel: &Kernel,
        searched: &Searched,
        fragments: &Corpus,
        context: &Context,
    ) -> Result<()> {
        if fragments.len() != 1 {
            return Err(Error::Invalid(format!(
                "--contains takes one tree, and there are {}",
                fragments.len()
            )));
        }
        let fragment = fragments.tree(0)?;
        let holders = match searched {
            Searched::Stored(index) => index.containing(&fragment)?,
            Searched::InMemory(corpus) if kernel.unordered => {
                corpus.to_unordered()?.containing(&fragment)?
            }
            Searched::InMemory(corpus) => corpus.containing(&fragment)?,
        };
        let (indices, counts): (Vec<usize>, Vec<u64>) = holders.into_iter().unzip();
        if indices.is_empty() {
            context.notice("no tree has this subtree; it must be complete, down to its leaves");
        }
        print(|out| {
            let mut array = JsonArray::new(self.json);
            searched.show(&indices, |nth, shown| {
                if !self.json {
                    return Ok(writeln!(
                        out,
                        "{}\t{}\t{}",
                        shown.index,
                        counts[nth],
                        shown.columns()?
                    )?);
                }
                let mut object = shown.json()?;
                object["count"] = json!(counts[nth]);
                array.push(object, out)
            })?;
            array.close(out)
        })
    }
}
