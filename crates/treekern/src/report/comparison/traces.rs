//! The trace of each run: how far each of its trees is from its last.

use crate::base::printable::markup;
use crate::compare::Run;

const WIDTH: f64 = 900.0;
const HEIGHT: f64 = 110.0;
const MARGIN: f64 = 50.0;
/// Of a longer run, each of so many stretches shows only its least and its greatest distance.
const STRETCHES: usize = 600;
const DRAWN_RUNS: usize = 50;

/// A section with a plot for each of `runs`, all on one scale. It is empty if there are none.
pub(super) fn traces_html(runs: &[Run]) -> String {
    let drawn = &runs[..runs.len().min(DRAWN_RUNS)];
    let Some(longest) = drawn.iter().map(|run| run.trees).max() else {
        return String::new();
    };
    let distances = drawn.iter().flat_map(|run| &run.trace);
    let farthest = distances.copied().fold(1.0, f64::max);
    let plot = |run: &Run| {
        let svg = trace_svg(&run.trace, longest, farthest);
        format!("<h3>{}</h3>\n{svg}", markup(&run.name))
    };
    let omitted = match runs.len() > DRAWN_RUNS {
        true => format!(" Only the first {DRAWN_RUNS} runs are drawn."),
        false => String::new(),
    };
    format!(
        "<h2>Traces</h2>\n<p>The Robinson–Foulds distance of each tree to the last tree of its run. \
         A run that has mixed is a level band. A slope at the start is burn-in that has not been left out, \
         and a step is a move to other trees.{omitted}</p>\n{}",
        String::from_iter(drawn.iter().map(plot))
    )
}

fn trace_svg(trace: &[f64], longest: usize, farthest: f64) -> String {
    let (top, bottom, last) = (10.0, 10.0 + HEIGHT, trace.len());
    let across = |tree: usize| MARGIN + WIDTH * tree as f64 / (longest - 1) as f64;
    let (step, mut points) = (longest.div_ceil(STRETCHES), String::new());
    for (first, stretch) in (0..).step_by(step).zip(trace.chunks(step)) {
        let greatest = stretch.iter().copied().fold(0.0, f64::max);
        let mut ends = vec![greatest, stretch.iter().copied().fold(greatest, f64::min)];
        ends.dedup();
        for distance in ends {
            let y = bottom - HEIGHT * distance / farthest;
            points += &format!("{:.1},{y:.1} ", across(first));
        }
    }
    let (width, height) = (WIDTH + 2.0 * MARGIN, bottom + 24.0);
    let (left, below) = (MARGIN - 6.0, bottom + 18.0);
    // The shares that a burn-in often has.
    let tick = |percent: usize| {
        let x = MARGIN + (across(last) - MARGIN) * percent as f64 / 100.0;
        format!("<text x=\"{x:.1}\" y=\"{below}\" text-anchor=\"middle\">{percent}%</text>")
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"trace\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-size=\"13\" text-anchor=\"end\">\n\
         <path d=\"M{MARGIN} {top}V{bottom}h{WIDTH}\" fill=\"none\" stroke=\"#d5d9de\"/>\n\
         <text x=\"{left}\" y=\"{}\">{farthest}</text><text x=\"{left}\" y=\"{bottom}\">0</text>\n\
         {}<text x=\"{:.1}\" y=\"{below}\">tree {}</text>\n\
         <polyline points=\"{points}\" fill=\"none\" stroke=\"#0072b2\" stroke-linejoin=\"round\"/></svg>\n",
        top + 8.0,
        [10, 25, 50].map(tick).concat(),
        across(last),
        last + 1,
    )
}
