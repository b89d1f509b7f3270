//! `treekern dedupe`: keeps one tree of each group of near-duplicates.

use std::path::{Path, PathBuf};

use serde_json::json;
use treekern::{Corpus, Deduped, Error, Kernel, Originals, Result, write_file};

use crate::context::{Context, print};
use crate::listing::{OutputFormat, TREE_FIELDS, tree_fields};
use crate::options::{KernelArgs, ReadArgs, ThresholdArgs};
use crate::source::{Source, check_output};
use crate::tree_output::TreeOutput;

/// Keep the first tree of each group of near-duplicates, or its whole record
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern dedupe treebank/ --min 0.9 -o clean.ptb
  treekern dedupe pages.jsonl --tree-column html --counts presence --originals -o kept.jsonl")]
pub struct Args {
    /// A file, a folder or `-`
    x: Source,
    #[command(flatten)]
    output: TreeOutput,
    /// Write the kept records byte for byte, in the format of X; of a folder of documents, list
    /// the kept files
    #[arg(long, conflicts_with = "to")]
    originals: bool,
    /// Also write every row's id and group to this .csv, .tsv, .json or .jsonl file
    #[arg(long, value_name = "FILE")]
    group_table: Option<PathBuf>,
    #[command(flatten)]
    threshold: ThresholdArgs,
    #[command(flatten)]
    kernel: KernelArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        let kernel = self
            .kernel
            .normalized_or_stored([self.x.input(&self.read)])?;
        if let Some(table) = &self.group_table {
            check_output(table, &OutputFormat::ENDINGS, [&self.x])?;
            if self.output.file().map(std::path::absolute).transpose()?
                == Some(std::path::absolute(table)?)
            {
                let cause = "--group-table and --output name one file, so one would be lost";
                return Err(Error::Invalid(cause.into()));
            }
        }
        match self.originals {
            true => self.keep_originals(&kernel, context),
            false => self.keep_trees(&kernel, context),
        }
    }

    fn keep_trees(&self, kernel: &Kernel, context: &Context) -> Result<()> {
        self.output.check(&self.x)?;
        let (corpus, _) = self.x.corpora(None, kernel, &self.read, context)?;
        self.dedupe(&corpus, kernel, context, |deduped| {
            self.output.write(&corpus.select(deduped.kept())?, context)
        })?;
        context.note(
            "the output has only the trees and their classes; \
             --originals keeps whole records, with their ids, text and other columns",
        );
        Ok(())
    }

    fn keep_originals(&self, kernel: &Kernel, context: &Context) -> Result<()> {
        if let Some(file) = self.output.file() {
            check_output(file, &[], [&self.x])?;
        }
        let source = self.x.held()?;
        let originals = context.reading(self.read.options(), |reader| {
            Originals::read(reader.read_for(kernel), source.input(&self.read))
        })?;
        self.dedupe(originals.corpus(), kernel, context, |deduped| {
            match self.output.file() {
                Some(file) => context.stage("writing", || originals.write_file(deduped, file)),
                None => print(|out| originals.write(deduped, out)),
            }
        })
    }

    fn dedupe(
        &self,
        corpus: &Corpus,
        kernel: &Kernel,
        context: &Context,
        write: impl FnOnce(&Deduped) -> Result<()>,
    ) -> Result<()> {
        let (measure, min) = self.threshold.get();
        let found = context.stage("comparing", || corpus.dedupe(kernel, measure, min))?;
        write(&found.value)?;
        if let Some(table) = &self.group_table {
            write_groups(table, corpus, &found.value)?;
        }
        context.note(format!(
            "kept {} of {} trees",
            found.value.kept().len(),
            corpus.len()
        ));
        context.tell(&found.notices);
        Ok(())
    }
}

/// A group is known by the index of the tree that is kept for it.
fn write_groups(path: &Path, corpus: &Corpus, deduped: &Deduped) -> Result<()> {
    let fields = TREE_FIELDS.into_iter().chain(["id", "group", "kept"]);
    write_file(path, |out| {
        OutputFormat::of_file(path).write(out, fields, |listing| {
            deduped
                .keepers()
                .iter()
                .enumerate()
                .try_for_each(|(tree, &keeper)| {
                    let further = [json!(corpus.id(tree)), json!(keeper), json!(keeper == tree)];
                    listing.row(tree_fields(tree, corpus, tree).into_iter().chain(further))
                })
        })
    })
}
