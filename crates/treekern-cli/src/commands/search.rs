//! `treekern search`: lists the trees that are most like a query.

use serde_json::{Value, json};
use treekern::{Corpus, Hit, Result, SearchOptions, Searcher};

use crate::context::{Context, print};
use crate::listing::{ListingArgs, TREE_FIELDS, tree_fields};
use crate::options::{KernelArgs, MeasureArgs, ReadArgs, all_if_zero};
use crate::released_json::{describe, write_array};
use crate::source::{Source, further_columns, origin};

const HIT_FIELDS: [&str; 3] = ["tree", "id", "text"];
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
    /// How many trees for each query; 0 lists all
    #[arg(short = 'k', long, value_name = "N", default_value = "10")]
    top: usize,
    /// List only the trees that reach this score
    #[arg(long, value_name = "SCORE", allow_negative_numbers = true)]
    min: Option<f64>,
    /// List every tree that has this complete subtree: its number, the count, origin and tree
    #[arg(long, value_name = "FRAGMENT", conflicts_with_all = ["query", "top", "min", "measure"])]
    contains: Option<Source>,
    /// Print one JSON array, with whole trees
    #[arg(long, conflicts_with = "output_format")]
    json: bool,
    #[command(flatten)]
    listing: ListingArgs,
    #[command(flatten)]
    ranking: MeasureArgs,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self
            .kernel
            .are_given()
            .then(|| self.kernel.kernel())
            .transpose()?;
        let query = self
            .query
            .as_ref()
            .or(self.contains.as_ref())
            .expect("clap requires one");
        let (searcher, queries) = context.reading(self.read.options(), |reader| {
            let (trees, queries) = (self.corpus.input(&self.read), query.input(&self.read));
            Searcher::open(reader, trees, queries, kernel.as_ref())
        })?;
        if self.contains.is_some() {
            let holders = context.job("searching", || searcher.containing(&queries))?;
            return self.print_holders(&searcher, &holders);
        }
        let mut options = SearchOptions::default();
        options.top = all_if_zero(self.top);
        options.min = self.min;
        options.measure = Some(self.ranking.measure);
        let found = context.job("searching", || searcher.search(&queries, &options))?;
        self.print_hits(&searcher, &found, &queries)
    }

    fn print_hits(&self, searcher: &Searcher, found: &[Vec<Hit>], queries: &Corpus) -> Result<()> {
        // Gives `each` the rank, score and tree of the hits of one query.
        let list = |query: usize, each: &mut dyn FnMut(usize, f64, Shown<'_>) -> Result<()>| {
            let indices = Vec::from_iter(found[query].iter().map(|hit| hit.index));
            show(searcher, &indices, |nth, shown| {
                each(nth + 1, found[query][nth].score, shown)
            })
        };
        let shows_ids = self.read.shows_ids() || self.corpus.input(&self.read).is_stored();
        let mut each_query = 0..queries.len();
        if let Some(format) = self.listing.output_format {
            let fields = ["query", "rank", "score"]
                .into_iter()
                .chain(TREE_FIELDS)
                .chain(HIT_FIELDS);
            return format.print(fields, |listing| {
                each_query.try_for_each(|query| {
                    list(query, &mut |rank, score, shown| {
                        let hit = [json!(query), json!(rank), json!(score)];
                        listing.row(hit.into_iter().chain(shown.fields()?))
                    })
                })
            });
        }
        if self.json {
            let mut objects = Vec::new();
            for query in each_query {
                list(query, &mut |rank, score, shown| {
                    let mut object = shown.json()?;
                    object["query"] = json!(query);
                    object["rank"] = json!(rank);
                    object["score"] = json!(score);
                    objects.push(object);
                    Ok(())
                })?;
            }
            return print(|out| Ok(writeln!(out, "{:#}", json!(objects))?));
        }
        print(|out| {
            each_query.try_for_each(|query| {
                if queries.len() > 1 {
                    writeln!(out, "# query {query}, {}", origin(query, queries, query))?;
                }
                list(query, &mut |rank, score, shown| {
                    Ok(writeln!(
                        out,
                        "{rank}\t{score:.6}\t{}",
                        shown.columns(shows_ids)?
                    )?)
                })
            })
        })
    }

    fn print_holders(&self, searcher: &Searcher, holders: &[(usize, u64)]) -> Result<()> {
        let (indices, counts): (Vec<usize>, Vec<u64>) = holders.iter().copied().unzip();
        let shows_ids = self.read.shows_ids() || self.corpus.input(&self.read).is_stored();
        let fields = ["count"].into_iter().chain(TREE_FIELDS).chain(HIT_FIELDS);
        match self.listing.output_format {
            Some(format) => format.print(fields, |listing| {
                show(searcher, &indices, |nth, shown| {
                    listing.row([json!(counts[nth])].into_iter().chain(shown.fields()?))
                })
            }),
            None if self.json => print(|out| {
                write_array(out, |push| {
                    show(searcher, &indices, |nth, shown| {
                        let mut object = shown.json()?;
                        object["count"] = json!(counts[nth]);
                        push(object)
                    })
                })
            }),
            None => print(|out| {
                show(searcher, &indices, |nth, shown| {
                    Ok(writeln!(
                        out,
                        "{}\t{}\t{}",
                        shown.index,
                        counts[nth],
                        shown.columns(shows_ids)?
                    )?)
                })
            }),
        }
    }
}

/// A tree that was found: its number, and the place of a copy among some selected trees.
struct Shown<'a> {
    index: usize,
    trees: &'a Corpus,
    place: usize,
}

/// Shows `each` the trees with these numbers, in turn, with their places in `indices`.
fn show(
    searcher: &Searcher,
    indices: &[usize],
    mut each: impl FnMut(usize, Shown<'_>) -> Result<()>,
) -> Result<()> {
    for (batch, indices) in indices.chunks(TREES_PER_BATCH).enumerate() {
        let trees = &searcher.select(indices.iter().copied())?;
        for (place, &index) in indices.iter().enumerate() {
            each(
                batch * TREES_PER_BATCH + place,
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

impl Shown<'_> {
    /// A record with several trees shows them one after another.
    fn term(&self, characters: usize) -> Result<String> {
        self.trees.abridged(self.place, characters).or_else(|_| {
            let trees = self.trees.record(self.place)?.trees;
            Ok(Vec::from_iter(trees.iter().map(|(_, tree)| tree.to_string())).join(" "))
        })
    }

    fn whole_term(&self) -> Result<Value> {
        let term = self.trees.tree(self.place).map(|tree| tree.to_string());
        term.or_else(|_| self.term(TREE_CHARACTERS))
            .map(Value::from)
    }

    fn fields(&self) -> Result<impl Iterator<Item = Value> + use<>> {
        let fields = tree_fields(self.index, self.trees, self.place);
        let (id, text) = (self.trees.id(self.place), self.trees.text(self.place));
        Ok(fields
            .into_iter()
            .chain([self.whole_term()?, json!(id), json!(text)]))
    }

    fn json(&self) -> Result<Value> {
        let mut object = describe(self.index, self.trees, self.place);
        object["tree"] = self.whole_term()?;
        Ok(object)
    }

    fn columns(&self, shows_ids: bool) -> Result<String> {
        let origin = origin(self.index, self.trees, self.place);
        let (id, text) = (self.trees.id(self.place), self.trees.text(self.place));
        let further = further_columns(shows_ids, [id, text]);
        Ok(format!(
            "{origin}\t{}{further}",
            self.term(TREE_CHARACTERS)?
        ))
    }
}
