//! Support vector machines and online learning, built on kernel rows and weighted automata.
//!
//! | part | holds |
//! |---|---|
//! | `training`, `train`, `online` | the options of training, and the two ways to make a model |
//! | `steps`, `stream` | the rule of online learning, and its average |
//! | `model`, `coefficients`, `predictions`, `brief`, `heaviest` | a model, and what it answers |
//! | `scorer`, `feature_weights` | a model in the form that scores fastest |
//! | `folds`, `calibration` | scores of held-out examples, and probabilities made of them |
//! | `notices` | the notices of training and predicting |
//! | `solver/` | the optimization that finds a model's coefficients |
//! | `evaluation/` | how good a model is, and which settings are best |

mod brief;
mod calibration;
mod coefficients;
mod evaluation;
mod feature_weights;
mod folds;
mod heaviest;
mod model;
mod notices;
mod online;
mod predictions;
mod scorer;
mod solver;
mod steps;
mod stream;
mod train;
mod training;

pub(crate) use calibration::Sigmoid;
pub(crate) use coefficients::{Coefficients, FEW_OUTPUTS};
pub use evaluation::{CrossValidation, RankingScores, Rating, Trial};
pub use model::Model;
pub(crate) use notices::TrainingNotices;
pub use predictions::Predictions;
pub(crate) use stream::Stream;
pub use training::Training;
