//! Line charts as SVG, side by side over one logarithmic axis of tree size.

const WIDTH: f64 = 330.0;
const LEFT: f64 = 48.0;
const RIGHT: f64 = 22.0;
const TOP: f64 = 56.0;
const PLOT_HEIGHT: f64 = 200.0;
/// Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [&str; 5] = ["#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00"];

pub struct Panel {
    pub title: &'static str,
    pub is_logarithmic: bool,
    /// A name, and a value for each tick.
    pub lines: Vec<(String, Vec<f64>)>,
}

/// `ticks` has each set's mean nodes and its caption.
pub fn figure(title: &str, ticks: &[(f64, String)], panels: &[Panel]) -> String {
    let drawn = panels.iter().enumerate().map(|(index, panel)| {
        format!(
            "<g transform=\"translate({} 0)\">\n{}</g>\n",
            index as f64 * WIDTH,
            panel.draw(ticks)
        )
    });
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"410\" font-family=\"sans-serif\" font-size=\"11\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<text x=\"{LEFT}\" y=\"20\" font-size=\"14\" font-weight=\"bold\">{title}</text>\n{}</svg>\n",
        panels.len() as f64 * WIDTH,
        drawn.collect::<String>(),
    )
}

impl Panel {
    fn draw(&self, ticks: &[(f64, String)]) -> String {
        let values = || {
            self.lines
                .iter()
                .flat_map(|(_, values)| values.iter().map(|value| value.log10()))
        };
        let (low, high) = (
            values().fold(f64::MAX, f64::min).floor(),
            values().fold(f64::MIN, f64::max).ceil(),
        );
        let levels: Vec<f64> = match self.is_logarithmic {
            true => (low as i32..=high as i32)
                .map(|power| 10f64.powi(power))
                .collect(),
            false => (0..=5).map(|fifths| f64::from(fifths) / 5.0).collect(),
        };
        let y = |value: f64| {
            TOP + PLOT_HEIGHT
                * (1.0
                    - if self.is_logarithmic {
                        (value.log10() - low) / (high - low)
                    } else {
                        value
                    })
        };
        let (first, last) = (ticks[0].0, ticks[ticks.len() - 1].0);
        let x =
            |nodes: f64| LEFT + (WIDTH - LEFT - RIGHT) * (nodes / first).ln() / (last / first).ln();
        let text = |x: f64, y: f64, anchor: &str, text: &str| {
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
        };

        let (mut svg, bottom) = (
            text(LEFT, TOP - 12.0, "start", self.title),
            TOP + PLOT_HEIGHT,
        );
        for level in levels {
            svg += &format!(
                "<path d=\"M{LEFT} {:.1}H{}\" stroke=\"#ddd\"/>\n",
                y(level),
                WIDTH - RIGHT
            );
            svg += &text(LEFT - 6.0, y(level) + 4.0, "end", &level.to_string());
        }
        let mut free_from = f64::INFINITY;
        for (nodes, caption) in ticks.iter().rev() {
            if x(*nodes) > free_from {
                continue;
            }
            free_from = x(*nodes) - 34.0;
            svg += &text(x(*nodes), bottom + 14.0, "middle", &format!("{nodes:.0}"));
            svg += &text(x(*nodes), bottom + 27.0, "middle", caption);
        }
        svg += &text(
            (LEFT + WIDTH - RIGHT) / 2.0,
            bottom + 43.0,
            "middle",
            "mean nodes, over arity/depth",
        );
        for (index, ((name, values), colour)) in self.lines.iter().zip(COLOURS).enumerate() {
            let points: Vec<(f64, f64)> = ticks
                .iter()
                .zip(values)
                .map(|((nodes, _), &value)| (x(*nodes), y(value)))
                .collect();
            let path: String = points
                .iter()
                .map(|(x, y)| format!("{x:.1},{y:.1} "))
                .collect();
            svg += &format!(
                "<polyline points=\"{path}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"2\"/>\n"
            );
            svg.extend(points.iter().map(|(x, y)| {
                format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3\" fill=\"{colour}\"/>\n")
            }));
            let row = bottom + 68.0 + 16.0 * index as f64;
            svg += &format!(
                "<path d=\"M{LEFT} {}h18\" stroke=\"{colour}\" stroke-width=\"3\"/>\n",
                row - 4.0
            );
            svg += &text(LEFT + 24.0, row, "start", name);
        }
        svg
    }
}
