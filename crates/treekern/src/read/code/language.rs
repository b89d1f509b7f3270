//! Languages by name and by ending.

use treekern_code::Language;

use crate::base::option::{Kind, OptionType, Setting};
use crate::{Error, Result};

pub(super) const NOTEBOOK_ENDING: &str = "ipynb";

/// The languages whose files have `ending`, the likelier first.
pub(super) fn languages_of(ending: &str) -> impl Iterator<Item = Language> {
    Language::ALL
        .iter()
        .copied()
        .filter(move |language| language.endings().contains(&ending))
}

pub(crate) fn is_source_ending(ending: &str) -> bool {
    ending == NOTEBOOK_ENDING || languages_of(ending).next().is_some()
}

pub(crate) fn language_names() -> Vec<&'static str> {
    Language::ALL
        .iter()
        .map(|language| language.name())
        .collect()
}

pub(super) fn language_named(name: &str) -> Result<Language, String> {
    Language::named(name).ok_or_else(|| {
        format!(
            "unknown language {name:?}; choose from {}",
            language_names().join(", ")
        )
    })
}

impl OptionType for Language {
    const KIND: Kind = Kind::Choice(language_names);

    fn to_setting(&self) -> Option<Setting> {
        Some(Setting::Text(self.name().to_owned()))
    }

    fn from_setting(setting: Setting) -> Result<Self> {
        language_named(&setting.to_string()).map_err(Error::Invalid)
    }
}
