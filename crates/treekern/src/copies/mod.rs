//! Finding copied code.
//!
//! A *submission* is what is compared: a file, a function, or all that an author handed in at once.
//! An author may have several *attempts* at one piece of work, and a pair of authors gets the two
//! attempts that match best.
//!
//! | part | does |
//! |---|---|
//! | `intake/` | finds the authors in an export, and reads their files within a budget |
//! | `form`, `features`, `template` | turn code into what is compared, without what was handed out |
//! | `score/` | scores the pairs that could be listed, groups them, and says what scores are usual |
//! | `evidence/` | finds the lines that a pair shares, and the code that most authors have |
//! | `comparison`, `case`, `doubts`, `find` | put those together, with what the user should hear |

mod case;
mod comparison;
mod doubts;
mod evidence;
mod features;
mod find;
mod form;
mod intake;
mod options;
mod pair;
mod result;
mod score;
mod submission;
mod template;

pub use options::{CopyOptions, CopyOrder};
pub use pair::{CopiedPair, MatchedFiles, SharedLines};
pub use result::Copies;
pub use submission::{Author, LeftOutFile};
