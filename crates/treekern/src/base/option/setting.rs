//! The value of an option, whatever its type.

use std::fmt;

use crate::{Error, Result};

/// What an option takes.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// On or off, and off unless asked for.
    Switch,
    /// Yes, no, or not said.
    YesOrNo,
    /// A whole number from 0.
    Count,
    /// Any number.
    Real,
    /// Any text.
    Text,
    /// Several texts, held as the lines of one.
    List,
    /// One of the names that the function lists, or an alias.
    Choice(fn() -> Vec<&'static str>),
}

/// An option's value.
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    /// For [`Kind::Switch`] and [`Kind::YesOrNo`].
    Truth(bool),
    /// For [`Kind::Count`].
    Count(u64),
    /// For [`Kind::Real`].
    Real(f64),
    /// For the other kinds.
    Text(String),
}

impl Kind {
    /// `text` as a setting of this kind.
    pub fn parse(self, text: &str) -> Result<Setting> {
        let (setting, expected) = match self {
            Self::Switch | Self::YesOrNo => {
                (text.parse().ok().map(Setting::Truth), "true or false")
            }
            Self::Count => (
                text.parse().ok().map(Setting::Count),
                "a whole number, 0 or above",
            ),
            Self::Real => (text.parse().ok().map(Setting::Real), "a number"),
            Self::Text | Self::List | Self::Choice(_) => return Ok(Setting::Text(text.to_owned())),
        };
        setting.ok_or_else(|| Error::Invalid(format!("expected {expected}")))
    }
}

/// [`Kind::parse`] reads this back exactly.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truth(truth) => truth.fmt(f),
            Self::Count(count) => count.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

/// The type of a field that is an option.
pub(crate) trait OptionType: Sized {
    const KIND: Kind;

    /// `None` if the option is unset.
    fn to_setting(&self) -> Option<Setting>;

    fn from_setting(setting: Setting) -> Result<Self>;
}

impl<T: OptionType> OptionType for Option<T> {
    const KIND: Kind = match T::KIND {
        Kind::Switch => Kind::YesOrNo,
        kind => kind,
    };

    fn to_setting(&self) -> Option<Setting> {
        self.as_ref()?.to_setting()
    }

    fn from_setting(setting: Setting) -> Result<Self> {
        T::from_setting(setting).map(Some)
    }
}

/// An item of an option that takes a list. Its text is one line.
pub(crate) trait ListItem: Sized {
    fn spelled(&self) -> String;

    fn parse(line: &str) -> Result<Self>;
}

impl<T: ListItem> OptionType for Vec<T> {
    const KIND: Kind = Kind::List;

    fn to_setting(&self) -> Option<Setting> {
        let lines = Vec::from_iter(self.iter().map(T::spelled));
        (!lines.is_empty()).then(|| Setting::Text(lines.join("\n")))
    }

    fn from_setting(setting: Setting) -> Result<Self> {
        setting.to_string().lines().map(T::parse).collect()
    }
}

/// A name with a number.
impl ListItem for (String, f64) {
    fn spelled(&self) -> String {
        format!("{}={}", self.0, self.1)
    }

    fn parse(line: &str) -> Result<Self> {
        let pair = line
            .rsplit_once('=')
            .and_then(|(name, value)| Some((name.into(), value.parse().ok()?)));
        pair.ok_or_else(|| Error::Invalid(format!("expected NAME=NUMBER, and found {line:?}")))
    }
}

macro_rules! plain_option_types {
    ($($type:ty: $kind:ident as $variant:ident,)+) => {$(
        impl OptionType for $type {
            const KIND: Kind = Kind::$kind;

            fn to_setting(&self) -> Option<Setting> {
                self.to_owned().try_into().ok().map(Setting::$variant)
            }

            fn from_setting(setting: Setting) -> Result<Self> {
                let value = match &setting {
                    Setting::$variant(value) => value.to_owned().try_into().ok(),
                    _ => None,
                };
                value.ok_or_else(|| Error::Invalid(format!("{setting} does not suit this option")))
            }
        }
    )+};
}

plain_option_types! {
    bool: Switch as Truth,
    u64: Count as Count,
    usize: Count as Count,
    f64: Real as Real,
    String: Text as Text,
}

impl OptionType for char {
    const KIND: Kind = Kind::Text;

    fn to_setting(&self) -> Option<Setting> {
        Some(Setting::Text(self.to_string()))
    }

    fn from_setting(setting: Setting) -> Result<Self> {
        match setting.to_string().as_str() {
            "tab" | "\\t" => Ok('\t'),
            text => text
                .parse()
                .map_err(|_| Error::Invalid("give one character, or `tab`".into())),
        }
    }
}
