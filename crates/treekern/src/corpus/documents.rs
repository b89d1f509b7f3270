//! Splits a corpus into sets of trees, and joins each set into one example: a *document*.
//!
//! A joined document is a tree whose root has the sentences for its children. So a document has a
//! class, a fold and a place in a stored model like any other tree.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Corpus, NONE, find_class};
use crate::base::limits::TREE_NODES;
use crate::base::option::{named_enum, option};
use crate::{Error, Notice, Result};

const ROOT_LABEL: &str = "document";

named_enum! {
    /// What the trees of one set have in common.
    pub enum Per as "kind of set" {
        /// The file that they were read from.
        File = "file",
        /// Their class.
        Class = "class",
        /// Their group.
        Group = "group",
        /// Their document, which starts at a `# newdoc` of CoNLL-U.
        Document = "document",
    }
}

impl Corpus {
    /// The names of the sets in the order of their first trees, and the numbers of each one's trees.
    pub(crate) fn members_per(&self, per: Per) -> Result<(Vec<String>, Vec<Vec<usize>>)> {
        self.members_by(per, |tree| self.document(tree))
    }

    /// The same for sets that are to be examples. Trees that no `# newdoc` heads are a document too,
    /// since a text that is to be classified often comes alone.
    pub(crate) fn members_of_examples(&self, per: Per) -> Result<(Vec<String>, Vec<Vec<usize>>)> {
        let file = |tree| self.origin(tree).map(|origin| origin.source);
        let (mut names, members) =
            self.members_by(per, |tree| self.document(tree).or(file(tree)).or(Some("0")))?;
        for (name, members) in names.iter_mut().zip(&members) {
            // A document with no id is known by its line, and every file has a line 1.
            if let Some(file) = file(members[0]).filter(|_| per == Per::Document)
                && let Some(line) = name.strip_prefix("line ")
            {
                *name = format!("{file}:{line}");
            }
        }
        Ok((names, members))
    }

    fn members_by<'a>(
        &'a self,
        per: Per,
        document: impl Fn(usize) -> Option<&'a str>,
    ) -> Result<(Vec<String>, Vec<Vec<usize>>)> {
        let (mut names, mut members) = (Vec::new(), Vec::<Vec<usize>>::new());
        let mut numbers = HashMap::new();
        for tree in 0..self.len() {
            let source = self.origin(tree).map(|origin| origin.source);
            let (scope, name) = match per {
                Per::File => (None, source),
                Per::Class => (None, self.class(tree)),
                Per::Group => (None, self.group(tree)),
                Per::Document => (source, document(tree)),
            };
            let name = name.ok_or_else(|| {
                let hint = match per {
                    Per::File => String::new(),
                    Per::Class => format!(
                        "; {} or {} gives the classes",
                        option("class_column"),
                        option("class_from")
                    ),
                    Per::Group => format!("; {} gives the groups", option("group_column")),
                    Per::Document => "; a document starts at a # newdoc of CoNLL-U".into(),
                };
                Error::Invalid(format!("{} has no {per}{hint}", self.describe(tree)))
            })?;
            let number = *numbers.entry((scope, name)).or_insert_with(|| {
                names.push(name.to_owned());
                members.push(Vec::new());
                names.len() - 1
            });
            members[number].push(tree);
        }
        Ok((names, members))
    }

    /// A document for each set.
    pub(crate) fn documents(&self, per: Per) -> Result<Self> {
        let (names, members) = self.members_of_examples(per)?;
        let mut documents = self.documents_of(&names, &members)?;
        if per == Per::Group {
            Arc::make_mut(&mut documents.extras).groups.clear();
        }
        Ok(documents)
    }

    /// A document for each list of `members`, with its name for an id and the origin of its first tree.
    /// It has the class and the group on which its trees agree, and their mean weight.
    pub(crate) fn documents_of(&self, names: &[String], members: &[Vec<usize>]) -> Result<Self> {
        self.require_main_tree()?;
        let trees = self.trimmed()?;
        let (mut arena, sizes) = (Arc::clone(&trees.arena), trees.arena.sizes());
        let mut documents = Self::empty(self.is_unordered(), self.views.clone());
        let growing = Arc::make_mut(&mut arena);
        growing.make_room(self.len())?;
        let label = growing.labels.intern(ROOT_LABEL);
        for (document, (name, members)) in names.iter().zip(members).enumerate() {
            let roots = members.iter().map(|&tree| trees.root(tree));
            let mut roots = Vec::from_iter(roots.filter(|&root| root != NONE));
            if roots
                .iter()
                .map(|&root| sizes[root as usize] as usize)
                .sum::<usize>()
                >= TREE_NODES
            {
                return Err(Error::Limit(format!(
                    "{name} has over {TREE_NODES} nodes, the limit for one example"
                )));
            }
            let class = self.class_of_all(members).ok().flatten();
            documents.push_root(
                growing.intern(label, &mut roots),
                class,
                self.origin(members[0]),
            )?;
            documents.set_id(document, Some(name))?;
            let group = self.group(members[0]);
            let is_of_all = members.iter().all(|&tree| self.group(tree) == group);
            documents.set_group(document, group.filter(|_| is_of_all))?;
            let weights =
                Vec::from_iter(members.iter().filter_map(|&tree| self.given_weight(tree)));
            let mean = weights.iter().sum::<f64>() / weights.len() as f64;
            documents.set_weight(document, (!weights.is_empty()).then_some(mean))?;
        }
        documents.arena = arena;
        Ok(documents)
    }

    /// Refuses a set whose trees have different classes.
    pub(crate) fn require_one_class(&self, names: &[String], members: &[Vec<usize>]) -> Result<()> {
        for (name, members) in names.iter().zip(members) {
            if let Err([first, other]) = self.class_of_all(members) {
                return Err(Error::Invalid(format!(
                    "{name:?} is one example, and its trees have different classes: \
                     {:?} at {}, and {:?} at {}",
                    self.class(first).unwrap_or_default(),
                    self.place(first),
                    self.class(other).unwrap_or_default(),
                    self.place(other),
                )));
            }
        }
        Ok(())
    }

    /// Names the first document whose trees have different classes. Such a document has no class.
    pub(crate) fn notice_of_mixed_classes(&self, per: Option<Per>) -> Option<Notice> {
        let (names, members) = self.members_of_examples(per?).ok()?;
        let cause = self.require_one_class(&names, &members).err()?;
        Some(Notice::LeftOut(format!(
            "{cause}; such an example has no class"
        )))
    }

    /// The class of those `members` that have one, or else two members that differ.
    fn class_of_all(&self, members: &[usize]) -> Result<Option<&str>, [usize; 2]> {
        let mut classed = members
            .iter()
            .filter_map(|&tree| Some((tree, self.class(tree)?)));
        let Some((first, class)) = classed.next() else {
            return Ok(None);
        };
        let only = [class.to_owned()];
        match classed.find(|(_, other)| find_class(&only, other).is_none()) {
            Some((other, _)) => Err([first, other]),
            None => Ok(Some(class)),
        }
    }

    /// The roots of the sentences of joined document number `document`.
    pub(crate) fn sentences_of(&self, document: usize) -> &[u32] {
        match self.root(document) {
            NONE => &[],
            root => self.arena.children(root),
        }
    }

    /// The sentences of joined documents, each with the class of its document.
    pub(crate) fn sentences(&self) -> Result<Self> {
        let mut sentences = Self::empty(self.is_unordered(), self.views.clone());
        sentences.arena = self.arena.clone();
        for document in 0..self.len() {
            for &root in self.sentences_of(document) {
                sentences.push_root(root, self.class(document), self.origin(document))?;
            }
        }
        Ok(sentences)
    }
}
