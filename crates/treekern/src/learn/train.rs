//! Training a support vector machine.

use rayon::prelude::*;

use super::cache::RowCache;
use super::problem::{Problem, Solution};
use super::{Model, linear, smo};
use crate::option::{declare_options, option};
use crate::{Corpus, Error, Index, Kernel, Progress, Result, Vocabulary, Weights};

declare_options! {
    /// How a [`Model`] is trained.
    #[derive(Clone, Debug)]
    #[non_exhaustive]
    pub struct Training {
        /// The cost of an error, above 0; higher fits the training trees more closely.
        pub c: f64 => name("C").value_name("C"),
        /// Make rare classes count as much as common ones.
        pub balanced: bool,
        /// The classes are numbers to predict.
        pub regression: bool,
        /// Regression: the error that costs nothing.
        pub epsilon: f64 => value_name("ε"),
        /// Learn in one passive-aggressive pass, in place of an SVM.
        pub online: bool,
        /// The memory for kernel rows, in MiB.
        pub cache_size: usize => value_name("MIB"),
        /// Stop the solver after this many passes, each of as many steps as there are trees.
        pub max_passes: usize => value_name("N"),
    }
}

impl Default for Training {
    fn default() -> Self {
        Self {
            c: 1.0,
            balanced: false,
            regression: false,
            epsilon: 0.1,
            online: false,
            cache_size: 1024,
            max_passes: 1000,
        }
    }
}

impl Training {
    pub(super) fn validate(&self) -> Result<()> {
        let [epsilon, balanced, regression, online] =
            ["epsilon", "balanced", "regression", "online"].map(option);
        let broken = match self {
            _ if !(self.c.is_finite() && self.c > 0.0) => "C must be a number above 0".into(),
            _ if !(self.epsilon.is_finite() && self.epsilon >= 0.0) => {
                format!("{epsilon} must be a number, 0 or above")
            }
            _ if self.balanced && self.regression => {
                format!("{balanced} is for classes, not for {regression}")
            }
            _ if self.balanced && self.online => {
                format!("{balanced} needs all classes counted first, so {online} cannot use it")
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid(broken))
    }

    /// The names of the classes, and the problems to solve.
    fn problems(&self, corpus: &Corpus) -> Result<(Vec<String>, Vec<Problem>)> {
        let (trees, max_passes) = (corpus.len(), self.max_passes);
        if self.regression {
            let bounds = vec![(-self.c, self.c); trees];
            return Ok((
                Vec::new(),
                vec![Problem {
                    targets: numeric_classes(corpus)?,
                    bounds,
                    epsilon: self.epsilon,
                    max_passes,
                }],
            ));
        }
        let (names, class_of_tree) = corpus.distinct_classes()?;
        if names.len() > 20 && 2 * names.len() > trees && numeric_classes(corpus).is_ok() {
            let cause = format!(
                "{trees} trees have {} classes, all numbers; use {}",
                names.len(),
                option("regression")
            );
            return Err(Error::Invalid(cause));
        }
        let against_rest = |class: usize| {
            let is_member: Vec<bool> = class_of_tree.iter().map(|&own| own == class).collect();
            Problem::one_against_rest(&is_member, self.c, self.balanced, max_passes)
        };
        // Of two classes, the first against the second is the same problem again.
        let problems = (usize::from(names.len() == 2)..names.len())
            .map(against_rest)
            .collect();
        Ok((names, problems))
    }
}

pub(super) fn numeric_classes(corpus: &Corpus) -> Result<Vec<f64>> {
    let number = |tree| {
        let class = corpus.required_class(tree)?;
        let no_number = || {
            Error::Invalid(format!(
                "regression needs numbers, and {} has the class {class:?}",
                corpus.describe(tree)
            ))
        };
        class
            .parse()
            .ok()
            .filter(|number: &f64| number.abs() < 1e100)
            .ok_or_else(no_number)
    };
    (0..corpus.len()).map(number).collect()
}

impl Model {
    /// Trains on the trees and classes of `corpus`: one class against the rest, or a regression.
    /// A normalized kernel is the usual choice.
    pub fn train(kernel: &Kernel, corpus: &Corpus, training: &Training) -> Result<Self> {
        training.validate()?;
        if corpus.is_empty() {
            return Err(Error::Invalid("there are no trees to train on".into()));
        }
        if training.regression && kernel.weights.as_ref().is_some_and(Weights::need_classes) {
            return Err(Error::Invalid(format!(
                "{} is learned from classes, so a regression cannot use it",
                option("weights").set_to("discriminance")
            )));
        }
        let kernel = kernel.fit(corpus)?;
        let corpus = &kernel.arrange(corpus)?;
        let mut model = Self::untrained(&kernel, corpus, training.regression);
        if training.online {
            return model.update(corpus, training).map(|()| model);
        }
        let (classes, problems) = training.problems(corpus)?;
        let mut solutions = solve(&kernel, corpus, training, &problems)?;
        if let ([only], 2) = (&solutions[..], classes.len()) {
            let coefficients = only.coefficients.iter().map(|beta| -beta).collect();
            solutions.insert(
                0,
                Solution {
                    coefficients,
                    bias: -only.bias,
                    ..*only
                },
            );
        }
        let of_tree = |tree: usize| {
            solutions
                .iter()
                .map(move |solution| solution.coefficients[tree])
        };
        let support: Vec<usize> = (0..corpus.len())
            .filter(|&tree| of_tree(tree).any(|beta| beta != 0.0))
            .collect();
        model.classes = classes;
        model.coefficients = support.iter().flat_map(|&tree| of_tree(tree)).collect();
        model.biases = solutions.iter().map(|solution| solution.bias).collect();
        model.converged = solutions.iter().all(|solution| solution.converged);
        model.support.append(&corpus.select(support)?)?;
        model.require_finite().map(|()| model)
    }
}

fn solve(
    kernel: &Kernel,
    corpus: &Corpus,
    training: &Training,
    problems: &[Problem],
) -> Result<Vec<Solution>> {
    let progress = Progress::current();
    let each = |solve: &(dyn Fn(&Problem) -> Result<Solution> + Sync)| {
        progress.begin(if problems.len() > 1 {
            problems.len() as u64
        } else {
            0
        });
        problems
            .par_iter()
            .map(|problem| {
                solve(problem).and_then(|solution| progress.advance(1).map(|()| solution))
            })
            .collect()
    };
    if kernel.kind.definition().has_few_features() {
        let features = Vocabulary::new(kernel, corpus)?.features(corpus)?;
        return each(&|problem| linear::solve(problem, &features, &progress));
    }
    let index = Index::new(kernel, corpus)?;
    let (rows, diagonal) = (
        RowCache::new(&index, training.cache_size.saturating_mul(1 << 20)),
        index.diagonal()?,
    );
    each(&|problem| smo::solve(problem, &rows, &diagonal, &progress))
}
