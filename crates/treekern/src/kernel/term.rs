//! Parses and prints a `--term`, such as `answer partial mu=0.4`.

use std::fmt;
use std::str::FromStr;

use crate::base::option::{ListItem, named_enum};
use crate::{Error, Result};

named_enum! {
    /// How the terms of a kernel are joined.
    #[derive(Default)]
    pub enum Combine as "way to combine" {
        /// They are added.
        #[default]
        Sum = "sum",
        /// They are multiplied.
        Product = "product",
    }
}

/// A kernel on a part of a [`Record`](crate::Record): `PART KERNEL option=value …`.
///
/// `docs/records.md` has the forms and the options, which [`Kernel::validate`](crate::Kernel::validate) checks.
///
/// ```
/// let mut kernel = treekern::Kernel::default();
/// kernel.terms = vec!["sum(a,b) partial mu=0.5".parse()?, "overlap rbf weight=2".parse()?];
/// assert_eq!(kernel.parts(), ["a", "b", "overlap"]);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub(crate) pairing: Pairing,
    pub(crate) parts: Vec<String>,
    pub(super) kernel: String,
    /// Names have underscores.
    pub(super) options: Vec<(String, String)>,
}

/// How the kernels between the parts of two examples make one value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pairing {
    /// Of each part with each. This is also a term on one part.
    Sum,
    Product,
    Preference,
}

const PAIRINGS: [(&str, Pairing); 3] = [
    ("sum", Pairing::Sum),
    ("product", Pairing::Product),
    ("preference", Pairing::Preference),
];

impl Pairing {
    /// `k(i, j)` is the kernel between part `i` of one example and part `j` of the other.
    #[inline(always)]
    pub(crate) fn value(self, parts: usize, k: impl Fn(usize, usize) -> f64) -> f64 {
        match self {
            Self::Sum => (0..parts)
                .map(|i| (0..parts).map(|j| k(i, j)).sum::<f64>())
                .sum(),
            Self::Product => k(0, 0) * k(1, 1) + k(0, 1) * k(1, 0),
            Self::Preference => (k(0, 0) + k(1, 1)) - (k(0, 1) + k(1, 0)),
        }
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let refuse = |cause: &str| Error::Invalid(format!("in the term {text:?}, {cause}"));
        let trimmed = text.trim();
        let called = PAIRINGS.iter().find_map(|&(name, pairing)| {
            let (parts, rest) = trimmed
                .strip_prefix(name)?
                .strip_prefix('(')?
                .split_once(')')?;
            Some((
                pairing,
                Vec::from_iter(parts.split(',').map(str::trim)),
                rest,
            ))
        });
        let (pairing, parts, rest) = match called {
            Some((Pairing::Product | Pairing::Preference, parts, _)) if parts.len() != 2 => {
                return Err(refuse("product and preference take two parts"));
            }
            Some(called) => called,
            None => {
                let (part, rest) = trimmed
                    .split_once(char::is_whitespace)
                    .unwrap_or((trimmed, ""));
                (Pairing::Sum, vec![part], rest)
            }
        };
        if parts.iter().any(|part| {
            part.is_empty() || part.contains(['(', ',']) || part.contains(char::is_whitespace)
        }) {
            return Err(refuse(
                "a part is a name, sum(a,b), product(a,b) or preference(a,b)",
            ));
        }
        let mut words = rest.split_whitespace();
        let kernel = words.next().filter(|word| !word.contains('='));
        let kernel = kernel.ok_or_else(|| {
            refuse("a kernel must follow the part, as in \"question partial mu=0.4\"")
        })?;
        let option = |word: &str| {
            let (name, value) = word.split_once('=').unwrap_or((word, "true"));
            (name.replace('-', "_"), value.to_owned())
        };
        Ok(Self {
            pairing,
            parts: parts.into_iter().map(String::from).collect(),
            kernel: kernel.to_owned(),
            options: words.map(option).collect(),
        })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match PAIRINGS
            .iter()
            .find(|(_, pairing)| *pairing == self.pairing && self.parts.len() > 1)
        {
            Some((name, _)) => write!(f, "{name}({}) {}", self.parts.join(","), self.kernel)?,
            None => write!(f, "{} {}", self.parts[0], self.kernel)?,
        }
        self.options
            .iter()
            .try_for_each(|(name, value)| write!(f, " {}={value}", name.replace('_', "-")))
    }
}

impl ListItem for Term {
    fn spelled(&self) -> String {
        self.to_string()
    }

    fn parse(line: &str) -> Result<Self> {
        line.parse()
    }
}
