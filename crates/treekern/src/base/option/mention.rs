//! Options in errors and notices.
//!
//! A message is given a [`Mention`], and the front end's [`Spelling`] words it. That happens when
//! the message is made, because errors and some notices hold a plain `String`. Nothing is
//! replaced afterwards, so a user's own text is never respelled.

use std::fmt;
use std::sync::{PoisonError, RwLock};

use super::setting::Setting;

/// An option that a message names, perhaps with a value to give it.
#[derive(Clone, Debug)]
pub struct Mention {
    /// In lower case, with underscores.
    pub name: &'static str,
    /// The value, if the message suggests one.
    pub value: Option<Setting>,
}

/// How a front end writes an option.
pub type Spelling = fn(&Mention) -> String;

static SPELLING: RwLock<Spelling> = RwLock::new(Mention::as_flag);

/// Makes all later messages of this process use `spelling`, and returns the one before.
pub fn spell_options_with(spelling: Spelling) -> Spelling {
    let mut current = SPELLING.write().unwrap_or_else(PoisonError::into_inner);
    std::mem::replace(&mut current, spelling)
}

/// The option `name`, for use in a message.
pub(crate) fn option(name: &'static str) -> Mention {
    Mention { name, value: None }
}

impl Mention {
    pub(crate) fn set_to(self, value: impl fmt::Display) -> Self {
        self.with(Setting::Text(value.to_string()))
    }

    pub(crate) fn with(self, value: Setting) -> Self {
        Self {
            value: Some(value),
            ..self
        }
    }

    /// As a command line has it. Rust programs get this spelling too.
    pub fn as_flag(&self) -> String {
        let dashes = if self.name.len() == 1 { "-" } else { "--" };
        // A flag gives one item of a list, and is repeated.
        let name = if self.name == "terms" {
            "term".into()
        } else {
            self.name.replace('_', "-")
        };
        match &self.value {
            None | Some(Setting::Truth(true)) => format!("{dashes}{name}"),
            Some(Setting::Truth(false)) => format!("{dashes}no-{name}"),
            Some(value) => format!("{dashes}{name} {value}"),
        }
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spelling = *SPELLING.read().unwrap_or_else(PoisonError::into_inner);
        f.write_str(&spelling(self))
    }
}
