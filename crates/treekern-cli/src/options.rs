//! The groups of flags that commands share.

use std::path::Path;

use clap::Args;
use treekern::{Kernel, Measure, ReadOptions, Result, StoredIndex, Views};

use crate::flags::{Flags, WithChoices};
use crate::grid::Candidate;

#[derive(Args)]
#[command(next_help_heading = "Kernel")]
pub struct KernelArgs<const GRID: bool = false> {
    #[command(flatten)]
    flags: Flags<Kernel, false, GRID>,
}

impl<const GRID: bool> KernelArgs<GRID> {
    /// One for each combination of the flags' values. They share their word vectors.
    pub fn candidates(&self, normalize: bool) -> Result<Vec<Candidate<Kernel>>> {
        let mut candidates = self.flags.candidates.clone();
        for Candidate {
            options: kernel, ..
        } in &mut candidates
        {
            kernel.normalize = normalize;
            kernel.vectors.clone_from(&self.flags.options.vectors);
            kernel.validate()?;
        }
        Ok(candidates)
    }
    pub fn are_given(&self) -> bool {
        self.flags.are_given
    }

    pub fn kernel(&self) -> Result<Kernel> {
        let kernel = self.flags.options.clone();
        kernel.validate().map(|()| kernel)
    }

    /// With no flags, the kernel of the stored `index`, if there is one.
    pub fn normalized_kernel_or(&self, index: Option<&Path>) -> Result<Kernel> {
        match index.filter(|_| !self.are_given()) {
            Some(index) => Ok(StoredIndex::open(index)?.kernel().clone()),
            None => self.normalized_kernel(),
        }
    }

    pub fn normalized_kernel(&self) -> Result<Kernel> {
        let mut kernel = self.kernel()?;
        kernel.normalize = true;
        Ok(kernel)
    }
}

#[derive(Args)]
pub struct MeasureArgs {
    /// Divide the kernel by the two trees' mean size, or by the smaller's; containment needs
    /// --counts presence
    #[arg(long, value_name = "NAME", default_value_t)]
    #[arg(value_parser = WithChoices {
        parse: <Measure as std::str::FromStr>::from_str,
        choices: Measure::ALL.iter().map(|measure| measure.name()).collect(),
    })]
    pub measure: Measure,
}

#[derive(Args)]
pub struct ThresholdArgs {
    /// The least normalized kernel of two near-duplicates
    #[arg(
        long,
        value_name = "SCORE",
        default_value_t = 0.8,
        allow_negative_numbers = true
    )]
    min: f64,
    #[command(flatten)]
    ranking: MeasureArgs,
}

impl ThresholdArgs {
    pub fn get(&self) -> (Measure, f64) {
        (self.ranking.measure, self.min)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct ReadArgs<const ONLY_CODE: bool = false> {
    #[command(flatten)]
    reading: Flags<ReadOptions, ONLY_CODE>,
    #[command(flatten)]
    views: Flags<Views, ONLY_CODE>,
}

pub type CodeArgs = ReadArgs<true>;

impl<const ONLY_CODE: bool> ReadArgs<ONLY_CODE> {
    /// Has the parts read that the terms of `kernel` name, and spares notices that do not concern it.
    pub fn suit(&mut self, kernel: &Kernel) {
        treekern::internal::suit_notices(&mut self.reading.options, kernel);
        if !kernel.terms.is_empty() {
            self.views.options.parts = Some(kernel.parts().join(","));
        }
    }

    pub fn take_every_tree(&mut self) {
        treekern::internal::take_every_tree(&mut self.reading.options);
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = self.reading.options.clone();
        options.views = self.views.options.clone();
        options
    }
}
