//! What `-h` shows: the flags that a command's own job needs and an example, on one screen.
//! `--help` shows all.

use clap::{Arg, Command};

/// The flags that `-h` shows for each command. A command that is not here has few, and shows all.
#[rustfmt::skip]
pub const NEEDED: &[(&str, &[&str])] = &[
    ("copies", &["output", "template", "against", "roster", "authors", "unit", "pair", "top"]),
    ("score", &["output", "metric", "prediction_column", "reference_column", "group_column", "language", "output_format"]),
    ("train", &["output", "kernel", "C", "cv", "per", "balanced", "probability", "class_column"]),
    ("predict", &["scores", "probabilities", "top", "output_format"]),
    ("compare", &["output", "kernel", "drop_words", "unrooted", "burn_in", "top", "json"]),
    ("count", &["kernel", "drop_words", "top", "min_count", "min_size", "maximal", "json"]),
    ("consensus", &["output", "unrooted", "burn_in", "threshold", "greedy", "mcc"]),
    ("outliers", &["unrooted", "top", "output_format"]),
    ("index", &["output", "into", "kernel", "id_column", "memory"]),
    ("search", &["top", "min", "contains", "kernel", "measure", "json"]),
    ("pairs", &["min", "within", "top", "groups", "kernel", "tree_column", "identifiers", "json"]),
    ("dedupe", &["output", "min", "within", "against", "originals", "group_table", "tree_column", "language"]),
    ("gram", &["output", "kernel", "measure", "normalize", "distance", "unrooted", "per"]),
    ("kernel", &["kernel", "decay", "normalize", "paired"]),
    ("features", &["output", "columns_from", "per", "kernel", "weights"]),
    ("diff", &["output", "json", "trees", "language", "rename_cost", "xml_text"]),
    ("explain", &["trees", "example", "top", "output", "kernel"]),
    ("show", &["first", "tree", "lines", "format"]),
    ("stats", &["json", "format", "tree_column"]),
    ("convert", &["to", "output", "format", "tree_column"]),
    ("generate", &["preset", "count", "size", "alphabet", "seed", "output"]),
];
/// The headings of the flags that all commands share.
const SHARED_HEADINGS: [&str; 4] = ["Kernel", "Input", "Edits", "General"];
const EXAMPLES: usize = 2;

const TEMPLATE: &str = "{about}\n{usage-heading} {usage}\n\n{positionals}\n{options}{after-help}";

fn is_needed(command: &str, flag: &Arg) -> bool {
    match NEEDED.iter().find(|(name, _)| *name == command) {
        _ if flag.is_positional() => true,
        Some((_, needed)) => needed.contains(&flag.get_id().as_str()),
        None => !SHARED_HEADINGS.contains(&flag.get_help_heading().unwrap_or_default()),
    }
}

/// `flag` with only the first clause of its help.
fn brief(flag: Arg) -> Arg {
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    let ends = ["; ", ". ", " [kernels:"].map(|mark| help.find(mark));
    let end = ends.into_iter().flatten().min().unwrap_or(help.len());
    flag.help(help[..end].to_owned())
}

/// `command` with a short help for each of its commands.
pub fn shortened(command: Command) -> Command {
    command.mut_subcommands(|command| {
        if command.has_subcommands() {
            return shortened(command);
        }
        let name = command.get_name().to_owned();
        let examples = command.get_after_help().map(ToString::to_string);
        let examples = examples.unwrap_or_default();
        // The first line is the heading.
        let examples = Vec::from_iter(examples.lines().take(1 + EXAMPLES)).join("\n");
        let after = format!("{examples}\n\n--help lists all options.");
        command
            .mut_args(|flag| match is_needed(&name, &flag) {
                true => brief(flag),
                false => flag.hide_short_help(true),
            })
            .help_template(TEMPLATE)
            .after_help(after.trim_start().to_owned())
    })
}
