//! The options that commands share, so that each is spelled once.

use std::str::FromStr;

use clap::Args;
use treekern::{
    ClassFrom, Corpus, DecayBy, Format, Kernel, KernelKind, ReadOptions, Result, Shape, Weights,
};

/// Parses by the library's own names, and offers them for help and completion.
macro_rules! named {
    ($type:ty) => {
        named!($type, <$type>::ALL)
    };
    ($type:ty, $values:expr) => {
        $crate::options::Named::<$type>(
            $values.iter().map(|value| value.name()).collect(),
            std::marker::PhantomData,
        )
    };
}
pub(crate) use named;

#[derive(Clone)]
pub struct Named<T>(pub Vec<&'static str>, pub std::marker::PhantomData<T>);

impl<T: FromStr<Err = treekern::Error> + Clone + Send + Sync + 'static>
    clap::builder::TypedValueParser for Named<T>
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &std::ffi::OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, argument, value)
    }

    fn possible_values(
        &self,
    ) -> Option<Box<dyn Iterator<Item = clap::builder::PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|&name| name.into())))
    }
}

#[derive(Args, Default, PartialEq)]
#[command(next_help_heading = "Kernel")]
pub struct KernelArgs {
    /// What the kernel counts [default: subtree]
    #[arg(long, value_name = "NAME", value_parser = named!(KernelKind))]
    kernel: Option<KernelKind>,

    /// λ, which shrinks larger fragments [default: 1 for subtree, else 0.4]
    #[arg(long, value_name = "λ", allow_negative_numbers = true)]
    decay: Option<f64>,

    /// subtree: the power of λ [default: inner]
    #[arg(long, value_name = "MEASURE", value_parser = named!(DecayBy))]
    decay_by: Option<DecayBy>,

    /// subtree, subset, partial: the weight of matching leaves [default: 0 for subset, else 1]
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    leaf_weight: Option<f64>,

    /// partial: μ, which shrinks deeper fragments [default: 0.4]
    #[arg(long, value_name = "μ", allow_negative_numbers = true)]
    mu: Option<f64>,

    /// partial: the longest subsequence of children [default: no limit]
    #[arg(long, value_name = "N")]
    max_children: Option<usize>,

    /// subtree: ignore the order of siblings
    #[arg(long)]
    unordered: bool,

    /// Divide by sqrt(K(x,x)·K(y,y)); train, search and pairs do so anyway
    #[arg(long)]
    normalize: bool,

    /// subset, partial, elastic: refuse a tree with more pairs of subtrees to compare [default: 400000000]
    #[arg(long, value_name = "N")]
    max_pairs: Option<u64>,
}

impl KernelArgs {
    pub fn kernel(&self) -> Result<Kernel> {
        let mut kernel = Kernel::new(self.kernel.unwrap_or_default());
        kernel.decay = self.decay;
        kernel.decay_by = self.decay_by;
        kernel.leaf_weight = self.leaf_weight;
        kernel.mu = self.mu;
        kernel.max_children = self.max_children;
        kernel.unordered = self.unordered;
        kernel.normalize = self.normalize;
        kernel.max_pairs = self.max_pairs;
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
            let training = if kernel.unordered { &training.to_unordered()? } else { training };
            kernel.weights = Some(Weights::discriminance(training)?);
        }
        Ok(())
    }
}

#[derive(Args)]
pub struct ReadArgs {
    /// The format of the input [default: detected]
    #[arg(long, value_name = "NAME", value_parser = named!(Format), help_heading = "Input")]
    format: Option<Format>,

    /// The character encoding, such as latin2 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    encoding: Option<String>,

    /// Leave out trees that cannot be read, and say which
    #[arg(long, help_heading = "Input")]
    skip_invalid: bool,

    /// Take each tree's class from the name of its file or sub-folder
    #[arg(long, value_name = "NAME", value_parser = named!(ClassFrom), help_heading = "Input")]
    class_from: Option<ClassFrom>,

    /// SVM-light-TK, KeLP: which of a line's trees, by name or number from 1
    #[arg(long, value_name = "NAME|N", help_heading = "Input")]
    view: Option<String>,

    /// CoNLL-U: the shape of the tree [default: grct]
    #[arg(long, value_parser = named!(Shape), help_heading = "Input")]
    shape: Option<Shape>,

    /// CoNLL-U: use the form, not the lemma
    #[arg(long, help_heading = "Input")]
    form: bool,

    /// CoNLL-U: use the XPOS, not the UPOS
    #[arg(long, help_heading = "Input")]
    xpos: bool,

    /// XML: read each attribute as a child @name(value)
    #[arg(long, help_heading = "Input")]
    xml_attributes: bool,

    /// XML: read each run of text as a leaf
    #[arg(long, help_heading = "Input")]
    xml_text: bool,

    /// Tables: the separator, or `tab` [default: detected]
    #[arg(long, value_name = "CHAR", value_parser = separator, help_heading = "Input")]
    separator: Option<char>,

    /// Tables: a row names the columns [default: detected]
    #[arg(long, conflicts_with = "no_header", help_heading = "Input")]
    header: bool,

    /// Tables: every row is data
    #[arg(long, help_heading = "Input")]
    no_header: bool,

    /// Tables: the column of trees, by name or number from 1
    #[arg(long, value_name = "NAME|N", help_heading = "Input")]
    tree_column: Option<String>,

    /// Tables: the column of classes, by name or number from 1
    #[arg(long, value_name = "NAME|N", help_heading = "Input")]
    class_column: Option<String>,

    /// Remove traces, and cut function tags: NP-SBJ-1 becomes NP
    #[arg(long, help_heading = "Views")]
    strip_tags: bool,

    /// Remove the leaves
    #[arg(long, help_heading = "Views")]
    drop_words: bool,

    /// Lower-case the leaves
    #[arg(long, help_heading = "Views")]
    lowercase: bool,

    /// Make all labels equal, so that only the shape counts
    #[arg(long, help_heading = "Views")]
    ignore_labels: bool,
}

fn separator(text: &str) -> Result<char, &'static str> {
    if matches!(text, "tab" | "\\t") {
        Ok('\t')
    } else {
        text.parse().map_err(|_| "give one character, or `tab`")
    }
}

impl ReadArgs {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.format = self.format;
        options.encoding = self.encoding.clone();
        options.skip_invalid = self.skip_invalid;
        options.class_from = self.class_from;
        options.separator = self.separator;
        options.header = (self.header || self.no_header).then_some(self.header);
        options.tree_column = self.tree_column.clone();
        options.class_column = self.class_column.clone();
        let views = &mut options.views;
        views.view = self.view.clone();
        views.shape = self.shape;
        views.form = self.form;
        views.xpos = self.xpos;
        views.xml_attributes = self.xml_attributes;
        views.xml_text = self.xml_text;
        views.strip_tags = self.strip_tags;
        views.drop_words = self.drop_words;
        views.lowercase = self.lowercase;
        views.ignore_labels = self.ignore_labels;
        options
    }
}
