//! A comparison of sets as one self-contained page, which has no script.

mod sentences;
mod splits;
mod traces;

use hashbrown::{HashMap, HashSet};
use sentences::sentences_of;
use splits::{NamedSplit, frequencies_svg};
use traces::traces_html;

use crate::base::printable::{clipped, counted, markup};
use crate::compare::{NAME_CHARACTERS, sample_of, shown_ess, shown_p};
use crate::gram::Components;
use crate::write::map_svg;
use crate::{ComparedPair, Comparison, KeySubtree, Progress, Result};

const STYLE: &str = include_str!("page.css");
/// The map has so many trees at most, equally many from each set.
const MAPPED_TREES: usize = 2000;
/// Of more pairs, only those that differ most have their key subtrees drawn.
const DRAWN_PAIRS: usize = 500;
/// Of more splits, the plot shows shorter names.
const FULLY_NAMED_SPLITS: usize = 2000;
const SHORT_NAME_CHARACTERS: usize = 200;
const EXAMPLE_CHARACTERS: usize = 300;

impl Comparison {
    /// A page with the figures, a map of the trees, and the key subtrees drawn, each with an example.
    /// For phylogenies, it plots the trace of each run, and the frequencies of the splits in one set
    /// against another.
    pub fn to_html(&self) -> Result<String> {
        let notices = self
            .notices
            .iter()
            .map(|notice| format!("<p class=\"notice\">{}</p>\n", markup(&notice.to_string())));
        let drawn = self.drawn_pairs();
        let keys = drawn.iter().flat_map(|pair| &pair.key);
        let examples = Vec::from_iter(
            keys.map(|key| key.example)
                .filter(|_| self.splits.is_empty()),
        );
        let sentences = sentences_of(&self.trees.corpus, &examples);
        let splits = self.named_splits()?;
        let mut sections = String::new();
        if drawn.len() < self.pairs.len() {
            sections += &format!(
                "<p class=\"notice\">Below are only the {DRAWN_PAIRS} pairs with the largest MMD.</p>\n"
            );
        }
        for pair in drawn {
            Progress::current().check()?;
            sections += &self.section(pair, &splits, &sentences)?;
        }
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <title>Sets of trees compared</title>\n<style>\n{STYLE}</style>\n\
             <h1>{} of trees, compared by the {} kernel</h1>\n{}{}{}{}{}{}</html>\n",
            counted(self.sets.len(), "set"),
            self.kernel.kind,
            String::from_iter(notices),
            self.tables(),
            self.glossary(),
            traces_html(&self.runs),
            self.map()?,
            sections,
        ))
    }

    fn drawn_pairs(&self) -> Vec<&ComparedPair> {
        let mut pairs = Vec::from_iter(&self.pairs);
        if pairs.len() > DRAWN_PAIRS {
            pairs.sort_by(|a, b| b.mmd.total_cmp(&a.mmd));
            pairs.truncate(DRAWN_PAIRS);
        }
        pairs
    }

    fn named_splits(&self) -> Result<Vec<NamedSplit<'_>>> {
        let (mut named, progress) = (Vec::new(), Progress::current());
        let characters = match self.splits.len() {
            ..=FULLY_NAMED_SPLITS => NAME_CHARACTERS,
            _ => SHORT_NAME_CHARACTERS,
        };
        // Splits with the same frequencies are one point, and only the topmost could show its name.
        let mut drawn = HashSet::new();
        if let Some(names) = self.names.as_ref().filter(|_| !self.pairs.is_empty()) {
            for (split, frequencies) in &self.splits {
                progress.check()?;
                let point = Vec::from_iter(frequencies.iter().map(|frequency| frequency.to_bits()));
                if self.splits.len() > FULLY_NAMED_SPLITS && !drawn.insert(point) {
                    continue;
                }
                named.push((names.name(*split, characters), &frequencies[..]));
            }
        }
        Ok(named)
    }

    fn name(&self, set: usize) -> String {
        markup(&self.sets[set].name)
    }

    fn tables(&self) -> String {
        let has_ess = !self.runs.is_empty();
        let mut html = String::from("<table><tr><th class=\"name\">set<th>trees<th>diversity");
        html += if has_ess { "<th>ESS\n" } else { "\n" };
        for set in &self.sets {
            let (name, trees, diversity) = (markup(&set.name), set.trees, set.diversity);
            html += &format!("<tr><td class=\"name\">{name}<td>{trees}<td>{diversity:.4}");
            html.extend(has_ess.then(|| format!("<td>{}", shown_ess(set.ess))));
            html += "\n";
        }
        html += "</table>\n";
        html.extend((self.asdsf).map(|asdsf| format!("<p><b>ASDSF {asdsf:.4}</b></p>\n")));
        html.extend((self.verdict()).map(|verdict| format!("<p><b>{verdict}</b></p>\n")));
        if self.pairs.is_empty() {
            return html;
        }
        html += "<table><tr><th class=\"name\">first<th class=\"name\">second<th>similarity<th>MMD";
        html += if self.shows_p { "<th>p\n" } else { "\n" };
        for pair in &self.pairs {
            let (first, second) = (self.name(pair.first), self.name(pair.second));
            html += &format!(
                "<tr><td class=\"name\">{first}<td class=\"name\">{second}<td>{:.4}<td>{:.4}",
                pair.similarity, pair.mmd
            );
            html.extend(self.p_of(pair).map(|p| format!("<td>{}", shown_p(p))));
            html += "\n";
        }
        html + "</table>\n"
    }

    fn glossary(&self) -> String {
        let meanings = self.meanings().into_iter();
        let entries = meanings.map(|(figure, meaning)| format!("<dt>{figure}<dd>{meaning}\n"));
        format!("<dl>\n{}</dl>\n", String::from_iter(entries))
    }

    fn map(&self) -> Result<String> {
        let most = MAPPED_TREES.div_ceil(self.sets.len());
        let samples = Vec::from_iter(
            self.trees
                .members
                .iter()
                .map(|trees| sample_of(trees, most, 0)),
        );
        let mut trees = self.trees.corpus.select(samples.concat())?.trimmed()?;
        let names = samples
            .iter()
            .zip(&self.sets)
            .flat_map(|(sample, set)| std::iter::repeat_n(&set.name, sample.len()));
        names
            .enumerate()
            .try_for_each(|(tree, name)| trees.set_class(tree, Some(name)))?;
        Ok(format!(
            "<h2>Map</h2>\n<p>Each point is a tree, and alike trees lie close together. It has up to {most} trees of each set, \
             and shows only the share of their differences that its axes state.</p>\n{}",
            map_svg(&trees, &Components::new(&self.kernel, &trees)?)
        ))
    }

    fn section(
        &self,
        pair: &ComparedPair,
        splits: &[NamedSplit<'_>],
        sentences: &HashMap<usize, String>,
    ) -> Result<String> {
        let sets = [pair.first, pair.second];
        let mut section = format!(
            "<h2>{} against {}</h2>\n",
            self.name(pair.first),
            self.name(pair.second)
        );
        if !self.splits.is_empty() {
            section += "<p>Each point is a split. Where the two sets agree, the points lie on the diagonal.</p>\n";
            section += &frequencies_svg(splits, sets, sets.map(|set| self.sets[set].name.as_str()));
        }
        section += "<div class=\"sides\">\n";
        for (side, set) in sets.into_iter().enumerate() {
            section += &format!("<div><h3>More typical of {}</h3>\n", self.name(set));
            for key in pair.key.iter().filter(|key| key.side == side) {
                section +=
                    &self.key(key, sentences.get(&key.example).map_or("", String::as_str))?;
            }
            section += "</div>\n";
        }
        Ok(section + "</div>\n")
    }

    fn key(&self, key: &KeySubtree, sentence: &str) -> Result<String> {
        let (corpus, is_split) = (&self.trees.corpus, !self.splits.is_empty());
        let drawing = match key.drawn.filter(|_| !is_split).zip(self.names.as_ref()) {
            Some((feature, names)) => names.tree(feature)?.to_svg(),
            None => format!("<code>{}</code>", markup(&key.subtree)),
        };
        let figures = match key.support {
            Some([first, second]) => {
                format!("support {first:.4} in the first and {second:.4} in the second")
            }
            None => format!(
                "{} in the first and {} in the second; evidence {:.1}, log ratio {:.2}",
                key.first, key.second, key.log_likelihood, key.log_ratio
            ),
        };
        Ok(format!(
            "<div class=\"key\">{drawing}\n<p>{figures}</p>\n\
             <p class=\"example\">{} <small>{}</small></p></div>\n",
            markup(&clipped(sentence, EXAMPLE_CHARACTERS)),
            markup(&corpus.place(key.example)),
        ))
    }
}
