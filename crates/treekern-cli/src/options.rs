//! The groups of flags that commands share.

use clap::Args;
use treekern::{Corpus, Kernel, ReadOptions, Result, Views, Weights};

use crate::flags::Flags;

#[derive(Args)]
#[command(next_help_heading = "Kernel")]
pub struct KernelArgs {
    #[command(flatten)]
    flags: Flags<Kernel>,
}

impl KernelArgs {
    pub fn are_given(&self) -> bool {
        self.flags.are_given
    }

    pub fn kernel(&self) -> Result<Kernel> {
        let kernel = self.flags.options.clone();
        kernel.validate().map(|()| kernel)
    }

    pub fn normalized_kernel(&self) -> Result<Kernel> {
        let mut kernel = self.kernel()?;
        kernel.normalize = true;
        Ok(kernel)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Kernel")]
pub struct WeightsArgs {
    /// subtree: learn each subtree's weight from the classes of the training trees
    #[arg(long, value_name = "KIND", value_parser = ["discriminance"])]
    pub weights: Option<String>,
}

impl WeightsArgs {
    pub fn learn(&self, kernel: &mut Kernel, training: &Corpus) -> Result<()> {
        if self.weights.is_some() {
            kernel.weights = Some(Weights::from_fn(|_| 1.0));
            kernel.validate()?;
            let training = if kernel.unordered {
                &training.to_unordered()?
            } else {
                training
            };
            kernel.weights = Some(Weights::discriminance(training)?);
        }
        Ok(())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct ReadArgs {
    #[command(flatten)]
    reading: Flags<ReadOptions>,
    #[command(flatten)]
    views: Flags<Views>,
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = self.reading.options.clone();
        options.views = self.views.options.clone();
        options
    }
}
