//! A comparison in words, for someone who has never heard of a kernel.

use std::fmt;

use super::runs::Verdict;
use super::{ComparedPair, Comparison, KeySubtree};
use crate::base::printable::{clipped, printable};

const SUBTREE_CHARACTERS: usize = 100;

/// Each figure, and what it means.
const EXPLANATIONS: [(&str, &str); 5] = [
    (
        "diversity",
        "How unlike two trees of the set are on average: 0 if all are the same, and 1 if they share nothing.",
    ),
    (
        "similarity",
        "How alike a tree of one set and a tree of the other are on average, from 0 to 1.",
    ),
    (
        "MMD",
        "How much more alike the trees are within the sets than between them. It is near 0, or just below, for two samples of one source.",
    ),
    (
        "evidence",
        "The log-likelihood that a frequency differs; it grows with the amount of data. The subtrees were picked from many, so take them as leads.",
    ),
    (
        "log ratio",
        "1 means twice as frequent in the first set, and -1 twice as frequent in the second, allowing for their sizes.",
    ),
];
const ESS: &str = "The effective sample size of a set that is an MCMC run: as how many independent trees its topologies count. 200 is the usual minimum.";
const ASDSF: &str = "The average standard deviation of split frequencies among the sets. Runs that have converged mostly stay below 0.01.";

/// With three decimals, or as many more as keep it from looking like 0.
pub(crate) fn shown_p(p: f64) -> String {
    let decimals = (-p.log10() - 1e-9).ceil().max(3.0) as usize;
    format!("{p:.decimals$}")
}

/// Rounded down, so that an ESS just below a threshold does not seem to reach it.
pub(crate) fn shown_ess(ess: Option<f64>) -> String {
    ess.map_or("-".into(), |ess| {
        format!("{:.1}", (ess * 10.0 + 1e-6).floor() / 10.0)
    })
}

impl Comparison {
    /// The line that says whether the sets are long enough as runs of a sampler, if they can be that.
    pub(crate) fn verdict(&self) -> Option<String> {
        Verdict::of(&self.runs, self.asdsf).map(|verdict| verdict.to_string())
    }

    /// The p of `pair`, if it is to be shown.
    pub(crate) fn p_of(&self, pair: &ComparedPair) -> Option<f64> {
        pair.p.filter(|_| self.shows_p)
    }

    /// Each figure that is shown, and what it means.
    pub(crate) fn meanings(&self) -> Vec<(&'static str, String)> {
        // The first is about one set, and the last two are not shown for splits.
        let general = match (&self.pairs[..], self.splits.is_empty()) {
            ([], _) => &EXPLANATIONS[..1],
            (_, false) => &EXPLANATIONS[..3],
            (_, true) => &EXPLANATIONS[..],
        };
        let mut meanings = Vec::from_iter(general.iter().map(|&(name, text)| (name, text.into())));
        if self.pairs.iter().any(|pair| self.p_of(pair).is_some()) {
            meanings.push(("p", self.meaning_of_p()));
        }
        meanings.extend((!self.runs.is_empty()).then(|| ("ESS", ESS.into())));
        meanings.extend(self.asdsf.map(|_| ("ASDSF", ASDSF.into())));
        meanings
    }

    fn meaning_of_p(&self) -> String {
        let units = if self.has_documents {
            "documents"
        } else {
            "trees"
        };
        let mut p = format!(
            "How often dealing the {units} out at random gave as large an MMD. A small p says that the sets \
             differ, not that they differ by much. It assumes independent {units}"
        );
        p += match self.asdsf {
            Some(_) => {
                ", which the successive samples of an MCMC run are not: for those, go by the ESS and the ASDSF."
            }
            None if self.has_documents => ".",
            None => {
                ". Sentences of one document and successive MCMC samples are not, so for those p is too small."
            }
        };
        if self.has_unequal_documents {
            p += " It allows for their different lengths.";
        }
        p
    }

    fn write_pair(&self, pair: &ComparedPair, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [pair.first, pair.second].map(|set| printable(&self.sets[set].name));
        write!(
            f,
            "\n{} against {}\n  similarity {:.4}, MMD {:.4}",
            names[0], names[1], pair.similarity, pair.mmd
        )?;
        writeln!(
            f,
            "{}",
            self.p_of(pair)
                .map_or(String::new(), |p| format!(", p = {}", shown_p(p)))
        )?;
        for (side, name) in names.iter().enumerate() {
            let typical = Vec::from_iter(pair.key.iter().filter(|key| key.side == side));
            if let Some(first) = typical.first() {
                let figures = match first.support {
                    Some(_) => "difference  split",
                    None => "evidence  log ratio  subtree",
                };
                writeln!(
                    f,
                    "  more typical of {name}:\n    in first  in second  {figures}"
                )?;
            }
            typical.into_iter().try_for_each(|key| write_key(key, f))?;
        }
        Ok(())
    }
}

fn write_key(key: &KeySubtree, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if let Some([first, second]) = key.support {
        // Two splits often differ only in their last tips, so none is cut short.
        let (split, difference) = (printable(&key.subtree), first - second);
        return writeln!(f, "  {first:10.4} {second:10.4} {difference:11.4}  {split}");
    }
    let subtree = clipped(&key.subtree, SUBTREE_CHARACTERS);
    writeln!(
        f,
        "  {:10} {:10} {:9.1} {:10.2}  {subtree}",
        key.first, key.second, key.log_likelihood, key.log_ratio
    )
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let of_runs = |cell: &str| match self.runs.is_empty() {
            true => String::new(),
            false => format!("{cell:>9}"),
        };
        writeln!(f, "   trees  diversity{}  set", of_runs("ESS"))?;
        for set in &self.sets {
            let (ess, name) = (of_runs(&shown_ess(set.ess)), printable(&set.name));
            writeln!(f, "{:8} {:10.4}{ess}  {name}", set.trees, set.diversity)?;
        }
        let asdsf = self.asdsf.map(|asdsf| format!("ASDSF {asdsf:.4}"));
        let lines = Vec::from_iter(asdsf.into_iter().chain(self.verdict()));
        if !lines.is_empty() {
            writeln!(f, "\n{}", lines.join("\n"))?;
        }
        self.pairs
            .iter()
            .try_for_each(|pair| self.write_pair(pair, f))?;
        for (figure, meaning) in self.meanings() {
            write!(f, "\n{figure:10}")?;
            write_wrapped(&meaning, f)?;
        }
        Ok(())
    }
}

/// Writes `text` in lines that fit a terminal, after a margin for the figure's name.
fn write_wrapped(text: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    const WIDTH: usize = 88;
    let mut used = 0;
    for word in text.split(' ') {
        if used + word.len() > WIDTH {
            write!(f, "\n{:10}", "")?;
            used = 0;
        }
        write!(f, " {word}")?;
        used += word.len() + 1;
    }
    Ok(())
}
