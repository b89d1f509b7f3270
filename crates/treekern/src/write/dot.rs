//! Automata in Graphviz's language, drawn as the paper draws them.

use std::fmt::Display;
use std::io::Write;

use crate::base::printable::{clipped, printable};
use crate::{Monoid, Result, Rwta, StateId, SubtreeAutomaton};

const NAME_CHARACTERS: usize = 40;

impl<W: Monoid + Display> Rwta<W> {
    /// Writes the automaton for Graphviz: leaves at the bottom, a junction for each transition
    /// with several children, and an arrow out of a state for its root weight.
    pub fn write_dot(&self, out: impl Write) -> Result<()> {
        self.draw(
            out,
            self.states()
                .map(|state| (self.name(state).into_owned(), false)),
        )
    }

    fn draw(
        &self,
        mut out: impl Write,
        states: impl Iterator<Item = (String, bool)>,
    ) -> Result<()> {
        writeln!(out, "digraph rwta {{")?;
        writeln!(out, "  rankdir=BT;")?;
        writeln!(
            out,
            "  node [shape=box, style=rounded, height=0.35, width=0.35];"
        )?;
        writeln!(out, "  edge [arrowsize=0.7];")?;
        for (state, ((name, is_marked), weight)) in states.zip(&self.weights).enumerate() {
            let outline = if is_marked { ", peripheries=2" } else { "" };
            writeln!(out, "  q{state} [label={}{outline}];", string(&name))?;
            if *weight != W::zero() {
                let weight = string(&weight.to_string());
                writeln!(
                    out,
                    "  w{state} [shape=none, label=\"\", width=0, height=0];"
                )?;
                writeln!(
                    out,
                    "  {{ rank=same; q{state} -> w{state} [label={weight}]; }}"
                )?;
            }
        }
        for (id, transition) in self.transitions.iter().enumerate() {
            let label = string(&clipped(
                self.labels.name(transition.label),
                NAME_CHARACTERS,
            ));
            let target = transition.target;
            match transition.children[..] {
                [] => writeln!(
                    out,
                    "  t{id} [shape=none, label={label}];\n  t{id} -> q{target};"
                )?,
                // At the side, a loop would cross the weight's arrow.
                [child] if child == target => {
                    writeln!(out, "  q{child}:nw -> q{target}:sw [label={label}];")?
                }
                [child] => writeln!(out, "  q{child} -> q{target} [label={label}];")?,
                ref children => {
                    writeln!(out, "  t{id} [shape=point, width=0.04];")?;
                    for (position, child) in (1..).zip(children) {
                        let style = "arrowhead=none, fontsize=9, fontcolor=gray40";
                        writeln!(out, "  q{child} -> t{id} [label={position}, {style}];")?;
                    }
                    writeln!(out, "  t{id} -> q{target} [label={label}];")?;
                }
            }
        }
        Ok(writeln!(out, "}}")?)
    }
}

impl SubtreeAutomaton {
    /// As [`Rwta::write_dot`]. A state shows its subtree, and a marked one has a double outline.
    pub fn write_dot(&self, out: impl Write) -> Result<()> {
        let describe = |state: StateId| {
            (
                self.arena.abridged(state.index() as u32, NAME_CHARACTERS),
                self.is_marked(state),
            )
        };
        self.to_rwta().draw(out, self.states().map(describe))
    }
}

/// Graphviz reads backslash escapes and HTML entities in a quoted string.
fn string(text: &str) -> String {
    let text = printable(text).replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace('&', "&amp;"))
}
