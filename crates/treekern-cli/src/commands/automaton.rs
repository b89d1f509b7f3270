//! `treekern automaton`: builds, combines and inspects the paper's automata.

use std::path::{Path, PathBuf};

use treekern::{Error, Result, Rwta, SubtreeAutomaton, Value};

use crate::context::{Context, print, write_to};
use crate::options::ReadArgs;
use crate::source::{Source, check_output, require_one_stdin};

/// Build, combine and inspect root-weighted tree automata
#[derive(clap::Args)]
#[command(after_help = "Examples:
  treekern automaton build treebank/ -o A.rwta
  treekern automaton product A.rwta B.rwta -o shared.rwta
  treekern automaton weight A.rwta '(DT the)'
  treekern automaton dot 'f(h(a),f(h(a),b))' | dot -Tsvg > A.svg")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Store trees, with their classes, as a .rwta file that every command reads
    Build {
        #[command(flatten)]
        trees: Operand,
        /// The .rwta file
        #[arg(short, long, value_name = "OUT", help_heading = None)]
        output: PathBuf,
    },
    /// Store the trees of both; the weights add
    Union(Pair),
    /// Store the subtrees that both hold; the weights multiply, and their sum is the kernel
    Product(Pair),
    /// Print the weight of each of some trees
    Weight {
        #[command(flatten)]
        automaton: Operand,
        /// A file, a folder, `-`, or a typed tree
        trees: Source,
    },
    /// Print the smallest trees that have a weight, each after its weight
    Series {
        #[command(flatten)]
        automaton: Operand,
        /// How many
        #[arg(short = 'n', long, value_name = "N", default_value_t = 100, help_heading = None)]
        first: usize,
        /// For a general automaton: print the trees that reach this state instead
        #[arg(long, value_name = "NAME", help_heading = None)]
        state: Option<String>,
    },
    /// Draw an automaton for Graphviz
    Dot {
        #[command(flatten)]
        automaton: Operand,
        /// A file for the drawing [default: print it]
        #[arg(short, long, value_name = "OUT", help_heading = None)]
        output: Option<PathBuf>,
    },
}

#[derive(clap::Args)]
struct Operand {
    /// A .rwta file or any trees; for weight, series and dot, a general automaton's text too
    a: Source,
    /// Ignore the order of siblings
    #[arg(long)]
    unordered: bool,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(clap::Args)]
struct Pair {
    #[command(flatten)]
    first: Operand,
    /// A .rwta file or any trees
    b: Source,
    /// The .rwta file, which may be A or B
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

/// The two kinds of automaton that `weight`, `series` and `dot` accept.
#[expect(clippy::large_enum_variant, reason = "there is only ever one")]
enum Either {
    General(Rwta<f64>),
    Subtree(SubtreeAutomaton),
}

impl Operand {
    fn either(&self, context: &Context) -> Result<Either> {
        let source = self.a.held()?;
        let input = source.input(&self.read);
        let general = context.reading(self.read.options(), |reader| {
            reader.general_automaton(input)
        })?;
        match general {
            Some(_) if self.unordered => Err(Error::Invalid(
                "a general automaton has no --unordered".into(),
            )),
            Some(general) => Ok(Either::General(general)),
            None => context
                .reading(self.read.options(), |reader| {
                    reader.automaton(input, self.unordered)
                })
                .map(Either::Subtree),
        }
    }

    fn build(&self, output: &Path, context: &Context) -> Result<()> {
        check_output(output, &[], [&self.a])?;
        let corpus = self.a.corpus(&self.read, context)?;
        if self.unordered {
            corpus.to_unordered()?
        } else {
            corpus
        }
        .save(output)
    }

    fn weigh(&self, trees: Source, context: &Context) -> Result<()> {
        require_one_stdin(&self.a, &trees)?;
        let automaton = self.either(context)?;
        let trees = match trees {
            // Small automata are mostly asked about leaves, so a bare word that is no file is one.
            Source::Path(path)
                if !path.exists()
                    && path.to_str().is_some_and(|word| !word.contains(['.', '/'])) =>
            {
                context.note(format!(
                    "there is no file {path:?}, so that is read as a tree of one node"
                ));
                Source::Typed(path.to_string_lossy().into_owned())
            }
            other => other,
        };
        let trees = match &automaton {
            Either::General(_) => trees.corpus(&self.read, context)?,
            Either::Subtree(subtrees) => context.reading(self.read.options(), |reader| {
                reader.queries_for(trees.input(&self.read), subtrees)
            })?,
        };
        let weight = |index| match &automaton {
            Either::General(general) => real(general.weight(&trees.tree(index)?)),
            Either::Subtree(subtrees) => Ok(Value::Exact(subtrees.weight(&trees.tree(index)?))),
        };
        let weights = (0..trees.len()).map(weight).collect::<Result<Vec<_>>>()?;
        print(|out| {
            weights
                .iter()
                .try_for_each(|weight| Ok(writeln!(out, "{weight}")?))
        })
    }

    fn series(&self, count: usize, state: Option<&str>, context: &Context) -> Result<()> {
        let terms: Result<Vec<_>> = match (self.either(context)?, state) {
            (Either::General(general), None) => general
                .series(count)?
                .into_iter()
                .map(|(tree, weight)| Ok((tree, real(weight)?)))
                .collect(),
            (Either::General(general), Some(name)) => {
                let state = general.states().find(|&state| general.name(state) == name);
                let state = state.ok_or_else(|| {
                    Error::Invalid(format!("this automaton has no state {name:?}"))
                })?;
                let trees = general.down_language(state, count)?;
                return print(|out| {
                    trees
                        .iter()
                        .try_for_each(|tree| Ok(writeln!(out, "{tree}")?))
                });
            }
            (Either::Subtree(subtrees), None) => {
                if subtrees.len() > count {
                    context.note(format!(
                        "these are the first {count} of {} terms; --first shows more",
                        subtrees.len()
                    ));
                }
                subtrees
                    .series()
                    .take(count)
                    .map(|term| term.map(|(tree, weight)| (tree, Value::Exact(weight))))
                    .collect()
            }
            (Either::Subtree(_), Some(_)) => Err(Error::Invalid(
                "--state is for a general automaton, whose states have names".into(),
            )),
        };
        let terms = terms?;
        print(|out| {
            terms
                .iter()
                .try_for_each(|(tree, weight)| Ok(writeln!(out, "{weight}\t{tree}")?))
        })
    }

    fn dot(&self, output: Option<&Path>, context: &Context) -> Result<()> {
        output
            .map(|output| check_output(output, &[], [&self.a]))
            .transpose()?;
        match self.either(context)? {
            Either::General(general) => write_to(output, |out| general.write_dot(out)),
            Either::Subtree(subtrees) => write_to(output, |out| subtrees.write_dot(out)),
        }
    }
}

fn real(weight: f64) -> Result<Value> {
    let overflow = || Error::Overflow("a weight is too large for a 64-bit float".into());
    weight
        .is_finite()
        .then_some(Value::Real(weight))
        .ok_or_else(overflow)
}

impl Pair {
    fn combine(&self, is_union: bool, context: &Context) -> Result<()> {
        let Operand { a, unordered, read } = &self.first;
        require_one_stdin(a, &self.b)?;
        check_output(
            &self.output,
            &[],
            [a, &self.b]
                .into_iter()
                .filter(|source| !source.input(read).is_stored()),
        )?;
        let (a, b) = (a.held()?, self.b.held()?);
        let (a, b) = (a.input(read), b.input(read));
        let (first, second) =
            context.reading(read.options(), |reader| reader.automata(a, b, *unordered))?;
        if !is_union {
            return first.product(&second)?.save(&self.output);
        }
        if first.is_product()
            || second.is_product()
            || first.is_unordered() != second.is_unordered()
        {
            return first.union(second)?.save(&self.output);
        }
        // Lists of trees are joined as lists, which keeps their order and classes.
        let (trees, more) = context.reading(read.options(), |reader| reader.corpora(a, b))?;
        let mut trees = if *unordered {
            trees.to_unordered()?
        } else {
            trees
        };
        trees.append(&more)?;
        trees.save(&self.output)
    }
}

impl Args {
    pub fn run(self, context: &Context) -> Result<()> {
        match self.action {
            Action::Build { trees, output } => trees.build(&output, context),
            Action::Union(pair) => pair.combine(true, context),
            Action::Product(pair) => pair.combine(false, context),
            Action::Weight { automaton, trees } => automaton.weigh(trees, context),
            Action::Series {
                automaton,
                first,
                state,
            } => automaton.series(first, state.as_deref(), context),
            Action::Dot { automaton, output } => automaton.dot(output.as_deref(), context),
        }
    }
}
