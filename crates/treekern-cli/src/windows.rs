//! Reads a command line on Windows as a Unix shell would, so that one manual serves everyone.
//!
//! Windows leaves two jobs to the program. No shell there expands `*.py`. And cmd.exe does not
//! know single quotes, so it passes them on, and splits the quoted text at its spaces.

use std::ffi::OsString;
use std::path::Path;

use clap::Command;
use glob::MatchOptions;

/// `arguments` without their single quotes, and with their patterns of files expanded.
pub fn as_a_shell_reads(command: &Command, arguments: Vec<OsString>) -> Vec<OsString> {
    let mut read = Vec::new();
    let (mut rest, mut is_value) = (arguments.as_slice(), false);
    while let Some(argument) = rest.first() {
        let (files, used) = match quoted_at_start(rest) {
            Some((text, used)) => (vec![text.into()], used),
            // A pattern such as that of `--exclude *.py` is for the job itself.
            None if is_value => (vec![argument.clone()], 1),
            None => (files_matching(argument), 1),
        };
        read.extend(files);
        is_value = argument
            .to_str()
            .is_some_and(|flag| takes_value(command, flag));
        rest = &rest[used..];
    }
    read
}

/// The text in single quotes that `arguments` start with, and how many arguments it spans.
fn quoted_at_start(arguments: &[OsString]) -> Option<(String, usize)> {
    let first = arguments.first()?.to_str()?;
    let (flag, opened) = first.split_once('\'')?;
    let is_flag_with_value = flag.starts_with("--") && flag.ends_with('=');
    if !(flag.is_empty() || is_flag_with_value) || Path::new(first).exists() {
        return None;
    }
    let mut text = opened.to_owned();
    for used in 1.. {
        if let Some(inside) = text.strip_suffix('\'') {
            return Some((format!("{flag}{inside}"), used));
        }
        text = format!("{text} {}", arguments.get(used)?.to_str()?);
    }
    None
}

/// Whether `flag` is followed by a value, in `command` or in any command below it.
fn takes_value(command: &Command, flag: &str) -> bool {
    let is_named = |option: &clap::Arg| {
        let long = option.get_long().map(|long| format!("--{long}"));
        let short = option.get_short().map(|short| format!("-{short}"));
        [long, short].iter().flatten().any(|name| name == flag)
    };
    let mut options = command.get_arguments();
    flag.starts_with('-')
        && (options.any(|option| is_named(option) && option.get_action().takes_values())
            || command
                .get_subcommands()
                .any(|below| takes_value(below, flag)))
}

/// The files that `argument` matches, in name order, or else `argument` itself.
fn files_matching(argument: &OsString) -> Vec<OsString> {
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let pattern = argument.to_str().filter(|text| text.contains(['*', '?']));
    // On Windows, a square bracket is an ordinary character of a name.
    let found = pattern.and_then(|text| glob::glob_with(&text.replace('[', "[[]"), options).ok());
    // A folder that cannot be listed stays, so that reading it reports why.
    let paths = found.into_iter().flatten();
    let paths = paths.map(|path| path.unwrap_or_else(|error| error.path().to_owned()));
    let mut files = Vec::from_iter(paths.map(OsString::from));
    if files.is_empty() {
        files.push(argument.clone());
    }
    files
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    /// `line` is split as cmd.exe splits it.
    fn read(line: &str) -> Vec<String> {
        let arguments = line.split(' ').map(OsString::from).collect();
        let read = as_a_shell_reads(&crate::Cli::command(), arguments);
        let text = |argument: &OsString| argument.to_str().unwrap().replace('\\', "/");
        read.iter().map(text).collect()
    }

    #[test]
    fn single_quotes_are_removed_and_hold_words_together() {
        assert_eq!(
            read("kernel 'f(a,b)' 'g(a,b)'"),
            ["kernel", "f(a,b)", "g(a,b)"]
        );
        assert_eq!(read("show '(S (NP we))' -q"), ["show", "(S (NP we))", "-q"]);
        assert_eq!(
            read("gram --term='a partial'"),
            ["gram", "--term=a partial"]
        );
        assert_eq!(
            read("show 's(a) o'clock.txt"),
            ["show", "'s(a)", "o'clock.txt"]
        );
    }

    #[test]
    fn patterns_are_expanded_but_not_as_values_or_in_quotes() {
        assert_eq!(read("copies src/L?b.*"), ["copies", "src/lib.rs"]);
        assert_eq!(read("copies -q *.toml"), ["copies", "-q", "Cargo.toml"]);
        for line in ["copies --exclude *.toml", "copies *.none", "show f(*,?)"] {
            assert_eq!(read(line).join(" "), line);
        }
        assert_eq!(read("copies '*.toml'"), ["copies", "*.toml"]);
    }
}
