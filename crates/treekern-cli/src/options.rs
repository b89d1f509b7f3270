//! The groups of flags that commands share.

use std::io::IsTerminal;

use clap::Args;
use treekern::internal::has_option;
use treekern::{Error, Input, Kernel, KernelKind, ReadOptions, Result, Views};

use crate::flags::{Flags, flag_name};
use crate::grid::Candidate;

#[derive(Args)]
#[command(next_help_heading = "Kernel")]
pub struct KernelArgs<const GRID: bool = false> {
    #[command(flatten)]
    flags: Flags<Kernel, false, GRID>,
}

impl<const GRID: bool> KernelArgs<GRID> {
    /// One for each combination of the flags' values. An option applies to the kernels that have it,
    /// and is refused if none has. The candidates share their word vectors.
    pub fn candidates(&self, normalize: bool) -> Result<Vec<Candidate<Kernel>>> {
        let kinds = || self.flags.candidates.iter().map(|own| own.options.kind);
        let applies = |kernel: &Kernel, name: &str| {
            has_option(kernel.kind, name) || !kinds().any(|kind| has_option(kind, name))
        };
        let mut candidates = Candidate::all(&self.flags.given, applies)?;
        for Candidate {
            options: kernel, ..
        } in &mut candidates
        {
            kernel.normalize = normalize;
            if kernel.vectors.is_some() {
                kernel.vectors.clone_from(&self.flags.options.vectors);
            }
            kernel.validate()?;
        }
        Ok(candidates)
    }

    pub fn are_given(&self) -> bool {
        !self.flags.given.is_empty()
    }

    /// Gives `kernel` the kind that suits documents, unless the flags name one.
    pub fn default_to_paths(&self, kernel: &mut Kernel) {
        if self
            .flags
            .given
            .iter()
            .all(|(option, _)| option.name != "kernel")
        {
            kernel.kind = KernelKind::Subpath;
        }
    }

    /// Refuses the flags of a kernel, but for those that are `allowed`.
    pub fn require_none_beside_edits(&self, allowed: &[&str]) -> Result<()> {
        let mut names = self.flags.given.iter().map(|(option, _)| option.name);
        match names.find(|name| !allowed.contains(name)) {
            Some(name) => Err(refused_beside_edits(&flag_name(name, None))),
            None => Ok(()),
        }
    }

    pub fn kernel(&self) -> Result<Kernel> {
        let kernel = self.flags.options.clone();
        kernel.validate().map(|()| kernel)
    }

    /// The normalized kernel of the flags. With no flags, it is that of the first of `inputs` that
    /// is a stored index.
    pub fn normalized_or_stored<'a>(
        &self,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Kernel> {
        for input in inputs.into_iter().filter(|_| !self.are_given()) {
            if let Some(kernel) = input.stored_kernel()? {
                return Ok(kernel.settled());
            }
        }
        let mut kernel = self.kernel()?;
        kernel.normalize = true;
        Ok(kernel)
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
    pub fn names_language(&self) -> bool {
        self.reading.options.language.is_some()
    }

    /// Whether plain output shows ids. Programs that read it get more columns only if they ask.
    pub fn shows_ids(&self) -> bool {
        self.reading.options.id_column.is_some() || std::io::stdout().is_terminal()
    }

    pub fn options(&self) -> ReadOptions {
        let mut options = self.reading.options.clone();
        options.views = self.views.options.clone();
        options
    }
}

pub fn refused_beside_edits(flag: &str) -> Error {
    Error::Invalid(format!(
        "--{flag} does not apply to --measure edit; leave it out"
    ))
}

/// How many results a `--top` asks for, where 0 is all.
pub fn all_if_zero(top: usize) -> usize {
    if top == 0 { usize::MAX } else { top }
}
