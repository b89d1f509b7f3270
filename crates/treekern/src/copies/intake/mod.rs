//! From paths to submissions, with an account of every file.
//!
//! | part | does |
//! |---|---|
//! | `selection` | lists the files, and says which are not to be read |
//! | `upload`, `authors` | say whose each file is |
//! | `platforms`, `gradescope` | recognize the exports of course platforms |
//! | `roster`, `mentions` | read a class list, and find its authors in paths |
//! | `listed`, `alone` | say what the layout of an input means where no author is known |
//! | `parsing` | parses the files, each submission within its budget |
//! | `assembly` | makes submissions of the files |
//! | `read` | puts those together |

mod alone;
mod assembly;
mod authors;
mod gradescope;
mod listed;
mod mentions;
mod parsing;
mod platforms;
mod read;
mod roster;
mod selection;
mod upload;

pub(super) use assembly::Intake;
pub(super) use read::{read_submissions, read_template};
