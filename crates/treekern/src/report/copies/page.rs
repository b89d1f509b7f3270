//! Copies as one self-contained page.
//!
//! Each file's text is there once, escaped, and each pair is only numbers. The page's script draws
//! the chosen pair from those, and never makes markup of the text.

use std::collections::HashMap;

use crate::base::printable::markup;
use crate::copies::BINS;
use crate::copies::{CopiedPair, Copies};
use crate::read::SourceFile;
use crate::{Lines, SourceTree};

const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");
/// A browser is slow with a longer table, and nobody reads one.
const MOST_PAIRS: usize = 1000;
const MOST_GROUPS: usize = 100;
const MOST_MEMBERS: usize = 100;

const BAR_WIDTH: usize = 8;
const CHART_HEIGHT: f64 = 110.0;

/// The files of the pairs, numbered as they come.
#[derive(Default)]
struct Files<'a> {
    numbers: HashMap<&'a str, u32>,
    files: Vec<&'a SourceFile>,
}

impl<'a> Files<'a> {
    /// For each piece of `source`: its file, and its first and last line.
    fn add(&mut self, source: &'a SourceTree) -> Vec<[u32; 3]> {
        let mut pieces = Vec::new();
        for piece in &source.pieces {
            let next = self.files.len() as u32;
            let number = *self.numbers.entry(&piece.file.name).or_insert(next);
            if number == next {
                self.files.push(&piece.file);
            }
            pieces.push(match source.function {
                Some(_) => self.place(&piece.lines()),
                None => [number, 1, piece.file.text.lines().count() as u32],
            });
        }
        pieces
    }

    fn place(&self, lines: &Lines) -> [u32; 3] {
        [self.numbers[lines.path.as_str()], lines.first, lines.last]
    }

    fn to_html(&self) -> String {
        let mut html = String::new();
        for (number, file) in self.files.iter().enumerate() {
            html += &format!(
                "<div hidden id=\"file-{number}\" data-name=\"{}\">",
                markup(&file.name)
            );
            for line in file.text.lines() {
                html += &markup(&line.replace('\t', "    "));
                html.push('\n');
            }
            html += "</div>\n";
        }
        html
    }
}

impl Copies {
    /// A page with the spread of scores, the ranking, the groups, and each of the first 1,000 pairs
    /// side by side. It needs no network, and holds the code of those pairs.
    pub fn to_html(&self) -> String {
        let mut files = Files::default();
        let listed = (1..).zip(self.pairs.iter().take(MOST_PAIRS));
        let rows: String = listed
            .map(|(rank, pair)| row(rank, pair, &mut files))
            .collect();
        let unlisted = match self.pairs.len() {
            0 => "<p>No pair is alike enough to list.</p>".to_owned(),
            1..=MOST_PAIRS => String::new(),
            all => format!("<p>These are the first {MOST_PAIRS} of {all} pairs.</p>"),
        };
        format!(
            include_str!("page.html"),
            style = STYLE,
            script = SCRIPT,
            summary = markup(&self.summary()),
            chart = self.chart(),
            groups = self.group_list(),
            rows = rows,
            unlisted = unlisted,
            notices = self.notice_list(),
            files = files.to_html(),
        )
    }

    /// Heights are logarithmic, so that a lone pair shows beside thousands.
    fn chart(&self) -> String {
        let width = (BINS * BAR_WIDTH) as f64;
        let tallest = self.spread.bins.iter().copied().max().unwrap_or(0);
        let mut shapes = String::new();
        for (bin, &count) in self
            .spread
            .bins
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
        {
            let height = CHART_HEIGHT * (count as f64).ln_1p() / (tallest as f64).ln_1p();
            shapes += &format!(
                "<rect x=\"{}\" y=\"{:.1}\" width=\"{}\" height=\"{height:.1}\">\
                 <title>{count} from {:.2}</title></rect>",
                bin * BAR_WIDTH,
                CHART_HEIGHT - height,
                BAR_WIDTH - 1,
                bin as f64 / BINS as f64,
            );
        }
        for pair in self.pairs.iter().take(MOST_PAIRS) {
            shapes += &format!(
                "<path d=\"M{:.1} {}v9\"/>",
                pair.score * width,
                CHART_HEIGHT + 3.0
            );
        }
        for score in [0.0, 0.25, 0.5, 0.75, 1.0] {
            shapes += &format!(
                "<text x=\"{}\" y=\"{}\">{score}</text>",
                score * width,
                CHART_HEIGHT + 26.0
            );
        }
        format!(
            "<svg viewBox=\"-10 0 {} {}\" role=\"img\">{shapes}</svg>",
            width + 20.0,
            CHART_HEIGHT + 30.0
        )
    }

    fn group_list(&self) -> String {
        let connected = format!("connected by scores of {:.2} or more", self.group_score);
        if self.groups.is_empty() {
            return format!("<p>No three are {connected}.</p>");
        }
        let item = |group: &Vec<SourceTree>| {
            let names = group
                .iter()
                .take(MOST_MEMBERS)
                .map(|member| markup(&member.to_string()));
            let more = if group.len() > MOST_MEMBERS {
                ", …"
            } else {
                ""
            };
            format!(
                "<li><b>{} members:</b> {}{more}\n",
                group.len(),
                Vec::from_iter(names).join(", ")
            )
        };
        let items: String = self.groups.iter().take(MOST_GROUPS).map(item).collect();
        let more = match self.groups.len() {
            ..=MOST_GROUPS => String::new(),
            all => format!(" These are the first {MOST_GROUPS} of {all}."),
        };
        format!("<p>More than two, {connected}.{more}</p>\n<ol>\n{items}</ol>")
    }

    fn notice_list(&self) -> String {
        if self.notices.is_empty() {
            return String::new();
        }
        let items: String = self
            .notices
            .iter()
            .map(|notice| format!("<li>{}\n", markup(notice)))
            .collect();
        format!(
            "<details><summary>Notes on the input ({})</summary><ul>\n{items}</ul></details>",
            self.notices.len()
        )
    }
}

/// Lists of numbers are written the same by Rust's `Debug` and in JSON.
fn row<'a>(rank: usize, pair: &'a CopiedPair, files: &mut Files<'a>) -> String {
    let sides = [files.add(&pair.first), files.add(&pair.second)];
    let places = pair
        .shared
        .iter()
        .map(|run| [files.place(&run.first), files.place(&run.second)]);
    format!(
        "<tr id=\"row-{rank}\" data-sides=\"{sides:?}\" data-shared=\"{:?}\">\
         <td><a href=\"#pair-{rank}\">{rank}</a><td>{:.3}<td>{}<td>{}<td>{}<td>{}\n",
        Vec::from_iter(places),
        pair.score,
        pair.standing
            .map_or(String::new(), |standing| format!("{standing:+.1}σ")),
        pair.group
            .map_or(String::new(), |group| (group + 1).to_string()),
        markup(&pair.first.to_string()),
        markup(&pair.second.to_string()),
    )
}
