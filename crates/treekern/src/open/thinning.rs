//! Which trees of a run are kept, where a burn-in is left out and the rest is thinned.
//!
//! A file is one run, unless its trees say which run they are from.

use std::collections::BTreeMap;

use crate::base::limits::NOTICES_OF_ONE_INPUT;
use crate::base::option::option;
use crate::corpus::Identity;
use crate::read::FileNotice;
use crate::read::{Field, Sink};
use crate::{Error, Format, Notice, Origin, ReadOptions, Record, Result, Tree};

/// How many trees each run of a file has. The only run of a file has no name.
pub(super) type RunLengths = BTreeMap<Option<Box<str>>, usize>;

pub(super) struct Thinning {
    /// What is left out of each run: a number of trees, or a share of these lengths.
    skipped: f64,
    lengths: Option<RunLengths>,
    step: usize,
}

impl Thinning {
    /// `None` if all trees are kept. `count` is asked only for a share.
    pub(super) fn of(
        options: &ReadOptions,
        count: impl FnOnce() -> Result<RunLengths>,
    ) -> Result<Option<Self>> {
        let (skipped, lengths) = match options.burn_in {
            None if options.thin.is_none() => return Ok(None),
            None | Some(0.0) => (0.0, None),
            Some(share @ 0.0..1.0) => (share, Some(count()?)),
            Some(trees @ 1.0..) if trees.fract() == 0.0 => (trees, None),
            Some(_) => {
                return Err(Error::Invalid(format!(
                    "{} takes a share below 1, or a whole number of trees",
                    option("burn_in")
                )));
            }
        };
        match options.thin.unwrap_or(1) {
            0 => Err(Error::Invalid(format!(
                "{} must be 1 or more",
                option("thin")
            ))),
            step => Ok(Some(Self {
                skipped,
                lengths,
                step,
            })),
        }
    }

    fn skipped_of(&self, run: &Option<Box<str>>) -> usize {
        let Some(lengths) = &self.lengths else {
            return self.skipped as usize;
        };
        let trees = lengths.get(run).copied().unwrap_or(0);
        // Without the nudge, 0.29 of 100 trees would be 28.
        (self.skipped * trees as f64 + 1e-9) as usize
    }

    /// Whether tree number `tree` of `run` is kept.
    pub(super) fn keeps(&self, run: &Option<Box<str>>, tree: usize) -> bool {
        let after_burn_in = tree.checked_sub(self.skipped_of(run));
        after_burn_in.is_some_and(|nth| nth.is_multiple_of(self.step))
    }
}

/// Hands on the trees that a thinning keeps. With no sink to hand them to, it only counts them.
#[derive(Default)]
pub(super) struct Thinned<'a> {
    onward: Option<(Thinning, &'a mut dyn Sink)>,
    /// Of the trees so far.
    pub lengths: RunLengths,
    /// That of the next tree.
    identity: Option<Identity>,
    has_dropped_weight: bool,
}

impl<'a> Thinned<'a> {
    pub(super) fn new(thinning: Thinning, sink: &'a mut dyn Sink) -> Self {
        Self {
            onward: Some((thinning, sink)),
            ..Self::default()
        }
    }

    /// Counts the next tree, and has `give` hand it to the sink if it is kept.
    fn pass(&mut self, give: impl FnOnce(&mut dyn Sink) -> Result<()>) -> Result<()> {
        let identity = self.identity.take();
        let run = identity.as_ref().and_then(|own| own.run.clone());
        let length = self.lengths.entry(run.clone()).or_default();
        *length += 1;
        match &mut self.onward {
            Some((thinning, sink)) if thinning.keeps(&run, *length - 1) => {
                identity.into_iter().for_each(|own| sink.identity(own));
                give(*sink)
            }
            _ => {
                let weight = identity.and_then(|own| own.weight);
                self.has_dropped_weight |= weight.is_some_and(|weight| weight != 1.0);
                Ok(())
            }
        }
    }

    fn tell(&mut self, tell: impl FnOnce(&mut dyn Sink)) {
        if let Some((_, sink)) = &mut self.onward {
            tell(*sink);
        }
    }

    /// Gives the notices about what was left out of the file `name`.
    pub(super) fn finish(self, name: &str) {
        let Some((thinning, sink)) = self.onward else {
            return;
        };
        let runs = self.lengths.into_iter();
        let emptied = runs.filter(|(run, trees)| *trees <= thinning.skipped_of(run));
        for (run, trees) in emptied.take(NOTICES_OF_ONE_INPUT) {
            let file = run.map_or(name.into(), |run| format!("{name}, run {run}"));
            sink.notice(FileNotice::BurnInTakesAll { file, trees }.into());
        }
        if self.has_dropped_weight {
            sink.notice(FileNotice::ThinnedWeights { file: name.into() }.into());
        }
    }
}

impl Sink for Thinned<'_> {
    fn format(&mut self, format: Format) {
        self.tell(|sink| sink.format(format));
    }

    fn identity(&mut self, identity: Identity) {
        self.identity = Some(identity);
    }

    fn tree(&mut self, tree: &Tree, class: Option<&str>, origin: Origin<'_>) -> Result<()> {
        self.pass(|sink| sink.tree(tree, class, origin))
    }

    fn fields(&mut self, fields: &[Field]) {
        self.tell(|sink| sink.fields(fields));
    }

    fn record(
        &mut self,
        record: Record,
        main: Option<&str>,
        class: Option<&str>,
        origin: Origin<'_>,
    ) -> Result<()> {
        self.pass(|sink| sink.record(record, main, class, origin))
    }

    fn notice(&mut self, notice: Notice) {
        self.tell(|sink| sink.notice(notice));
    }
}
