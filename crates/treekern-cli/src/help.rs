//! What `-h` shows, so that it fits on a screen. `--help` shows all.

use clap::{Arg, Command};

/// Of the flags that commands share, these are the usual ones.
const USUAL: [&str; 2] = ["kernel", "decay"];
/// And these, for one command each.
const USUAL_FOR: [(&str, &str); 3] = [
    ("copies", "unit"),
    ("gram", "normalize"),
    ("gram", "unrooted"),
];
const SHARED_HEADINGS: [&str; 3] = ["Kernel", "Input", "Edits"];
/// Flags of `copies`, `gram` and `train` that few people need.
const RARE: [&str; 16] = [
    "dtype",
    "shared_tips",
    "matching",
    "exclude",
    "budget",
    "min_nodes",
    "include",
    "class_weight",
    "multilabel",
    "target",
    "epsilon",
    "cache_size",
    "max_passes",
    "resume",
    "online",
    "no_normalize",
];

fn is_left_out(command: &str, flag: &Arg) -> bool {
    let name = flag.get_id().as_str();
    let heading = flag.get_help_heading().unwrap_or_default();
    let is_usual = USUAL.contains(&name) || USUAL_FOR.contains(&(command, name));
    RARE.contains(&name) || SHARED_HEADINGS.contains(&heading) && !is_usual
}

/// `command` with a short `-h` for each of its commands.
pub fn shortened(command: Command) -> Command {
    command.mut_subcommands(|command| {
        let command = shortened(command);
        let name = command.get_name().to_owned();
        if !command.get_arguments().any(|flag| is_left_out(&name, flag)) {
            return command;
        }
        let examples = command.get_after_help().map(ToString::to_string);
        let examples = examples.unwrap_or_default();
        let hint = "--help lists all options, for kernels, formats and edits too.";
        command
            .mut_args(|flag| {
                let is_left_out = is_left_out(&name, &flag);
                flag.hide_short_help(is_left_out)
            })
            .after_help(format!("{examples}\n\n{hint}").trim_start().to_owned())
            .after_long_help(examples)
    })
}
