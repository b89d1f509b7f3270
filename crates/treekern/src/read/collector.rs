//! The end of reading: trees and stored files go into a corpus, an automaton or a callback.

use super::feed::Sink;
use crate::printable::printable;
use crate::store::Stored;
use crate::{Corpus, Error, Format, Origin, ReadOptions, Result, SubtreeAutomaton, Tree};
type Callback<'a> = dyn FnMut(&Corpus) -> Result<()> + 'a;

pub(super) fn hand_over(batch: &mut Corpus, each: &mut Callback<'_>) -> Result<()> {
    let full = std::mem::replace(batch, Corpus::empty(false, batch.views.clone()));
    if full.is_empty() { Ok(()) } else { each(&full) }
}

pub(super) enum Target<'a> {
    Corpus(&'a mut Corpus),
    Automaton(&'a mut SubtreeAutomaton),
    Batches(&'a mut Corpus, usize, &'a mut Callback<'a>),
}

pub(super) struct Collector<'a, 't> {
    pub target: Target<'t>,
    pub options: &'a ReadOptions,
    pub notices: &'a mut Vec<String>,
    pub is_empty: bool,
}

impl Sink for Collector<'_, '_> {
    fn format(&mut self, format: Format) {
        if let Target::Corpus(corpus) | Target::Batches(corpus, ..) = &mut self.target {
            corpus.views.note_format(format.name());
        }
    }

    fn tree(&mut self, tree: &Tree, class: Option<&str>, origin: Origin<'_>) -> Result<()> {
        self.is_empty = false;
        match &mut self.target {
            Target::Corpus(corpus) => corpus.push_from(tree, class, Some(origin)),
            Target::Automaton(automaton) => automaton.add(tree),
            Target::Batches(batch, size, each) => {
                batch.push_from(tree, class, Some(origin))?;
                if batch.len() >= *size {
                    hand_over(batch, each)
                } else {
                    Ok(())
                }
            }
        }
    }

    fn stored(&mut self, name: &str, stored: Stored) -> Result<()> {
        let views = &self.options.views;
        let choices = stored.corpus.views().require_choices_of(views);
        choices.map_err(|error| Error::input(name, error.to_string()))?;
        let is_edited = views.beyond(stored.corpus.views()).has_edits();
        let is_first_of_corpus =
            matches!(&self.target, Target::Corpus(corpus) if corpus.is_empty());
        let needed = stored.corpus.views().spelled_beyond(views).join(" ");
        if !needed.is_empty() && !is_first_of_corpus {
            let notice =
                format!("any trees beside these should be read as they were, with {needed}");
            self.notices.push(format!("{}: {notice}", printable(name)));
        }
        if let (Target::Automaton(automaton), false) = (&mut self.target, is_edited) {
            self.is_empty = false;
            return automaton.join(stored.into_automaton()?);
        }
        if stored.is_weighted() {
            let notice = "this is a product; its trees are read, and its weights are not used";
            self.notices.push(format!("{}: {notice}", printable(name)));
        }
        let mut trees = stored.into_corpus()?.viewed(views)?;
        self.is_empty &= trees.is_empty();
        match &mut self.target {
            Target::Corpus(corpus) if corpus.is_empty() => {
                trees.views = trees.views.or(views);
                **corpus = trees;
                Ok(())
            }
            Target::Corpus(corpus) => corpus.append(&trees),
            Target::Automaton(automaton) => automaton.join(SubtreeAutomaton::from_corpus(&trees)?),
            Target::Batches(batch, _, each) => hand_over(batch, each).and_then(|()| each(&trees)),
        }
    }

    fn notice(&mut self, notice: String) {
        self.notices.push(notice);
    }
}
