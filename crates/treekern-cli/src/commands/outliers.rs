//! `treekern outliers`: lists gene trees by how far each lies from the others.

use serde_json::json;
use treekern::{Kernel, KernelKind, Result};

use crate::context::{Context, print};
use crate::listing::{ListingArgs, TREE_FIELDS, tree_fields};
use crate::options::{ReadArgs, all_if_zero};
use crate::source::{Source, origin};

/// List gene trees by their mean distance to the others, the oddest first
///
/// The distance is the Robinson–Foulds distance on the tips that two trees share, from 0 to 1.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern outliers genes.nwk --unrooted --top 10
  treekern outliers genes/ --unrooted --output-format csv")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,
    /// List only this many, or all if 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    top: usize,
    /// Print one JSON array, as --output-format json does
    #[arg(long, conflicts_with = "output_format")]
    json: bool,
    #[command(flatten)]
    listing: ListingArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let clades = Kernel::new(KernelKind::Clades);
        let (corpus, _) = self.x.corpora(None, &clades, &self.read, context)?;
        let mut listed = context.job("comparing", || corpus.outliers())?;
        listed.truncate(all_if_zero(self.top));
        if let Some(format) = self.listing.or_json(self.json) {
            let fields = TREE_FIELDS.into_iter().chain(["id", "distance", "tips"]);
            return format.print(fields, |listing| {
                listed.iter().try_for_each(|tree| {
                    let names = tree_fields(tree.index, &corpus, tree.index).into_iter();
                    let id = json!(corpus.id(tree.index));
                    listing.row(names.chain([id, json!(tree.distance), json!(tree.tips)]))
                })
            });
        }
        print(|out| {
            writeln!(out, "distance\ttips\ttree")?;
            listed.iter().try_for_each(|tree| {
                let distance = tree.distance.map_or("-".into(), |own| format!("{own:.4}"));
                let place = origin(tree.index, &corpus, tree.index);
                Ok(writeln!(out, "{distance}\t{}\t{place}", tree.tips)?)
            })
        })
    }
}
