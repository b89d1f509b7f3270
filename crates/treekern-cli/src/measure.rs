//! The flags that say how alike two trees are: by a kernel, or by their edit distance.

use clap::Args;
use clap::builder::ArgPredicate;
use treekern::{EditDistance, Error, Input, Kernel, Measure, Result};

use crate::flags::{Flags, WithChoices, flag_name};
use crate::options::KernelArgs;

const EDIT: &str = "edit";

#[derive(Args)]
#[command(next_help_heading = "Edit distance")]
pub struct EditArgs {
    #[command(flatten)]
    flags: Flags<EditDistance>,
}

impl EditArgs {
    pub fn distance(&self) -> Result<EditDistance> {
        self.flags.options.validate().map(|()| self.flags.options)
    }

    /// Refuses these flags where a kernel is used.
    pub fn require_none(&self) -> Result<()> {
        match self.flags.given.first().map(|(option, _)| option.name) {
            Some(name) => Err(Error::Invalid(format!(
                "--{} needs --measure edit",
                flag_name(name, None)
            ))),
            None => Ok(()),
        }
    }
}

#[derive(Clone, Copy)]
enum Ranking {
    Kernel(Measure),
    Edit,
}

fn parse_ranking(name: &str) -> Result<Ranking> {
    match name.eq_ignore_ascii_case(EDIT) {
        true => Ok(Ranking::Edit),
        false => name
            .parse()
            .map(Ranking::Kernel)
            .map_err(|error| Error::Invalid(format!("{error}, {EDIT}"))),
    }
}

#[derive(Args)]
pub struct MeasureArgs {
    /// Divide the kernel by the two trees' mean size, or by the smaller's; containment needs
    /// --counts presence. With edit, use the edit distance and no kernel
    #[arg(long, value_name = "NAME", default_value = Measure::default().name())]
    #[arg(default_value_if("within", ArgPredicate::IsPresent, EDIT))]
    #[arg(value_parser = WithChoices {
        parse: parse_ranking,
        choices: Measure::ALL.iter().map(|measure| measure.name()).chain([EDIT]).collect(),
    })]
    measure: Ranking,
    /// The greatest edit distance of two near trees; it implies --measure edit
    #[arg(
        long,
        value_name = "K",
        conflicts_with = "min",
        allow_negative_numbers = true
    )]
    pub within: Option<f64>,
}

impl MeasureArgs {
    /// The measure of a kernel, or else the edit distance. The flags of the other are refused.
    pub fn chosen(
        &self,
        kernel: &KernelArgs,
        edit: &EditArgs,
    ) -> Result<(Option<Measure>, Option<EditDistance>)> {
        match self.measure {
            Ranking::Kernel(_) if self.within.is_some() => {
                Err(Error::Invalid("--within needs --measure edit".into()))
            }
            Ranking::Kernel(measure) => edit.require_none().map(|()| (Some(measure), None)),
            Ranking::Edit => {
                kernel.require_none_beside_edits(&[])?;
                Ok((None, Some(edit.distance()?)))
            }
        }
    }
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

/// What makes two trees near-duplicates.
pub struct Nearness {
    /// For the edit distance, the default kernel, by which plain trees are read.
    pub kernel: Kernel,
    pub threshold: Threshold,
}

#[derive(Clone, Copy)]
pub enum Threshold {
    Score(Measure, f64),
    Distance(EditDistance, f64),
}

impl ThresholdArgs {
    /// With no flags for a kernel, it is that of the first of `inputs` that is a stored index.
    pub fn nearness<'a>(
        &self,
        kernel: &KernelArgs,
        edit: &EditArgs,
        inputs: impl IntoIterator<Item = Input<'a>>,
    ) -> Result<Nearness> {
        let (measure, distance) = self.ranking.chosen(kernel, edit)?;
        match (distance, self.ranking.within) {
            (None, _) => Ok(Nearness {
                kernel: kernel.normalized_or_stored(inputs)?,
                threshold: Threshold::Score(measure.unwrap_or_default(), self.min),
            }),
            (Some(distance), Some(within)) => Ok(Nearness {
                kernel: Kernel::default(),
                threshold: Threshold::Distance(distance, within),
            }),
            (Some(_), None) => Err(Error::Invalid(
                "--measure edit needs --within K, the greatest distance of two near-duplicates, and takes no --min".into(),
            )),
        }
    }
}
