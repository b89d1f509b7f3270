//! Reads the user's table of authors, which gives each author's ids and the name to show.

use std::collections::HashMap;
use std::path::Path;

use super::upload::{Identity, words_of};
use crate::read::{cells_of_rows, decode_leniently, name_of};
use crate::{Error, Result};

/// Headings, without their spaces and underscores, of the columns that say who someone is.
const ID_HEADINGS: &[&str] = &[
    "author",
    "id",
    "studentid",
    "userid",
    "sid",
    "sisuserid",
    "sisloginid",
    "idnumber",
    "identifier",
    "login",
    "loginid",
    "username",
    "user",
    "githubusername",
    "githubid",
    "netid",
    "email",
    "emailaddress",
    "key",
];
/// Those of the columns that say where someone's work is.
const PATH_HEADINGS: &[&str] = &[
    "file",
    "filename",
    "folder",
    "directory",
    "path",
    "submission",
];
/// Those of the column with the name to show, the likeliest first.
const NAME_HEADINGS: &[&str] = &[
    "displayname",
    "fullname",
    "name",
    "studentname",
    "student",
    "author",
    "identifier",
];

pub(super) struct Roster {
    pub authors: Vec<Identity>,
    /// By the words of an id, path or name. `None` where two authors have the same.
    by_words: HashMap<Vec<String>, Option<Entry>>,
}

/// Whom some words stand for.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub author: usize,
    /// Whether the words are only a name, which someone else may have too.
    pub is_name: bool,
}

/// Which columns say what.
struct Columns {
    keys: Vec<usize>,
    /// The name, or the first and the last name.
    name: Vec<usize>,
    /// Rows that agree in these columns are one author's.
    identity: Vec<usize>,
}

impl Columns {
    /// `None` if `row` has no heading that is known.
    fn of_header(row: &[String]) -> Option<Self> {
        let headings = Vec::from_iter(row.iter().map(|cell| words_of(cell).concat()));
        let among = |known: &[&str]| {
            Vec::from_iter(
                known
                    .iter()
                    .filter_map(|known| headings.iter().position(|heading| heading == known)),
            )
        };
        let (ids, paths) = (among(ID_HEADINGS), among(PATH_HEADINGS));
        let mut name = among(&[
            "firstname",
            "givenname",
            "lastname",
            "surname",
            "familyname",
        ]);
        if name.is_empty() {
            name.extend(among(NAME_HEADINGS).first());
        }
        let mut keys = [&ids[..], &paths].concat();
        if keys.is_empty() && name.is_empty() {
            return None;
        }
        if keys.iter().all(|key| name.contains(key)) {
            keys.extend((0..row.len()).find(|column| !name.contains(column)));
        }
        let identity = match (&ids[..], &paths[..]) {
            ([], [_, ..]) if !name.is_empty() => name.clone(),
            ([], _) => [&keys[..], &name].concat(),
            (_, []) if !headings.iter().any(|heading| heading == "author") => keys.clone(),
            ([first, ..], _) => vec![*first],
        };
        Some(Self {
            keys,
            name,
            identity,
        })
    }
}

impl Roster {
    pub(super) fn read(path: &Path) -> Result<Self> {
        let name = name_of(path);
        let bytes = std::fs::read(path).map_err(|cause| Error::io(&name, cause))?;
        let (text, _) =
            decode_leniently(&bytes, None).map_err(|cause| Error::input(&name, cause))?;
        if text.contains('\0') {
            return Err(Error::input(
                name,
                "this is not a table of text; save the sheet as CSV",
            ));
        }
        let mut rows = cells_of_rows(&name, &text)?;
        // A title may stand above the header.
        let is_wide = |row: &Vec<String>| row.iter().filter(|cell| !cell.is_empty()).count() > 1;
        if let Some(header) = rows.iter().position(is_wide)
            && Columns::of_header(&rows[header]).is_some()
        {
            rows.drain(..header);
        }
        let columns = match rows.first().and_then(|first| Columns::of_header(first)) {
            Some(columns) => {
                rows.remove(0);
                columns
            }
            None => Columns {
                keys: vec![0],
                name: vec![1],
                identity: vec![0],
            },
        };
        let (mut roster, mut known) = (
            Self {
                authors: Vec::new(),
                by_words: HashMap::new(),
            },
            HashMap::new(),
        );
        for row in &rows {
            let cells = |columns: &[usize]| {
                Vec::from_iter(
                    columns
                        .iter()
                        .filter_map(|&column| row.get(column))
                        .filter(|cell| !cell.is_empty())
                        .cloned(),
                )
            };
            let (keys, name) = (cells(&columns.keys), cells(&columns.name).join(" "));
            let Some(name) = Some(&name).filter(|name| !name.is_empty()).or(keys.first()) else {
                continue;
            };
            let identity = Some(cells(&columns.identity)).filter(|cells| !cells.is_empty());
            let key = format!("roster {:?}", identity.as_ref().unwrap_or(&keys));
            let author = *known.entry(key.clone()).or_insert_with(|| {
                roster.authors.push(Identity {
                    key,
                    name: name.clone(),
                    aliases: Vec::new(),
                });
                roster.authors.len() - 1
            });
            let logins = keys.iter().filter_map(|key| Some(key.split_once('@')?.0));
            let ids = keys.iter().map(String::as_str).chain(logins);
            for word in ids.chain([name.as_str()]) {
                let is_name = word == name;
                let holder = roster
                    .by_words
                    .entry(words_of(word))
                    .or_insert(Some(Entry { author, is_name }));
                *holder = holder.filter(|holder| holder.author == author);
            }
            roster.authors[author].aliases.extend(keys);
        }
        match roster.authors.is_empty() {
            true => Err(Error::input(
                name,
                "the roster has no rows; it needs a column of ids and one of names",
            )),
            false => Ok(roster),
        }
    }

    pub(super) fn entry(&self, words: &[String]) -> Option<Entry> {
        *self.by_words.get(words)?
    }

    /// The row of each of `authors`, whom an export or a pattern has named, by their keys.
    /// Namesakes to whom a platform has given different ids never get one row.
    pub(super) fn rows_of<'a>(
        &self,
        authors: impl Iterator<Item = &'a Identity>,
    ) -> HashMap<String, &Identity> {
        let mut claims: HashMap<usize, HashMap<&str, bool>> = HashMap::new();
        for author in authors {
            let entry = |word: &String| self.entry(&words_of(word));
            let by_id = author.aliases.iter().find_map(entry);
            if let Some(row) = by_id.or_else(|| entry(&author.name)) {
                let is_doubtful = by_id.is_none() && !author.aliases.is_empty();
                claims
                    .entry(row.author)
                    .or_default()
                    .insert(&author.key, is_doubtful);
            }
        }
        let mut rows = HashMap::new();
        for (row, claimants) in claims {
            for (&key, &is_doubtful) in &claimants {
                if !is_doubtful || claimants.len() == 1 {
                    rows.insert(key.to_owned(), &self.authors[row]);
                }
            }
        }
        rows
    }
}
