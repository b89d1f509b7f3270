//! Flags with several values, among which `train --cv` chooses.

use treekern::Result;
use treekern::internal::{Declared, Kind, Mention, Options, Setting};

/// One combination of the values.
#[derive(Clone)]
pub struct Candidate<T> {
    pub options: T,
    /// The flags that have several values, with this combination's.
    pub flags: Vec<String>,
}

/// The options that the command line had, each with its values.
pub type Given<T> = Vec<(&'static Declared<T>, Vec<Setting>)>;

impl<T: Options> Candidate<T> {
    /// One at least, if each option has a value. An option is left unset where it does not `apply`,
    /// which is asked with the options before it and its name.
    pub fn all(given: &Given<T>, applies: impl Fn(&T, &str) -> bool) -> Result<Vec<Self>> {
        let candidate = |places: Vec<usize>| {
            let mut candidate = Self {
                options: T::default(),
                flags: Vec::new(),
            };
            for ((option, settings), place) in given.iter().zip(places) {
                if !applies(&candidate.options, option.name) {
                    // Its other values would give the same candidate again.
                    match place {
                        0 => continue,
                        _ => return Ok(None),
                    }
                }
                if settings.len() > 1 {
                    candidate.flags.extend(as_flags(option, &settings[place]));
                }
                (option.set)(&mut candidate.options, settings[place].clone())?;
            }
            Ok(Some(candidate))
        };
        let places = given.iter().map(|(_, all)| Vec::from_iter(0..all.len()));
        let candidates = combinations(places).into_iter().map(candidate);
        candidates.filter_map(Result::transpose).collect()
    }
}

fn as_flags<T>(option: &Declared<T>, setting: &Setting) -> Vec<String> {
    let flag = |value| {
        Mention {
            name: option.name,
            value: Some(value),
        }
        .as_flag()
    };
    match option.kind {
        Kind::List => setting
            .to_string()
            .lines()
            .map(|item| flag(Setting::Text(format!("'{item}'"))))
            .collect(),
        _ => vec![flag(setting.clone())],
    }
}

/// The values in `text`, which has commas between them. In a term, each `option=` may have several.
pub fn alternatives<T>(option: &Declared<T>, text: &str) -> Vec<String> {
    let of_word = |word: &str| match word.split_once('=') {
        Some((name, values)) => values
            .split(',')
            .map(|value| format!("{name}={value}"))
            .collect(),
        None => vec![word.to_owned()],
    };
    match option.kind {
        Kind::Real | Kind::Count | Kind::Choice(_) => text.split(',').map(String::from).collect(),
        Kind::List if option.name == "terms" => {
            let terms = combinations(text.split_whitespace().map(of_word)).into_iter();
            terms.map(|words| words.join(" ")).collect()
        }
        _ => vec![text.to_owned()],
    }
}

/// Every way to take one of each of `lists`.
pub fn combinations<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![Vec::new()], |beginnings, list| {
        let longer = beginnings.iter().flat_map(|beginning| {
            list.iter()
                .map(|item| [beginning, std::slice::from_ref(item)].concat())
        });
        longer.collect()
    })
}
