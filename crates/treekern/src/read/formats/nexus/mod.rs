//! The trees of a NEXUS file (Maddison, Swofford and Maddison, 1997).
//!
//! A file is blocks of commands, each up to a semicolon. Only the trees are read, and the commands
//! that name their taxa. A tip is a key of the translation, a taxon's name, or its number. In a name,
//! case does not count, and an underscore is a blank.

mod matrix;
mod token;

use hashbrown::HashMap;
use matrix::MatrixFormat;
use token::{Token, token, tokens_up_to, value_of};

use crate::read::account::Skipped;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::notices::ContentNotice;
use crate::read::plausible::Sign;
use crate::read::source::text::{Stop, Text, first_line};
use crate::read::syntax::newick_tree::{self, Marks, after_comments};
use crate::{Result, TreeBuilder, Views};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["nex", "nexus", "nxs", "trees"],
    marks: &[Mark(Strength::Distinctive, |head| {
        let start = after_comments(head.with_comments, 0);
        start.is_ok_and(|start| starts_file(&head.with_comments[start..]))
    })],
    options: &["collapse"],
    ignores: &[Skipped::Comment, Skipped::Heading, Skipped::Command],
    implausible: &[Sign::RepeatedTip],
    ..Definition::new(&["nexus"], read)
};

const FIRST_WORD: &str = "#nexus";

fn starts_file(text: &str) -> bool {
    text.get(..FIRST_WORD.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(FIRST_WORD))
}

fn plainest(name: &str) -> String {
    name.to_lowercase().replace('_', " ")
}

/// For each name and each number of a taxon, its name.
type Taxa = HashMap<String, String>;

#[derive(Default)]
struct File {
    /// In lower case.
    block: String,
    has_trees_block: bool,
    /// The title of this block, in its plainest form.
    title: String,
    /// The taxa of each block that names some, by its title.
    blocks_of_taxa: HashMap<String, Taxa>,
    /// Those that the trees of this block mean.
    taxa: Taxa,
    /// The format of this block's matrix.
    matrix: MatrixFormat,
    translation: HashMap<String, String>,
    marks: Marks,
}

enum Command {
    /// Where its Newick text starts.
    Tree(usize),
    Other(Skipped),
}

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    let mut file = File::default();
    while let Some((first, _)) = text.skip_space()? {
        if first == b'#' {
            // Joined files each start so.
            match starts_file(text.rest()) {
                true => feed.skip(text, FIRST_WORD.len(), Skipped::Heading),
                false => feed.skip_line(text, Skipped::Comment),
            }
            continue;
        }
        let mut is_cut = false;
        let parsed = text.parse(|rest, _| {
            let outcome = file.command(rest, &feed.options.views, &mut feed.builder);
            is_cut = matches!(outcome, Err(Stop::Short(_)));
            outcome
        })?;
        match parsed {
            Ok((Command::Tree(start), end)) => {
                let is_unrooted = text.rest()[..start].to_ascii_uppercase().contains("[&U]");
                if is_unrooted && !feed.options.views.unrooted {
                    feed.notice(ContentNotice::MarkedUnrooted);
                }
                feed.take_weight(text.line(), &text.rest()[..start], true);
                feed.count_marks(text, &file.marks);
                feed.locate_within(text, end);
                feed.emit_written(text, start..end, None)?;
                text.consume(end);
            }
            Ok((Command::Other(kind), end)) => feed.skip(text, end, kind),
            // A sampler that is still running has written only a part of its last line.
            Err(_) if is_cut && feed.trees() > 0 && !text.rest().trim_end().contains('\n') => {
                feed.count(text.line(), ContentNotice::UnfinishedLine);
                text.consume_line();
            }
            Err(fault) => {
                let next = resumption(text.rest());
                match next.is_some() && feed.trees() > 0 {
                    true => feed.count(text.line(), ContentNotice::UnfinishedLine),
                    false => feed.reject(text.error(fault))?,
                }
                match next {
                    Some(start) => text.consume(start),
                    None => text.skip_past(';')?,
                }
            }
        }
    }
    if !file.has_trees_block {
        feed.notice(ContentNotice::NoTreesBlock);
    }
    Ok(())
}

/// Where the next tree or the end of the block starts, if the command that starts `text` breaks off
/// before it. That is so where a run was stopped, and then resumed or closed.
fn resumption(text: &str) -> Option<usize> {
    let command = text[..text.find(';')?].to_ascii_lowercase();
    let starts_command = |&start: &usize| {
        let line = first_line(&command[start..]).trim();
        let name = line.split([' ', '\t', '=']).next();
        line == "end" || matches!(name, Some("tree" | "utree"))
    };
    let mut line_starts = command.match_indices('\n').map(|(end, _)| end + 1);
    line_starts.find(starts_command).or_else(|| {
        // The next tree may be written straight onto the cut.
        let tree = command.find('(')?;
        let start = tree + command[tree..].find("tree ")?;
        command[start..].contains('=').then_some(start)
    })
}

/// Whether the last line of `tree` is the end of the block, which has been taken for the root's name.
fn runs_into_end(tree: &str) -> bool {
    let before_end = tree.len().saturating_sub("end;".len());
    tree.as_bytes()[before_end..].eq_ignore_ascii_case(b"end;")
        && tree[..before_end]
            .trim_end_matches([' ', '\t'])
            .ends_with('\n')
}

impl File {
    /// Reads the command or the comments that start `text`, and returns where that ends.
    fn command(
        &mut self,
        text: &str,
        views: &Views,
        builder: &mut TreeBuilder,
    ) -> Result<(Command, usize), Stop> {
        let mut at = after_comments(text, 0)?;
        if at > 0 {
            return Ok((Command::Other(Skipped::Comment), at));
        }
        let Token::Word(name) = token(text, &mut at)? else {
            return Ok((Command::Other(Skipped::Command), at));
        };
        let name = name.to_ascii_lowercase();
        if self.block == "trees" && (name == "tree" || name == "utree") {
            tokens_up_to(b'=', text, &mut at)?;
            let mut marks = Marks::default();
            let named = |tip: &str| {
                let translated = self.translation.get(tip);
                translated.map(String::as_str).or_else(|| self.named(tip))
            };
            let mut parse = |text: &str, is_whole| {
                newick_tree::parse(text, at, is_whole, named, views, &mut marks, builder)
            };
            let end = match parse(text, false) {
                Ok(end) if !runs_into_end(&text[..end]) => end,
                // A tree may lack no more than its semicolon.
                outcome => {
                    match resumption(text).filter(|&end| end > at && text[at..end].contains(')')) {
                        Some(end) => parse(&text[..end], true)
                            .or_else(|stop| Stop::invalid(at, stop.fault().cause))?,
                        None => outcome?,
                    }
                }
            };
            self.marks = marks;
            return Ok((Command::Tree(after_comments(text, at)?), end));
        }
        let arguments = at;
        let tokens = tokens_up_to(b';', text, &mut at)?;
        match (self.block.as_str(), name.as_str(), &tokens[..]) {
            (_, "begin", [Token::Word(block), ..]) => {
                self.block = block.to_ascii_lowercase();
                self.has_trees_block |= self.block == "trees";
                self.translation.clear();
                (self.title, self.matrix) = Default::default();
            }
            (_, "end" | "endblock", _) => self.block.clear(),
            (_, "title", [Token::Word(title), ..]) => self.title = plainest(title),
            (_, "taxlabels", _) => self.name_taxa(tokens.iter().filter_map(Token::word).collect()),
            ("data", "dimensions" | "format", _) => self.matrix.read(&tokens),
            ("data", "matrix", _) if self.taxa.is_empty() => {
                self.name_taxa(self.matrix.taxa(&text[arguments..at]))
            }
            ("trees", "link", _) => self.link(&tokens)?,
            ("trees", "translate", _) => self.translate(&tokens)?,
            ("trees", "properties" | "dimensions" | "id" | "blockid", _) => {}
            // Stray text runs on to the next semicolon, and may take a tree with it.
            ("trees" | "", ..) => {
                return Ok((Command::Other(Skipped::Unknown), at));
            }
            _ => {}
        }
        Ok((Command::Other(Skipped::Command), at))
    }

    /// The name that the file declares for `tip`, however that is spelled.
    fn named(&self, tip: &str) -> Option<&str> {
        let name = self.taxa.get(tip).or_else(|| {
            let plain = plainest(tip);
            self.translation.get(&plain).or(self.taxa.get(&plain))
        });
        name.map(String::as_str)
    }

    /// Follows `LINK TAXA = title`.
    fn link(&mut self, tokens: &[Token<'_>]) -> Result<(), Stop> {
        let Some(title) = value_of("taxa", tokens) else {
            return Ok(());
        };
        match self.blocks_of_taxa.get(&plainest(&title)) {
            Some(taxa) => self.taxa = taxa.clone(),
            None if self.blocks_of_taxa.len() > 1 => {
                return Stop::invalid(0, format!("no block of taxa has the title {title:?}"));
            }
            None => {}
        }
        Ok(())
    }

    fn name_taxa(&mut self, names: Vec<String>) {
        let names = names.into_iter();
        let numbered = (1usize..)
            .map(|number| number.to_string())
            .zip(names.clone());
        // A name that is a number goes before that number.
        let exact = names.clone().map(|name| (name.clone(), name));
        let plain = names.map(|name| (plainest(&name), name));
        self.taxa = numbered.chain(plain).chain(exact).collect();
        self.blocks_of_taxa
            .insert(self.title.clone(), self.taxa.clone());
    }

    fn translate(&mut self, tokens: &[Token<'_>]) -> Result<(), Stop> {
        for entry in tokens
            .split(|token| *token == Token::Mark(b','))
            .filter(|entry| !entry.is_empty())
        {
            let [Token::Word(key), Token::Word(name)] = entry else {
                let cause = "a translation is a key and a name for each taxon, with commas between; \
                             a name with a space needs 'quotes'";
                return Stop::invalid(0, cause);
            };
            self.translation.insert(key.to_string(), name.to_string());
            self.translation
                .entry(plainest(key))
                .or_insert_with(|| name.to_string());
        }
        Ok(())
    }
}
