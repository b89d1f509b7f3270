//! The second guard: the trees of a file must be plausible for the format that it was taken for.
//!
//! Lenient formats read almost any text without an error. What they make of the wrong text has signs,
//! which are gathered here over the whole file. `rivals.rs` then tries the other formats.

use std::hash::BuildHasher;

use hashbrown::hash_table::{Entry, HashTable};
use hashbrown::{DefaultHashBuilder, HashMap, HashSet};

use super::account::Account;
use super::notices::ContentNotice;
use crate::tree::is_support_value;
use crate::{Notice, Tree};

/// The tips of so many first trees are looked at, and later those of every `STRIDE`-th tree.
const FIRST_TREES: usize = 16;
const STRIDE: usize = 32;
const SAMPLED_NODES: usize = 32;
/// Fewer tips than this show nothing.
const LEAST_TIPS: usize = 4;
/// A tree of one node is out of place where the others have so many on average.
const LARGE_TREE: usize = 5;
/// Short sentences are often chains. With relations, it takes so many words to doubt them.
const LEAST_CHAINED_WORDS: usize = 20;
/// Past so many, classes are more likely numbers or ids.
const MOST_CLASSES: usize = 1 << 12;

/// What is implausible in the trees of some format.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sign {
    /// Most tips are decimal numbers or punctuation.
    OddTips,
    /// There are trees of one node among large ones, or no others.
    LoneNodes,
    /// Two tips of a phylogeny have one name.
    RepeatedTip,
}

/// What the trees of one input have shown so far.
#[derive(Default)]
pub(super) struct Signs {
    trees: usize,
    nodes: usize,
    sampled_tips: usize,
    odd_tips: Seen,
    lone_nodes: Seen,
    /// Whether some node of the first tree has several children.
    first_tree_branches: bool,
    chains: Chains,
    /// The tips of one tree, by their names.
    tips: HashTable<usize>,
    /// The sum of the hashes of the names in the last tree that had no tip twice.
    sound_names: Option<u64>,
    hasher: DefaultHashBuilder,
}

/// How many labels of some kind there were, and the first with its line.
#[derive(Default)]
struct Seen {
    count: usize,
    first: Option<(u64, String)>,
}

impl Seen {
    fn add(&mut self, line: u64, label: &str) {
        self.count += 1;
        self.first.get_or_insert_with(|| (line, label.to_owned()));
    }
}

#[derive(Default)]
struct Chains {
    words: usize,
    longest: usize,
    has_relations: bool,
    has_other_tree: bool,
}

impl Signs {
    /// Looks for the signs that only a whole file can show, in a tree that starts on `line`.
    pub(super) fn add(&mut self, tree: &Tree, has_class: bool, line: u64) {
        if tree.is_empty() {
            return;
        }
        if tree.len() == 1 && !has_class {
            self.lone_nodes.add(line, tree.label(0));
        }
        if self.trees == 0 {
            self.first_tree_branches = (0..tree.len()).any(|node| tree.arity(node) > 1);
        }
        if self.trees < FIRST_TREES || self.trees.is_multiple_of(STRIDE) {
            let nodes = 0..tree.len().min(SAMPLED_NODES);
            for tip in nodes.filter(|&node| tree.arity(node) == 0) {
                self.sampled_tips += 1;
                let is_only_child = tip + 1 < tree.len() && tree.arity(tip + 1) == 1;
                if is_odd(tree.label(tip), is_only_child) {
                    self.odd_tips.add(line, tree.label(tip));
                }
            }
        }
        self.trees += 1;
        self.nodes += tree.len();
    }

    /// Notes a dependency parse, by the head and the relation of each word. Words are numbered from 1.
    pub(super) fn add_heads<'w>(&mut self, words: impl Iterator<Item = (usize, &'w str)>) {
        let chains = &mut self.chains;
        if chains.has_other_tree {
            return;
        }
        let (heads, relations): (Vec<_>, Vec<_>) = words.unzip();
        let before = (0..heads.len()).eq(heads.iter().copied());
        let after = (2..=heads.len()).chain([0]).eq(heads.iter().copied());
        chains.has_other_tree = !(before || after);
        chains.has_relations |= relations.iter().any(|&relation| relation != "_");
        chains.longest = chains.longest.max(heads.len());
        chains.words += heads.len();
    }

    /// A name that two tips of `tree` have, unless its inner nodes are named as in no phylogeny.
    pub(super) fn repeated_tip<'t>(&mut self, tree: &'t Tree) -> Option<&'t str> {
        // The trees of a sample all have the same names, which their sum shows sooner than the table.
        let hash_of_node = |node: usize| match tree.arity(node) {
            0 => self.hasher.hash_one(tree.label(node)),
            _ => 0,
        };
        let names = (0..tree.len()).map(hash_of_node).fold(0, u64::wrapping_add);
        if self.sound_names.replace(names) == Some(names) {
            return None;
        }
        // Clearing takes as long as the table is large.
        if self.tips.capacity() > 8 * (tree.len() + 1) {
            self.tips = HashTable::new();
        }
        self.tips.clear();
        let hash = |&tip: &usize| self.hasher.hash_one(tree.label(tip).as_bytes());
        self.tips.reserve(tree.len() / 2, hash);
        let mut tips = (0..tree.len()).filter(|&node| tree.arity(node) == 0);
        let repeated = tips.find(|tip| {
            let name = tree.label(*tip);
            match self
                .tips
                .entry(hash(tip), |&other| tree.label(other) == name, hash)
            {
                Entry::Occupied(_) => !name.is_empty(),
                Entry::Vacant(place) => {
                    place.insert(*tip);
                    false
                }
            }
        })?;
        self.sound_names = None;
        let inner = || tree.bottom_up().filter(|&(_, arity)| arity > 0);
        let named = inner().filter(|(label, _)| !label.is_empty() && !is_support_value(label));
        (named.count() < inner().count()).then(|| tree.label(repeated))
    }

    /// Counts those of the `implausible` signs that the whole input shows. Returns whether the trees
    /// leave room for another format. That is also so if the first tree has no branch, since the
    /// formats are told apart by how they write siblings.
    pub(super) fn judge(self, implausible: &[Sign], account: &mut Account) -> bool {
        let (odd, lone) = (self.odd_tips, self.lone_nodes);
        let mut is_doubted = false;
        if implausible.contains(&Sign::OddTips)
            && self.sampled_tips >= LEAST_TIPS
            && 2 * odd.count > self.sampled_tips
            && let Some((line, tip)) = odd.first
        {
            account.count(line, ContentNotice::OddTips { tip }, 1);
            is_doubted = true;
        }
        let others = self.trees - lone.count;
        if implausible.contains(&Sign::LoneNodes)
            && self.trees > 1
            && self.nodes - lone.count >= LARGE_TREE * others
            && let Some((line, label)) = lone.first
        {
            let are_all = others == 0;
            account.count(
                line,
                ContentNotice::LoneNodes { label, are_all },
                lone.count,
            );
            is_doubted = true;
        }
        is_doubted || !implausible.is_empty() && !self.first_tree_branches
    }

    /// Whether the dependency parses were all chains, as a program writes that has no parser.
    pub(super) fn are_all_chains(&self) -> bool {
        let chains = &self.chains;
        !chains.has_other_tree
            && chains.longest > 2
            && (!chains.has_relations || chains.words >= LEAST_CHAINED_WORDS)
    }
}

/// Whether `tip` looks like a piece of another notation. Whole numbers are the usual names in
/// generated trees, `_` is all that is left of a label that is ignored, and a treebank has each mark of
/// punctuation alone under its tag.
fn is_odd(tip: &str, is_only_child: bool) -> bool {
    let is_name = tip.contains(char::is_alphabetic) && !tip.ends_with(',');
    let is_word = || is_only_child && !tip.contains(|c: char| c.is_ascii_digit());
    !(is_name || ["", "_"].contains(&tip) || is_word() || tip.parse::<i64>().is_ok())
}

/// The classes of all files of an input, to find two that differ only in case or spaces.
#[derive(Default)]
pub(crate) struct ClassSpellings {
    seen: HashSet<String>,
    /// The first spelling of each class, by its plainest.
    first: HashMap<String, String>,
    /// The first spelling that is not the first of its class, with where it stands.
    variant: Option<(String, [String; 2])>,
    variants: usize,
}

impl ClassSpellings {
    pub(crate) fn add(&mut self, class: &str, place: impl ToString) {
        if self.seen.len() == MOST_CLASSES || self.seen.contains(class) {
            return;
        }
        self.seen.insert(class.to_owned());
        let plainest = Vec::from_iter(class.split_whitespace()).join(" ");
        let first = self.first.entry(plainest.to_lowercase());
        let first = first.or_insert_with(|| class.to_owned());
        if first != class {
            self.variants += 1;
            self.variant
                .get_or_insert_with(|| (place.to_string(), [first.clone(), class.to_owned()]));
        }
    }

    pub(crate) fn notice(self) -> Option<Notice> {
        let (place, spellings) = self.variant?;
        let others = self.variants - 1;
        Some(ContentNotice::ClassSpellings { spellings, others }.about(&place))
    }
}
