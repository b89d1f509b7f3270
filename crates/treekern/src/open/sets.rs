//! Reading sets of trees, counting the subtrees of an input, and finding the consensus of some.

use hashbrown::HashMap;

use super::collector::Target;
use crate::base::files::with_slashes;
use crate::{
    Consensus, ConsensusOptions, Corpus, CountOptions, CountedSubtree, Error, Input, Kernel,
    KernelKind, Noticed, Reader, Result, Sets, SourceTree,
};

/// Of a subtree that occurs more often in source code, only so many places are given.
const MOST_PLACES: usize = 100;

impl Reader {
    /// Reads each of `inputs` as a set, all through the same views. A single input gives a set for
    /// each of its classes. If it has none and is [read for](Reader::read_for) the clades kernel, it
    /// gives a set for each file or run.
    pub fn sets(&mut self, inputs: &[Input<'_>]) -> Result<Sets> {
        if let [only] = inputs {
            return Sets::within(&self.corpus(*only)?, self.kernel.as_ref());
        }
        if inputs
            .iter()
            .filter(|&&input| input == Input::Stdin)
            .count()
            > 1
        {
            return Err(Error::Invalid(
                "only one input can be standard input".into(),
            ));
        }
        // A stored file says how to read the others.
        let (mut views, mut stored) = (self.options.views.clone(), Vec::new());
        for &input in inputs {
            stored.push(
                input
                    .is_stored()
                    .then(|| self.first_of_two(|reader| reader.corpus(input)))
                    .transpose()?,
            );
            views = stored
                .iter()
                .flatten()
                .fold(views, |views, corpus| views.or(corpus.views()));
        }
        let mut corpus = Corpus::empty(
            stored.iter().flatten().any(Corpus::is_unordered),
            views.clone(),
        );
        let (mut names, mut sizes) = (Vec::new(), Vec::new());
        for (&input, stored) in inputs.iter().zip(stored) {
            let before = corpus.len();
            match stored {
                Some(stored) => corpus.append(&stored.viewed(&views)?)?,
                None => self.first_of_two(|reader| {
                    reader.beside(&views, |reader| {
                        reader.read(input, Target::Corpus(&mut corpus))
                    })
                })?,
            }
            sizes.push(corpus.len() - before);
            names.push(match input {
                Input::Path(path) => with_slashes(path.display().to_string()),
                _ => format!("input {}", sizes.len()),
            });
        }
        self.notices.extend(self.unused.refuse("the inputs")?);
        Sets::in_turn(corpus, names, sizes.into_iter())
    }

    /// As [`Corpus::consensus`], for the trees of all `inputs` together.
    pub fn consensus(
        &mut self,
        inputs: &[Input<'_>],
        options: &ConsensusOptions,
    ) -> Result<Noticed<Consensus>> {
        options.validate()?;
        let corpus = self.for_supports(|reader| match inputs {
            [only] => reader.corpus(*only),
            _ => reader.sets(inputs).map(|sets| sets.corpus),
        })?;
        corpus.consensus(options)
    }

    /// Runs `read` for a job that finds the supports of clades, and so uses any weights of the trees.
    fn for_supports<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        self.options.uses_tree_weights = true;
        let outcome = read(self.read_for(&Kernel::new(KernelKind::Clades)));
        self.options.uses_tree_weights = false;
        outcome
    }

    /// As [`Corpus::count`], for the trees of `input`. In source code, a whole subtree also has its lines.
    pub fn count<'a>(
        &mut self,
        input: impl Into<Input<'a>>,
        kernel: &Kernel,
        options: &CountOptions,
    ) -> Result<Noticed<Vec<CountedSubtree>>> {
        let input = input.into();
        let is_code = matches!(input, Input::Path(_)) && !self.options.views.has_edits() && {
            let files = input.parts(None)?;
            files.are_code(&*self.options.for_files(input, &files)?)
        };
        if !is_code && kernel.kind == KernelKind::Clades {
            let corpus = self.for_supports(|reader| reader.corpus(input))?;
            return corpus.count(kernel, options);
        }
        if !is_code {
            return self.read_for(kernel).corpus(input)?.count(kernel, options);
        }
        let (sources, mut corpus) = (self.source_trees(input)?, Corpus::new());
        self.unused.note_format(crate::Format::Code);
        self.notices.extend(self.unused.refuse("the source code")?);
        for source in &sources {
            corpus.push_from(&source.tree()?, None, Some(source.origin()))?;
        }
        let mut counted = corpus.count(kernel, options)?;
        add_lines(&mut counted.value, &sources, &corpus)?;
        Ok(counted)
    }
}

fn add_lines(
    counted: &mut [CountedSubtree],
    sources: &[SourceTree],
    corpus: &Corpus,
) -> Result<()> {
    let mut by_state: HashMap<u32, &mut CountedSubtree> = counted
        .iter_mut()
        .filter_map(|row| Some((row.state?, row)))
        .collect();
    for source in sources {
        // Both go through the nodes with children first.
        let mut nodes = source
            .pieces
            .iter()
            .flat_map(|piece| piece.nodes().iter().map(move |node| (piece, node)));
        corpus.arena.locate(&source.tree()?, |state| {
            if let (Some((piece, node)), Some(row)) = (nodes.next(), by_state.get_mut(&state))
                && row.lines.len() < MOST_PLACES
            {
                row.lines.push(piece.lines_of(node));
            }
        });
    }
    for row in by_state.into_values() {
        row.origin = row
            .lines
            .first()
            .map(|first| (first.path.clone(), first.first.into()))
            .or(row.origin.take());
    }
    Ok(())
}
