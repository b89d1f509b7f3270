//! Options as data. Each is declared once, with the struct that holds it, and a front end makes
//! its flags or keywords of those declarations.

mod declared;
mod mention;
mod named;
mod setting;

pub(crate) use declared::declare_options;
pub use declared::{Declared, Options, Scope};
pub(crate) use mention::option;
pub use mention::{Mention, Spelling, spell_options_with};
pub(crate) use named::{named_enum, registry, spelled_by_name};
pub use setting::{Kind, Setting};
pub(crate) use setting::{ListItem, OptionType};
