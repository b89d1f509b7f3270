//! Languages by name and by ending.

use treekern_code::Language;

use crate::base::option::{Kind, OptionType, Setting};
use crate::{Error, Result};

pub(crate) const NOTEBOOK_ENDING: &str = "ipynb";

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

/// Whether scripts in the language of `ending` often lie beside files of trees, to make or load them.
pub(crate) fn is_helper_ending(ending: &str) -> bool {
    use Language::{Bash, Kotlin, Php, R, Ruby, Scala, Sql, Swift};
    languages_of(ending).any(|language| {
        matches!(
            language,
            Bash | Kotlin | Php | R | Ruby | Scala | Sql | Swift
        )
    })
}

/// The language of a Jupyter kernel such as `python3`, `ir` or `C++17`.
pub(super) fn language_of_kernel(name: &str) -> Option<Language> {
    let name = name.to_lowercase();
    let name = name
        .trim_start_matches(".net-")
        .split([' ', '-', '_'])
        .next()?;
    Language::named(
        match name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.') {
            "ipython" | "pyspark" | "xpython" | "pypy" => "python",
            "ir" | "sparkr" => "r",
            "xcpp" | "cling" => "cpp",
            "spark" | "almond" => "scala",
            "node" | "nodejs" => "javascript",
            "deno" | "tslab" => "typescript",
            "gophernotes" => "go",
            "shell" | "shellscript" => "bash",
            other => other,
        },
    )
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
