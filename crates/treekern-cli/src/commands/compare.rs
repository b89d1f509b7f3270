//! `treekern compare`: how varied each set of trees is, and how the sets differ.

use std::io::Write;
use std::path::PathBuf;

use serde_json::{Value, json};
use treekern::{
    CompareOptions, ComparedPair, Comparison, KernelKind, KeySubtree, Result, write_file,
};

use crate::context::{Context, print};
use crate::flags::Flags;
use crate::listing::ListingArgs;
use crate::options::{KernelArgs, ReadArgs};
use crate::source::{Source, check_output, require_no_input};

const PAIR_FIELDS: [&str; 6] = ["first", "second", "similarity", "mmd", "p", "key"];

/// Compare sets of trees: how varied each is, whether they differ, and in which subtrees
///
/// Each input is one set. A single input is compared by its classes, or with --kernel clades by its
/// files and runs. That kernel also says whether MCMC runs are long enough.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern compare human.conllu model.conllu --drop-words -o report.html
  treekern compare genres/ --class-from file
  treekern compare run1.t run2.t --kernel clades --unrooted --burn-in 0.25")]
pub struct Args {
    /// Files, folders or `-`
    #[arg(value_name = "SET", required = true)]
    sets: Vec<Source>,
    #[command(flatten)]
    comparing: Flags<CompareOptions>,
    /// Print one JSON object, with the sets and their pairs
    #[arg(long, conflicts_with = "output_format")]
    json: bool,
    #[command(flatten)]
    listing: ListingArgs,
    /// Also write a .html page, with the key subtrees drawn and a map of the trees
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self.kernel.kernel()?;
        self.comparing.options.validate()?;
        if let Some(output) = &self.output {
            check_output(output, &["html", "htm"], &self.sets)?;
            require_no_input(output, &self.sets)?;
        }
        let inputs = Vec::from_iter(self.sets.iter().map(|set| set.input(&self.read)));
        let sets = context.reading(self.read.options(), |reader| {
            reader.read_for(&kernel).sets(&inputs)
        })?;
        let mut options = self.comparing.options;
        options.asks_for_p =
            (self.comparing.given.iter()).any(|(own, _)| own.name == "permutations");
        let is_text = self.listing.or_json(self.json).is_none();
        if is_text && !options.shows_p(&kernel) {
            options.permutations = 0;
        }
        let comparison = context.job("comparing", || sets.compare(&kernel, &options))?;
        if comparison.pairs.is_empty() && self.listing.output_format.is_some() {
            context.note("this lists pairs of sets, and there is only one set; --json has its ESS");
        }
        if let Some(output) = &self.output {
            let page = context.stage("drawing", || comparison.to_html())?;
            write_file(output, |out| Ok(out.write_all(page.as_bytes())?))?;
        }
        match self.listing.output_format {
            Some(format) => format.print(PAIR_FIELDS, |listing| {
                comparison
                    .pairs
                    .iter()
                    .try_for_each(|pair| listing.row(values(&comparison, pair)))
            }),
            None if self.json => print(|out| write_json(&comparison, kernel.kind, out)),
            None => print(|out| Ok(writeln!(out, "{comparison}")?)),
        }
    }
}

fn values(comparison: &Comparison, pair: &ComparedPair) -> [Value; 6] {
    let key = |key: &KeySubtree| {
        json!({
            "subtree": key.subtree,
            "first": key.first,
            "second": key.second,
            "log_likelihood": key.log_likelihood,
            "log_ratio": key.log_ratio,
            "first_support": key.support.map(|[first, _]| first),
            "second_support": key.support.map(|[_, second]| second),
        })
    };
    let [first, second] = [pair.first, pair.second].map(|set| json!(comparison.sets[set].name));
    [
        first,
        second,
        json!(pair.similarity),
        json!(pair.mmd),
        json!(pair.p),
        pair.key.iter().map(key).collect(),
    ]
}

/// One indented object. Its pairs are made one at a time, since together they may be very large.
fn write_json(comparison: &Comparison, kernel: KernelKind, out: &mut dyn Write) -> Result<()> {
    let sets = comparison
        .sets
        .iter()
        .map(|set| json!({ "name": set.name, "trees": set.trees, "diversity": set.diversity, "ess": set.ess }));
    let mut object = json!({ "sets": Value::from_iter(sets), "pairs": [] });
    if kernel == KernelKind::Clades {
        object["asdsf"] = json!(comparison.asdsf);
        object["long_enough"] = json!(comparison.long_enough);
    }
    // Within a JSON string, a line break is escaped, so this is no part of a name.
    const PAIRS: &str = "\n  \"pairs\": [";
    let frame = format!("{object:#}");
    let (before, after) = frame.split_once(PAIRS).expect("the object has pairs");
    write!(out, "{before}{PAIRS}")?;
    for (number, pair) in comparison.pairs.iter().enumerate() {
        let pair = Value::from_iter(PAIR_FIELDS.into_iter().zip(values(comparison, pair)));
        let comma = if number > 0 { "," } else { "" };
        write!(
            out,
            "{comma}{}",
            format!("\n{pair:#}").replace('\n', "\n    ")
        )?;
    }
    Ok(writeln!(out, "\n  {after}")?)
}
