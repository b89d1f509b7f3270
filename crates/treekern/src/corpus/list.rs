//! `Corpus`: a list of trees, each of which is one state of a shared arena.

use std::fmt;
use std::sync::Arc;

use super::{Arena, Backlog, Extras, Main, NONE};
use crate::base::limits::TREES;
use crate::base::option::option;
use crate::base::printable::printable;
use crate::tree::{BottomUp, Labels};
use crate::tree::{notice_of_edits, with_blank_words};
use crate::{Error, Notice, Result, Shape, Tree, TreeBuilder, Views};

/// A list of trees, each with its class and origin. Every distinct subtree is held once.
///
/// An example may also be a [`Record`](crate::Record) of several trees and vectors.
///
/// Clones and selections share the subtrees, so they are cheap.
///
/// ```
/// let mut corpus = treekern::Corpus::new();
/// corpus.push(&"f(a,a)".parse()?, Some("yes"))?;
/// corpus.push(&"g(a)".parse()?, None)?;
/// assert_eq!((corpus.len(), corpus.class(0)), (2, Some("yes")));
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Corpus {
    pub(crate) arena: Arc<Arena>,
    pub(crate) entries: Arc<Vec<Entry>>,
    /// Classes and file names.
    pub(crate) names: Arc<Labels>,
    pub(crate) views: Views,
    pub(crate) extras: Arc<Extras>,
}

/// One tree of a corpus: the state of its root, its class, and where it was read.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub root: u32,
    pub class: u32,
    pub source: u32,
    pub line: u64,
}

/// Where a tree was read. It displays as `source:line`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin<'a> {
    /// The file or stream.
    pub source: &'a str,
    /// The line on which the tree starts, from 1.
    pub line: u64,
}

impl fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", printable(self.source), self.line)
    }
}

impl Corpus {
    /// An empty corpus of ordered trees.
    pub fn new() -> Self {
        Self::default()
    }

    /// A corpus of `trees`, with no classes.
    pub fn from_trees<'a>(trees: impl IntoIterator<Item = &'a Tree>) -> Result<Self> {
        let mut corpus = Self::new();
        trees
            .into_iter()
            .try_for_each(|tree| corpus.push(tree, None))?;
        Ok(corpus)
    }

    pub(crate) fn empty(unordered: bool, views: Views) -> Self {
        Self {
            arena: Arc::new(Arena::new(unordered)),
            views,
            ..Self::default()
        }
    }

    /// The number of trees.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no trees.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether the order of siblings has been forgotten.
    pub fn is_unordered(&self) -> bool {
        self.arena.unordered
    }

    /// The views that the trees were read through.
    pub fn views(&self) -> &Views {
        &self.views
    }

    /// Tree number `index`, from 0.
    pub fn tree(&self, index: usize) -> Result<Tree> {
        self.require_main_tree()?;
        self.arena.tree(self.entry(index)?.root)
    }

    /// Tree number `index` as a term, cut short with `…` past about `characters`.
    #[doc(hidden)]
    pub fn abridged(&self, index: usize, characters: usize) -> Result<String> {
        self.require_main_tree()?;
        Ok(self.arena.abridged(self.entry(index)?.root, characters))
    }

    /// The class of tree number `index`, if it has one.
    pub fn class(&self, index: usize) -> Option<&str> {
        self.name(self.entries.get(index)?.class)
    }

    /// Where tree number `index` was read, if it came from a file or stream.
    pub fn origin(&self, index: usize) -> Option<Origin<'_>> {
        let entry = self.entries.get(index)?;
        let (source, line) = (self.name(entry.source)?, entry.line);
        Some(Origin { source, line })
    }

    /// Appends `tree` as it is.
    pub fn push(&mut self, tree: &Tree, class: Option<&str>) -> Result<()> {
        self.push_from(tree, class, None)
    }

    pub(crate) fn push_from(
        &mut self,
        tree: impl BottomUp,
        class: Option<&str>,
        origin: Option<Origin<'_>>,
    ) -> Result<()> {
        let root = Arc::make_mut(&mut self.arena).add(tree, |_| ())?;
        self.push_root(root, class, origin)
    }

    /// As [`Corpus::push_from`], but the tree is empty until [`Corpus::take_backlog`].
    pub(crate) fn push_later(
        &mut self,
        tree: impl BottomUp,
        class: Option<&str>,
        origin: Option<Origin<'_>>,
        backlog: &mut Backlog,
    ) -> Result<()> {
        backlog.push(tree, Arc::make_mut(&mut self.arena))?;
        self.push_root(NONE, class, origin)
    }

    /// Adds the trees of `backlog`, which are the last ones.
    pub(crate) fn take_backlog(&mut self, backlog: &mut Backlog) {
        let first = self.len() - backlog.trees();
        let roots = backlog.add_to(Arc::make_mut(&mut self.arena), |_| ());
        let entries = &mut Arc::make_mut(&mut self.entries)[first..];
        for (entry, root) in entries.iter_mut().zip(roots) {
            entry.root = root;
        }
    }

    pub(crate) fn push_root(
        &mut self,
        root: u32,
        class: Option<&str>,
        origin: Option<Origin<'_>>,
    ) -> Result<()> {
        if self.len() == TREES {
            return Err(Error::Limit(
                "a corpus holds 268,435,456 trees at most".into(),
            ));
        }
        let entry = Entry {
            root,
            class: self.name_id(class),
            source: self.name_id(origin.map(|origin| origin.source)),
            line: origin.map_or(0, |origin| origin.line),
        };
        Arc::make_mut(&mut self.entries).push(entry);
        Ok(())
    }

    /// Appends the trees of `other`, in time proportional to its distinct subtrees.
    pub fn append(&mut self, other: &Self) -> Result<()> {
        if other.is_unordered() && !self.is_unordered() {
            return Err(mixed_order());
        }
        let (first, mut roots) = (self.len(), other.roots());
        roots.extend(other.extras.roots());
        if !Arc::ptr_eq(&self.arena, &other.arena) {
            Arc::make_mut(&mut self.arena).import(&other.arena, &mut roots)?;
        }
        let (roots, roots_of_parts) = roots.split_at(other.len());
        for (at, &root) in roots.iter().enumerate() {
            self.push_root(root, other.class(at), other.origin(at))?;
        }
        self.append_identities(first, other);
        self.append_extras(first, other, roots_of_parts)
    }

    /// The trees at `indices`, in that order.
    pub fn select(&self, indices: impl IntoIterator<Item = usize>) -> Result<Self> {
        let indices = Vec::from_iter(indices);
        let entries = indices.iter().map(|&index| self.entry(index));
        Ok(Self {
            extras: Arc::new(self.extras.select(&indices)),
            entries: Arc::new(entries.collect::<Result<_>>()?),
            ..self.clone()
        })
    }

    /// Gives tree number `index` another class, or none.
    pub fn set_class(&mut self, index: usize, class: Option<&str>) -> Result<()> {
        self.entry(index)?;
        let class = self.name_id(class);
        Arc::make_mut(&mut self.entries)[index].class = class;
        Ok(())
    }

    /// The same trees with the order of siblings forgotten.
    pub fn to_unordered(&self) -> Result<Self> {
        if self.is_unordered() {
            return Ok(self.clone());
        }
        self.copied(true)
    }

    /// The trees after those edits of `views` that have not been made to them yet. Refuses
    /// trees that were made of CoNLL-U or XML by other choices than those of `views`.
    pub fn viewed(&self, views: &Views) -> Result<Self> {
        self.views.require_choices_of(views)?;
        let mut edits = views.beyond(&self.views);
        let views = self.views.or(&edits);
        if !edits.has_edits() {
            return Ok(Self {
                views,
                ..self.clone()
            });
        }
        edits.require_punctuation_in(&self.views)?;
        let lacks_words = self.views.drop_words
            && edits.shape.unwrap_or_default() == Shape::Grct
            && (edits.strip_tags || edits.drop_punctuation);
        edits.drop_words |= lacks_words;
        let worded = |tree: Tree| {
            if lacks_words {
                with_blank_words(&tree)
            } else {
                Ok(tree)
            }
        };
        let mut viewed = Self::empty(self.is_unordered(), views);
        let mut builder = TreeBuilder::new();
        let main = match &self.extras.main {
            Main::Part(name) => Some(name.as_str()),
            _ => None,
        };
        for index in 0..self.len() {
            if !self.extras.is_empty() || edits.relate.is_some() {
                let mut record = self.record(index)?;
                for (name, tree) in &mut record.trees {
                    if edits.shape_of_part(name).unwrap_or_default() == Shape::Grct {
                        *tree = worded(std::mem::take(tree))?;
                    }
                }
                record.edit(&edits)?;
                viewed.push_record_from(&record, main, self.class(index), self.origin(index))?;
                continue;
            }
            edits.edit(&worded(self.tree(index)?)?, &mut builder);
            viewed.push_from(&builder.finish()?, self.class(index), self.origin(index))?;
        }
        viewed.append_identities(0, self);
        Ok(viewed)
    }

    /// What a reader would say of making the edits of `views` to these trees.
    #[doc(hidden)]
    pub fn notice_of_edits(&self, views: &Views) -> Option<Notice> {
        let edits = views.beyond(self.views());
        let checked = match edits.taxa || edits.unrooted || edits.drop_punctuation {
            true => self.len(),
            false => self.len().min(usize::from(edits.drop_words)),
        };
        (0..checked).find_map(|index| notice_of_edits(&self.tree(index).ok()?, &edits, None))
    }

    /// These trees and the `other`s, each after the edits that only the others have had, so that
    /// they can be compared.
    pub fn alike(&self, other: &Self) -> Result<(Self, Self)> {
        Ok((self.viewed(other.views())?, other.viewed(self.views())?))
    }

    /// A copy that holds only the subtrees of its own trees.
    pub(crate) fn copied(&self, unordered: bool) -> Result<Self> {
        let mut copy = Self::empty(unordered, self.views.clone());
        copy.append(self)?;
        Ok(copy)
    }

    /// The corpus without the subtrees that only other selections use.
    pub(crate) fn trimmed(&self) -> Result<Self> {
        let mut is_used = vec![false; self.arena.len()];
        for root in self
            .roots()
            .into_iter()
            .chain(self.extras.roots())
            .filter(|&root| root != NONE)
        {
            is_used[root as usize] = true;
        }
        self.arena.spread_down(&mut is_used, |a, b| a | b);
        match is_used.contains(&false) {
            true => self.copied(self.is_unordered()),
            false => Ok(self.clone()),
        }
    }

    pub(crate) fn root(&self, index: usize) -> u32 {
        self.entries[index].root
    }

    pub(crate) fn roots(&self) -> Vec<u32> {
        self.entries.iter().map(|entry| entry.root).collect()
    }

    /// Where tree number `index` was read, or else its number.
    pub(crate) fn place(&self, index: usize) -> String {
        self.origin(index)
            .map_or_else(|| format!("tree {index}"), |origin| origin.to_string())
    }

    /// How a message names tree number `index`.
    pub(crate) fn describe(&self, index: usize) -> String {
        let noun = if self.extras.parts.is_empty() {
            "tree"
        } else {
            "record"
        };
        match self.origin(index) {
            Some(origin) => format!("{noun} {index} ({origin})"),
            None => format!("{noun} {index}"),
        }
    }

    pub(crate) fn entry(&self, index: usize) -> Result<Entry> {
        let missing = || Error::Invalid(format!("there is no tree {index} among {}", self.len()));
        self.entries.get(index).copied().ok_or_else(missing)
    }

    pub(super) fn name(&self, id: u32) -> Option<&str> {
        (id != NONE).then(|| self.names.name(id))
    }

    pub(super) fn name_id(&mut self, name: Option<&str>) -> u32 {
        let Some(name) = name else { return NONE };
        let known = self.names.find(name);
        known.unwrap_or_else(|| Arc::make_mut(&mut self.names).intern(name))
    }
}

pub(crate) fn mixed_order() -> Error {
    Error::Invalid(format!(
        "one input holds unordered trees and the other ordered ones; \
         add {} to forget the order in both",
        option("unordered")
    ))
}

impl fmt::Debug for Corpus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Corpus of {} trees", self.len())
    }
}
