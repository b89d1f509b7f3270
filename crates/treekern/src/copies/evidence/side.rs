//! The tokens and lines of code of one submission, in the form that matching needs.

use std::ops::Range;

use treekern_code::{Keep, mix, symbol_of};

use crate::copies::form::Form;
use crate::copies::template::Template;
use crate::read::Piece;
use crate::{Lines, SourceTree};

/// Shorter runs of tokens are equal by chance.
pub(super) const SEED_TOKENS: usize = 12;
/// A short function is a seed as a whole, unless it has fewer tokens than this.
const LEAST_WHOLE_SEGMENT: usize = 4;

pub(in crate::copies) struct Side {
    pub(super) source: SourceTree,
    /// Without those that were handed out.
    pub(super) tokens: Vec<SideToken>,
    /// The lines that have code, piece after piece.
    pub(super) lines: Vec<CodeLine>,
    /// Where a match can start, sorted by hash.
    pub(super) seeds: Vec<Seed>,
}

#[derive(Clone, Copy)]
pub(super) struct SideToken {
    /// Its symbol and that of its parent.
    pub symbol: u64,
    /// A hash of a literal's value, or else 0.
    pub value: u64,
    /// Its place among the lines of code.
    pub line: usize,
    /// No match crosses from one segment into the next.
    pub segment: u32,
}

pub(super) struct CodeLine {
    pub piece: usize,
    pub number: u32,
    /// The nodes of the syntax tree that start on it, and its tokens in the canonical form.
    pub nodes: usize,
    pub tokens: usize,
    /// A hash of its text without white space.
    pub text: u64,
    /// A hash of its leaves, which mostly leaves out the names.
    pub outline: u64,
    pub is_handed_out: bool,
    /// The last of the lines after it that hold only closing brackets, or else its own number.
    pub closed_at: u32,
}

/// A short run of tokens by its hash. Equal seeds are where a longer match may start.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Seed {
    pub hash: u64,
    pub first: u32,
    pub length: u32,
}

impl Seed {
    pub(super) fn tokens(self) -> Range<usize> {
        self.first as usize..(self.first + self.length) as usize
    }
}

impl Side {
    pub(in crate::copies) fn new(source: &SourceTree, template: &Template, keep: Keep) -> Self {
        let mut side = Self {
            source: source.clone(),
            tokens: Vec::new(),
            lines: Vec::new(),
            seeds: Vec::new(),
        };
        for (number, piece) in source.pieces.iter().enumerate() {
            let first_line = side.lines.len();
            side.lines.extend(code_lines(number, piece, template));
            if side.lines.len() > first_line {
                side.add_tokens(&Form::of(piece, keep), first_line, template);
            }
        }
        let mut first = 0;
        for segment in side.tokens.chunk_by(|a, b| a.segment == b.segment) {
            let runs = segment.windows(SEED_TOKENS.min(segment.len()).max(LEAST_WHOLE_SEGMENT));
            side.seeds
                .extend((first..).zip(runs).map(|(first, run)| Seed {
                    hash: run.iter().fold(0, |hash, token| mix(hash, token.symbol)),
                    first,
                    length: run.len() as u32,
                }));
            first += segment.len() as u32;
        }
        side.seeds.sort_unstable();
        side
    }

    /// Adds the tokens of the piece whose lines start at `first_line`.
    fn add_tokens(&mut self, form: &Form<'_>, first_line: usize, template: &Template) {
        let lines = &mut self.lines[first_line..];
        let place_of = |number| {
            lines
                .partition_point(|line| line.number < number)
                .min(lines.len() - 1)
        };
        let places = Vec::from_iter(form.tokens.iter().map(|token| place_of(token.line)));
        let mut covered = vec![0; lines.len()];
        for (&place, is_covered) in places.iter().zip(template.covered_tokens(form)) {
            lines[place].tokens += 1;
            covered[place] += usize::from(is_covered);
        }
        for (line, covered) in lines.iter_mut().zip(covered) {
            line.is_handed_out |= covered > 0 && covered == line.tokens;
        }
        for tokens in &form.segments {
            let segment = self.tokens.last().map_or(0, |last| last.segment + 1);
            for at in tokens
                .clone()
                .filter(|&at| !lines[places[at]].is_handed_out)
            {
                let token = form.tokens[at];
                self.tokens.push(SideToken {
                    symbol: mix(token.symbol, token.parent),
                    value: token.value,
                    line: first_line + places[at],
                    segment,
                });
            }
        }
    }

    /// Whether `next` is the line of code after `line`, in the same file.
    pub(super) fn follows(&self, line: usize, next: usize) -> bool {
        next == line + 1
            && self
                .lines
                .get(next)
                .is_some_and(|next| next.piece == self.lines[line].piece)
    }

    pub(super) fn piece_of(&self, token: usize) -> usize {
        self.lines[self.tokens[token].line].piece
    }

    pub(super) fn tokens_in(&self, piece: usize) -> usize {
        let before = |piece| {
            self.tokens
                .partition_point(|token| self.lines[token.line].piece < piece)
        };
        before(piece + 1) - before(piece)
    }

    pub(super) fn path_of(&self, piece: usize) -> &str {
        &self.source.pieces[piece].file.name
    }

    /// The lines of code from `first` to `last`, as lines of their file.
    pub(super) fn range(&self, first: usize, last: usize) -> Lines {
        Lines {
            path: self.path_of(self.lines[first].piece).to_owned(),
            first: self.lines[first].number,
            last: self.lines[last].closed_at,
        }
    }
}

/// The lines on which a leaf of the syntax tree starts.
fn code_lines(piece_number: usize, piece: &Piece, template: &Template) -> Vec<CodeLine> {
    let Lines { first, last, .. } = piece.lines();
    // For each line: the nodes that start on it, and a hash of the leaves among them.
    let mut found = vec![(0, None); (last - first) as usize + 1];
    for node in piece.nodes() {
        if let Some((nodes, outline)) = found.get_mut(node.first_line.wrapping_sub(first) as usize)
        {
            *nodes += 1;
            if node.arity == 0 {
                *outline = Some(mix(
                    outline.unwrap_or(0),
                    symbol_of(node.label(&piece.file.text)),
                ));
            }
        }
    }
    let texts = piece.file.text.lines().skip(first as usize - 1);
    let mut lines: Vec<CodeLine> = Vec::new();
    for ((number, (nodes, outline)), text) in (first..).zip(found).zip(texts) {
        let is_closing = || {
            matches!(
                text.trim_matches([' ', '\t', ')', ']', '}', ';', ',']),
                "" | "end"
            ) && !text.trim().is_empty()
        };
        match (outline, lines.last_mut()) {
            (Some(outline), _) => lines.push(CodeLine {
                piece: piece_number,
                number,
                nodes,
                tokens: 0,
                text: text
                    .bytes()
                    .filter(|byte| !byte.is_ascii_whitespace())
                    .map(u64::from)
                    .fold(0, mix),
                outline,
                is_handed_out: template.has_line(text),
                closed_at: number,
            }),
            (None, Some(line)) if line.closed_at + 1 == number && is_closing() => {
                line.closed_at = number
            }
            (None, _) => {}
        }
    }
    lines
}
