//! Trees drawn as SVG: from the top down while they are narrow, and else as an outline.

use unicode_width::UnicodeWidthStr;

use crate::Tree;
use crate::base::printable::{clipped, markup, printable};

const MOST_NODES: usize = 30_000;
/// A wider drawing could not be read once it is shrunk to fit a screen.
const MOST_WIDTH: usize = 2000;
const LABEL_CHARACTERS: usize = 40;
const CHARACTER: usize = 8;
const BOX_HEIGHT: usize = 18;
const GAP: usize = 6;
const LEVEL: usize = 38;
const INDENT: usize = 14;

/// A label's box, by its top left corner.
#[derive(Clone, Copy, Default)]
struct Placed {
    x: usize,
    y: usize,
    width: usize,
}

impl Tree {
    /// The tree as an SVG picture. Of a huge tree, the first 30,000 nodes are drawn.
    pub fn to_svg(&self) -> String {
        self.svg(|_| String::new())
    }

    /// `attributes` gives those of each node's group.
    pub(crate) fn svg(&self, attributes: impl Fn(usize) -> String) -> String {
        let text = |label| printable(&clipped(label, LABEL_CHARACTERS)).into_owned();
        let widths: Vec<usize> = self
            .bottom_up()
            .map(|(label, _)| CHARACTER * (text(label).width() + 1))
            .collect();
        let parents = self.parents();
        let (mut spans, mut below) = (vec![0; self.len()], vec![0; self.len()]);
        for node in 0..self.len() {
            spans[node] = below[node].max(widths[node] + GAP);
            below
                .get_mut(parents[node] as usize)
                .into_iter()
                .for_each(|sum| *sum += spans[node]);
        }
        let is_outline = spans.last().is_some_and(|&span| span > MOST_WIDTH);

        let (mut boxes, mut next_left) = (vec![Placed::default(); self.len()], vec![0; self.len()]);
        let (mut lines, mut nodes, mut extent) = (String::new(), String::new(), (0, 0));
        let entered = self.walk().filter(|visit| visit.entering).take(MOST_NODES);
        for (row, visit) in entered.enumerate() {
            let (node, width) = (visit.node, widths[visit.node]);
            let parent = boxes.get(parents[node] as usize).copied();
            let left = next_left
                .get_mut(parents[node] as usize)
                .map_or(GAP, |left| std::mem::replace(left, *left + spans[node]));
            next_left[node] = left + (spans[node] - below[node]) / 2;
            let (x, y) = match is_outline {
                true => (
                    parent.map_or(GAP, |parent| parent.x + INDENT),
                    GAP + row * (BOX_HEIGHT + 2),
                ),
                false => (
                    left + (spans[node] - width) / 2,
                    parent.map_or(GAP, |parent| parent.y + LEVEL),
                ),
            };
            boxes[node] = Placed { x, y, width };
            extent = (
                extent.0.max(x + width + GAP),
                extent.1.max(y + BOX_HEIGHT + GAP),
            );
            lines += &match parent {
                Some(above) if is_outline => format!(
                    "M{} {}V{}H{x}",
                    above.x + GAP,
                    above.y + BOX_HEIGHT,
                    y + BOX_HEIGHT / 2
                ),
                Some(above) => format!(
                    "M{} {}L{} {y}",
                    above.x + above.width / 2,
                    above.y + BOX_HEIGHT,
                    x + width / 2
                ),
                None => String::new(),
            };
            nodes += &format!(
                "<g{}><rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{BOX_HEIGHT}\" \
                 rx=\"4\" fill=\"#eef1f4\"/>\
                 <text x=\"{}\" y=\"{}\">{}</text></g>\n",
                attributes(node),
                x + width / 2,
                y + BOX_HEIGHT - 5,
                markup(&text(visit.label)),
            );
        }
        if self.len() > MOST_NODES {
            extent = (extent.0.max(320), extent.1 + LEVEL);
            nodes += &format!(
                "<text x=\"160\" y=\"{}\">and {} more nodes</text>",
                extent.1 - BOX_HEIGHT,
                self.len() - MOST_NODES
            );
        }
        let class = if is_outline { " class=\"outline\"" } else { "" };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\"{class} \
             font-family=\"monospace\" font-size=\"13\" text-anchor=\"middle\" fill=\"#1c2128\">\n\
             <path d=\"{lines}\" fill=\"none\" stroke=\"#8c959f\"/>\n{nodes}</svg>",
            extent.0, extent.1
        )
    }
}
