//! The macro that declares a struct of options, and the table of names, kinds and help that it
//! makes.

use super::setting::{Kind, Setting};
use crate::Result;

/// One option of the struct `T`.
#[derive(Debug)]
pub struct Declared<T> {
    /// In lower case, with underscores.
    pub name: &'static str,
    /// The field's doc comment.
    pub help: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// What help calls its value.
    pub value_name: &'static str,
    /// What applies while it is unset, in words.
    pub default: Option<&'static str>,
    /// Where it applies.
    pub scope: Scope,
    /// Its value, or `None` if it is unset.
    pub get: fn(&T) -> Option<Setting>,
    /// Sets it, or says why the value does not suit.
    pub set: fn(&mut T, Setting) -> Result<()>,
}

/// Where an option applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// Wherever its struct is used.
    General,
    /// It edits trees, so it can be applied to trees that were read without it.
    Edit,
    /// It says how the format of this name becomes trees, which only the file can do again.
    Format(&'static str),
}

impl<T> Declared<T> {
    pub(crate) const fn name(self, name: &'static str) -> Self {
        Self { name, ..self }
    }

    pub(crate) const fn value_name(self, value_name: &'static str) -> Self {
        Self { value_name, ..self }
    }

    pub(crate) const fn default(self, words: &'static str) -> Self {
        Self {
            default: Some(words),
            ..self
        }
    }

    pub(crate) const fn scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }
}

/// A struct with declared options.
pub trait Options: Default + 'static {
    /// In the order of the fields.
    const DECLARED: &[Declared<Self>];

    /// The option `name`.
    fn declared(name: &str) -> Option<&'static Declared<Self>> {
        Self::DECLARED.iter().find(|option| option.name == name)
    }

    /// The options that are not as in the default, with their values.
    fn changed(&self) -> impl Iterator<Item = (&'static Declared<Self>, Setting)> {
        let default = Self::default();
        Self::DECLARED.iter().filter_map(move |option| {
            let setting = (option.get)(self)?;
            ((option.get)(&default).as_ref() != Some(&setting)).then_some((option, setting))
        })
    }
}

/// Declares a struct and its [`Options`]. After `=>` come the methods of [`Declared`] that say
/// more of an option. The fields under `also` are not options.
macro_rules! declare_options {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {
            $(
                $(#[doc = $help:literal])+
                pub $field:ident: $type:ty $(=> $($method:ident($argument:expr)).+)?,
            )+
        }
        $(also { $($others:tt)* })?
    ) => {
        $(#[$meta])*
        pub struct $name {
            $($(#[doc = $help])+ pub $field: $type,)+
            $($($others)*)?
        }

        impl $crate::base::option::Options for $name {
            const DECLARED: &[$crate::base::option::Declared<Self>] = &[$(
                $crate::base::option::Declared::<Self> {
                    name: stringify!($field),
                    help: concat!($($help),+).trim_ascii(),
                    kind: <$type as $crate::base::option::OptionType>::KIND,
                    value_name: "NAME",
                    default: None,
                    scope: $crate::base::option::Scope::General,
                    get: |options| $crate::base::option::OptionType::to_setting(&options.$field),
                    set: |options, setting| {
                        options.$field = $crate::base::option::OptionType::from_setting(setting)?;
                        Ok(())
                    },
                }
                $($(.$method($argument))+)?
            ),+];
        }
    };
}

pub(crate) use declare_options;
