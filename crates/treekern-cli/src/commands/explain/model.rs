//! What `treekern explain` prints of a model: its heaviest subtrees, or the reasons for a prediction.

use std::io::Write;
use std::path::Path;

use serde_json::json;
use treekern::{Corpus, ExplainedPrediction, Model, Result, printable};

use crate::context::print;
use crate::listing::OutputFormat;
use crate::source::origin;

/// The table names so many of the sentences that hold a part.
const NAMED_SENTENCES: usize = 3;

pub fn print_heaviest(path: &Path, top: usize, format: Option<OutputFormat>) -> Result<()> {
    let model = Model::load(path)?;
    let heaviest = model.heaviest_subtrees(top)?;
    if let Some(format) = format {
        return format.print(["class", "rank", "weight", "subtree"], |listing| {
            for (output, subtrees) in heaviest.iter().enumerate() {
                let class = model.classes().get(output);
                for (rank, (subtree, weight)) in (1..).zip(subtrees) {
                    listing.row([json!(class), json!(rank), json!(weight), json!(subtree)])?;
                }
            }
            Ok(())
        });
    }
    print(|out| {
        writeln!(out, "class\tweight\tsubtree")?;
        for (output, subtrees) in heaviest.iter().enumerate() {
            let class = printable(
                model
                    .classes()
                    .get(output)
                    .map_or("(value)", String::as_str),
            );
            subtrees.iter().try_for_each(|(subtree, weight)| {
                writeln!(out, "{class}\t{weight:.4}\t{subtree}")
            })?;
        }
        Ok(())
    })
}

/// The bias and the weaker reasons have a row each, with no part, so that the values add up.
pub fn list_reasons(
    format: OutputFormat,
    explained: &ExplainedPrediction,
    trees: &Corpus,
) -> Result<()> {
    let fields = [
        "class",
        "kind",
        "share",
        "value",
        "count",
        "subtree",
        "sentences",
    ];
    format.print(fields, |listing| {
        let class = json!(explained.class);
        for reason in &explained.reasons {
            let sentences = reason.sentences.iter().map(|&tree| name_of(trees, tree));
            listing.row([
                class.clone(),
                json!(if reason.value > 0.0 { "for" } else { "against" }),
                json!(reason.share),
                json!(reason.value),
                json!(reason.count),
                json!(reason.part),
                json!(Vec::from_iter(sentences)),
            ])?;
        }
        for (kind, value) in [("others", explained.other_value), ("bias", explained.bias)] {
            let row = [class.clone(), json!(kind), json!(null), json!(value)];
            listing.row(
                row.into_iter()
                    .chain([json!(null), json!(null), json!(null)]),
            )?;
        }
        Ok(())
    })
}

pub fn write_reasons(
    explained: &ExplainedPrediction,
    trees: &Corpus,
    out: &mut dyn Write,
) -> Result<()> {
    let has_sentences = explained
        .reasons
        .iter()
        .any(|reason| !reason.sentences.is_empty());
    writeln!(
        out,
        "share\tvalue\tcount\tpart{}",
        if has_sentences { "\tsentences" } else { "" }
    )?;
    for reason in &explained.reasons {
        let share = 100.0 * reason.share;
        write!(
            out,
            "{share:+.2}%\t{:+.4}\t{}\t{}",
            reason.value, reason.count, reason.part
        )?;
        if has_sentences {
            write!(out, "\t{}", printable(&some_of(trees, &reason.sentences)))?;
        }
        writeln!(out)?;
    }
    if explained.other_reasons > 0 {
        writeln!(
            out,
            "\t{:+.4}\t\t({} smaller parts)",
            explained.other_value, explained.other_reasons
        )?;
    }
    writeln!(out, "\t{:+.4}\t\t(the bias)", explained.bias)?;
    let total = match &explained.class {
        Some(class) => format!("the score of {}", printable(class)),
        None => "the prediction".into(),
    };
    Ok(writeln!(out, "\t{:+.4}\t\t({total})", explained.score)?)
}

fn name_of(trees: &Corpus, tree: usize) -> String {
    trees
        .id(tree)
        .map_or_else(|| origin(tree, trees, tree), String::from)
}

/// The first few of `sentences` by name, and the text of the first.
fn some_of(trees: &Corpus, sentences: &[usize]) -> String {
    let named = sentences.iter().take(NAMED_SENTENCES);
    let mut shown = Vec::from_iter(named.map(|&tree| name_of(trees, tree))).join(", ");
    if sentences.len() > NAMED_SENTENCES {
        shown += &format!(" and {} more", sentences.len() - NAMED_SENTENCES);
    }
    match sentences.first().and_then(|&first| trees.text(first)) {
        Some(text) => format!("{shown}: {text}"),
        None => shown,
    }
}
