//! What scoring tells the user beside the scores.

use super::options::Metric;
use crate::Notice;
use crate::base::option::option;
use crate::base::printable::{counted, some_of};

/// Something about one pair that did not keep it from getting a score.
#[derive(Clone, Copy)]
pub(super) enum Remark {
    Fence,
    MarkdownTable,
    SeveralTables,
    IndentedReference,
    SyntaxErrorsInPrediction,
    SyntaxErrorsInReference,
    /// Its reader gave a warning.
    DoubtfulReference,
}

impl Remark {
    pub(super) const ALL: [Self; 7] = [
        Self::Fence,
        Self::MarkdownTable,
        Self::SeveralTables,
        Self::IndentedReference,
        Self::SyntaxErrorsInPrediction,
        Self::SyntaxErrorsInReference,
        Self::DoubtfulReference,
    ];
}

/// The remarks on one pair.
#[derive(Clone, Copy, Default)]
pub(super) struct Remarks(u8);

impl Remarks {
    pub(super) fn note(&mut self, remark: Remark, applies: bool) {
        self.0 |= u8::from(applies) << remark as u8;
    }

    pub(super) fn has(self, remark: Remark) -> bool {
        self.0 >> remark as u8 & 1 == 1
    }
}

/// How many rows there are of some kind, and what to call the first.
#[derive(Default)]
pub(super) struct Tally {
    pub count: usize,
    pub first: String,
}

impl Tally {
    pub(super) fn add(&mut self, name: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = name();
        }
        self.count += 1;
    }

    pub(super) fn if_any(self) -> Option<Self> {
        (self.count > 0).then_some(self)
    }
}

pub(super) enum ScoreNotice {
    ChosenMetric(Metric),
    JsonValues,
    /// In this input, the answers are taken from a column that the user did not name.
    ChosenColumn {
        input: String,
        column: String,
        option: &'static str,
    },
    WholeRecords {
        input: String,
        option: &'static str,
    },
    /// Only this one of the two inputs has ids.
    IdsOfOneSide(String),
    FewerPredictions {
        predictions: usize,
        references: usize,
    },
    /// Predictions that are too damaged to show their id.
    BrokenRecords(Tally),
    OtherFiles {
        input: String,
        files: Vec<String>,
    },
    ZeroBytes {
        input: String,
        line: u64,
    },
    BadReferences(Tally),
    TooLarge {
        names: Vec<String>,
        /// What the first of them needs.
        first_excess: String,
        mean_with_zeros: f64,
    },
    Remarked(Remark, Tally),
}

impl From<ScoreNotice> for Notice {
    fn from(notice: ScoreNotice) -> Self {
        match notice {
            ScoreNotice::ChosenMetric(metric) => {
                let references = match metric {
                    Metric::Teds | Metric::TedsS => "tables",
                    Metric::Nted => "JSON",
                    Metric::Edit => "read as trees",
                };
                Self::Assumed(format!(
                    "the references are {references}, so the metric is {metric}; {} chooses another",
                    option("metric")
                ))
            }
            ScoreNotice::JsonValues => Self::Assumed(format!(
                "the references are JSON documents, so their values count; {} compares only \
                 their structure",
                option("cell_format").set_to("documents")
            )),
            ScoreNotice::ChosenColumn {
                input,
                column,
                option: name,
            } => Self::Assumed(format!(
                "{input}: scoring the column {column:?}; {} names another",
                option(name)
            )),
            ScoreNotice::WholeRecords {
                input,
                option: name,
            } => Self::Assumed(format!(
                "{input}: scoring each record as a whole; {} names one of its keys",
                option(name)
            )),
            ScoreNotice::IdsOfOneSide(input) => Self::Assumed(format!(
                "only {input} has ids, so the two inputs are joined by their order"
            )),
            ScoreNotice::FewerPredictions {
                predictions,
                references,
            } => Self::Doubtful(format!(
                "there are {references} references and only {predictions} predictions, joined by \
                 their order, so the last {} 0; if an earlier prediction is missing, the scores \
                 after it are wrong",
                match references - predictions {
                    1 => "row scores".to_owned(),
                    missing => format!("{missing} rows score"),
                }
            )),
            ScoreNotice::BrokenRecords(Tally { count, first }) => Self::Doubtful(format!(
                "could not read the id of {}, whose references then count as having none; \
                 the first is {first}",
                counted(count, "broken prediction")
            )),
            ScoreNotice::OtherFiles { input, files } => {
                Self::Unused(format!("{input}: did not score {}", some_of(&files)))
            }
            ScoreNotice::ZeroBytes { input, line } => Self::Doubtful(format!(
                "{input}:{line}: the first zero byte is here; unless a model wrote it, the file is damaged"
            )),
            ScoreNotice::BadReferences(Tally { count, first }) => Self::InvalidTree(format!(
                "left out {} with a bad reference; the first is {first}",
                counted(count, "row")
            )),
            ScoreNotice::TooLarge {
                names,
                first_excess,
                mean_with_zeros,
            } => Self::LeftOut(format!(
                "no score for {} past a limit: {}. The mean leaves out such rows, and would be \
                 {mean_with_zeros:.4} with a 0 for each. In the first, {first_excess}",
                counted(names.len(), "row"),
                some_of(&names)
            )),
            ScoreNotice::Remarked(remark, tally) => remarked(remark, tally),
        }
    }
}

fn remarked(remark: Remark, Tally { count, first }: Tally) -> Notice {
    let of = |noun| counted(count, noun);
    let text = match remark {
        Remark::Fence => format!("removed the code fence of {}", of("prediction")),
        Remark::MarkdownTable => format!(
            "read a Markdown table in {}, which PubTabNet's program would score 0",
            of("row")
        ),
        Remark::SeveralTables => format!("scored only one of several tables in {}", of("row")),
        Remark::IndentedReference => format!(
            "TEDS counts the line breaks and indentation within the cells of {}",
            of("reference")
        ),
        Remark::SyntaxErrorsInPrediction => {
            format!("scored {} despite syntax errors", of("prediction"))
        }
        Remark::SyntaxErrorsInReference => {
            format!("read {} despite syntax errors", of("reference"))
        }
        Remark::DoubtfulReference => format!("{} may be misread", of("reference")),
    };
    let text = format!("{text}; the first is {first}");
    match remark {
        Remark::Fence => Notice::Unused(text),
        Remark::DoubtfulReference => Notice::Doubtful(text),
        _ => Notice::Assumed(text),
    }
}
