//! The model file.

use std::fmt::Display;
use std::path::Path;
use std::sync::OnceLock;

use super::envelope::{Container, Damage, Decoder, Encoder, INCONSISTENT};
use crate::base::files::write_file;
use crate::learn::{Coefficients, FEW_OUTPUTS, Sigmoid, Stream, TrainingNotices};
use crate::{Corpus, Error, Kernel, Model, Result, Training, Weights};

pub(crate) const MODEL_FILE: Container = Container {
    magic: *b"\x89TKMODEL",
    version: 4,
    noun: "model",
};
/// The version from which the coefficients that are 0 may be left out.
const SPARSE_SINCE: u32 = 3;
/// The version from which a model that learned online keeps its stream.
const STREAM_SINCE: u32 = 4;
/// Up to so many coefficients are written in full, which earlier releases can read.
const FEW_COEFFICIENTS: usize = 1 << 16;

impl Model {
    /// Writes the model as one file. A classifier must have seen two classes, and weights that
    /// are a function cannot be stored.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.require_usable()?;
        let bytes = self.to_bytes()?;
        write_file(path, |out| Ok(out.write_all(&bytes)?))
    }

    /// The bytes of the model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let is_function =
            || Error::Invalid("a model whose weights are a function cannot be stored".into());
        let learned = self
            .kernel
            .weights
            .as_ref()
            .filter(|weights| !weights.is_idf())
            .map(|weights| weights.table().ok_or_else(is_function))
            .transpose()?;
        let idf_training = self.kernel.weights.as_ref().and_then(Weights::idf_training);
        let fitted_to = idf_training
            .or(self.kernel.training.as_ref())
            .map(Corpus::trimmed)
            .transpose()?;
        Ok(MODEL_FILE.seal(|out| {
            encode_kernel(&self.kernel, out);
            out.number(learned.is_some());
            if let Some((subtrees, weights)) = &learned {
                subtrees.encode(out);
                weights.iter().for_each(|&weight| out.real(weight));
            }
            if let Some(training) = &fitted_to {
                training.encode(out);
            }
            out.number(self.training.has_values());
            out.number(self.converged);
            out.count(self.classes.len());
            self.classes.iter().for_each(|class| out.text(class));
            self.support.encode(out);
            if out.section_since(STREAM_SINCE, self.stream.is_some())
                && let Some(stream) = &self.stream
            {
                out.number(stream.seen);
                out.real(stream.errors);
            }
            self.biases_as_held()
                .iter()
                .for_each(|&bias| out.real(bias));
            self.encode_coefficients(out);
            self.encode_further(out);
        }))
    }

    fn encode_coefficients(&self, out: &mut Encoder) {
        let (outputs, coefficients) = (self.biases_as_held().len(), &self.coefficients);
        let all = outputs * self.support.len();
        let is_sparse = self.stream.is_some()
            || outputs > FEW_OUTPUTS && all > FEW_COEFFICIENTS.max(2 * coefficients.all().len());
        if out.section_since(SPARSE_SINCE, is_sparse) {
            for of_tree in coefficients.trees() {
                out.count(of_tree.len());
                for &(output, coefficient) in of_tree {
                    out.number(output);
                    out.real(coefficient);
                }
            }
        } else if !is_sparse {
            coefficients
                .dense(outputs)
                .into_iter()
                .for_each(|real| out.real(real));
        }
    }

    fn encode_further(&self, out: &mut Encoder) {
        out.further_options(&self.training, |name| name == "regression");
        if out.further_section(!self.calibration.is_empty()) {
            for sigmoid in &self.calibration {
                out.real(sigmoid.slope);
                out.real(sigmoid.offset);
            }
        }
        let fingerprint = self
            .kernel
            .vectors
            .as_ref()
            .and_then(|vectors| vectors.fingerprint());
        if out.further_section(fingerprint.is_some()) {
            out.number(fingerprint.unwrap_or_default());
        }
    }

    fn decode_further(mut self, input: &mut Decoder<'_>) -> Result<Self, Damage> {
        input.further_options(&mut self.training)?;
        self.training.regression = self.classes.is_empty() && !self.training.rank;
        if self.training.has_values() != self.classes.is_empty() {
            return Err(INCONSISTENT);
        }
        if input.further_section()? {
            for _ in &self.classes {
                self.calibration.push(Sigmoid {
                    slope: input.real()?,
                    offset: input.real()?,
                });
            }
        }
        if input.further_section()? {
            let vectors = self.kernel.vectors.as_ref().ok_or(INCONSISTENT)?;
            self.kernel.vectors = Some(vectors.held_to(Some(input.number()? as u64))?);
        }
        Ok(self)
    }

    pub(crate) fn decode(name: impl Display, bytes: &[u8]) -> Result<Self> {
        MODEL_FILE.open(name, bytes, |input| {
            let reals = |input: &mut Decoder<'_>, count: usize| {
                (0..count)
                    .map(|_| input.real())
                    .collect::<Result<Vec<_>, _>>()
            };
            let mut kernel = decode_kernel(input)?;
            if input.flag()? {
                let arena = Corpus::decode(input)?.arena;
                kernel.weights = Some(Weights::learned(arena.clone(), reals(input, arena.len())?));
            }
            let has_terms = !kernel.terms.is_empty();
            if kernel.weights.as_ref().is_some_and(Weights::is_idf)
                || has_terms && kernel.learns_weights()
            {
                kernel = kernel.fit(&Corpus::decode(input)?)?;
            }
            let (is_regression, converged) = (input.flag()?, input.flag()?);
            let classes = (0..input.count()?)
                .map(|_| input.text().map(String::from))
                .collect::<Result<Vec<_>, _>>()?;
            let support = Corpus::decode(input)?;
            let suited = kernel.suited_to(&support)?;
            if !has_terms {
                suited.method()?;
            }
            if is_regression != classes.is_empty()
                || !has_terms && kernel.unordered != support.is_unordered()
            {
                return Err(INCONSISTENT);
            }
            let outputs = classes.len().max(1);
            let stream = match input.section_since(STREAM_SINCE)? {
                true => Some(Stream {
                    seen: input.below(usize::MAX / 2)? as u64,
                    errors: input.real()?,
                    biases: reals(input, 2 * outputs)?,
                }),
                false => None,
            };
            let (biases, held) = match &stream {
                Some(stream) => (stream.means(&stream.biases).collect(), 2 * outputs),
                None => (reals(input, outputs)?, outputs),
            };
            let coefficients = decode_coefficients(input, support.len(), held)?;
            let model = Self {
                kernel,
                training: Training::default(),
                calibration: Vec::new(),
                classes,
                support,
                coefficients,
                stream,
                dense_coefficients: OnceLock::new(),
                biases,
                converged,
                noticed: TrainingNotices::default(),
                scorer: OnceLock::new(),
            };
            model.decode_further(input)
        })
    }
}

fn decode_coefficients(
    input: &mut Decoder<'_>,
    trees: usize,
    outputs: usize,
) -> Result<Coefficients, Damage> {
    let is_sparse = input.section_since(SPARSE_SINCE)?;
    let (mut coefficients, mut of_tree) = (Coefficients::default(), Vec::new());
    for _ in 0..trees {
        let count = if is_sparse {
            input.below(outputs + 1)?
        } else {
            outputs
        };
        for place in 0..count {
            let output = if is_sparse {
                input.below(outputs)?
            } else {
                place
            };
            of_tree.push((output, input.real()?));
        }
        if !of_tree.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(INCONSISTENT);
        }
        coefficients.push(of_tree.drain(..));
    }
    Ok(coefficients)
}

/// The options that have a place of their own, from version 1 on.
const PLACED_OPTIONS: [&str; 9] = [
    "kernel",
    "decay_by",
    "decay",
    "leaf_weight",
    "mu",
    "max_children",
    "max_pairs",
    "unordered",
    "normalize",
];

pub(super) fn encode_kernel(kernel: &Kernel, out: &mut Encoder) {
    out.text(kernel.kind.name());
    out.optional_text(kernel.decay_by.map(|by| by.name()));
    for real in [kernel.decay, kernel.leaf_weight, kernel.mu] {
        out.optional_real(real);
    }
    for number in [
        kernel.max_children.map(|most| most as u64),
        kernel.max_pairs,
    ] {
        out.number(number.map_or(0, |number| u128::from(number) + 1));
    }
    out.number(kernel.unordered);
    out.number(kernel.normalize);
    // Discriminance is stored as its weights, and an idf by name, with its trees.
    let is_idf = kernel.weights.as_ref().is_some_and(Weights::is_idf);
    out.further_options(kernel, |name| {
        PLACED_OPTIONS.contains(&name) || name == "weights" && !is_idf
    });
}

pub(super) fn decode_kernel(input: &mut Decoder<'_>) -> Result<Kernel, Damage> {
    let mut kernel = Kernel::new(input.text()?.parse()?);
    kernel.decay_by = input.optional_text()?.map(str::parse).transpose()?;
    for real in [&mut kernel.decay, &mut kernel.leaf_weight, &mut kernel.mu] {
        *real = input.optional_real()?;
    }
    kernel.max_children = input.number()?.checked_sub(1).map(|most| most as usize);
    kernel.max_pairs = input.number()?.checked_sub(1).map(|most| most as u64);
    (kernel.unordered, kernel.normalize) = (input.flag()?, input.flag()?);
    input.further_options(&mut kernel)?;
    Ok(kernel)
}
