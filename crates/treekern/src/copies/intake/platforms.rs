//! The exports of course platforms, known by how they name their files.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use regex::{Captures, Regex};
use yaml_rust2::parser::{Event, Parser};

use super::upload::{Identity, Upload, steps_of};
use crate::Progress;
use crate::read::{Entries, InputFile, InputFiles, repository_of};

const METADATA_BYTES: usize = 1 << 28;

/// For each file of an input, its upload if it has one.
type Uploads = Vec<Option<Upload>>;

/// The platform that made `input`, if any, with the uploads. `may_be_alone` allows an export of
/// one author.
pub(super) fn recognized(
    input: &InputFiles<'_>,
    entries: Entries,
    may_be_alone: bool,
) -> Option<(&'static str, Uploads)> {
    let export = Export {
        input,
        steps: input.parts.iter().map(steps_of).collect(),
    };
    let found = (export.moodle().map(|uploads| ("Moodle", uploads)))
        .or_else(|| Some(("Gradescope", export.gradescope()?)))
        .or_else(|| Some(("Canvas", export.canvas()?)))
        .or_else(|| Some(("GitHub Classroom", export.classroom(entries)?)))?;
    let authors = found
        .1
        .iter()
        .flatten()
        .filter_map(|upload| upload.author.as_ref());
    let authors = BTreeSet::from_iter(authors.map(|author| &author.key)).len();
    (authors > usize::from(!may_be_alone)).then_some(found)
}

/// The paths of an input, split into steps, which each platform tries to recognize.
struct Export<'a> {
    input: &'a InputFiles<'a>,
    /// For each file.
    steps: Vec<Vec<String>>,
}

impl Export<'_> {
    /// For each file, what `upload` makes of the first step that matches `pattern` and of the
    /// number of steps below that. `None` unless most files have one.
    fn matching(
        &self,
        pattern: &str,
        mut upload: impl FnMut(&Captures<'_>, usize) -> Option<Upload>,
    ) -> Option<Uploads> {
        let pattern = Regex::new(pattern).ok()?;
        let mut upload_of = |steps: &Vec<String>| {
            let (place, step) = steps
                .iter()
                .enumerate()
                .find(|(_, step)| pattern.is_match(step))?;
            upload(&pattern.captures(step)?, steps.len() - place - 1)
        };
        let uploads = Vec::from_iter(self.steps.iter().map(&mut upload_of));
        (2 * uploads.iter().flatten().count() > uploads.len()).then_some(uploads)
    }

    /// `Ann Lee_4711_assignsubmission_file_main.py`, or a folder `Ann Lee_4711_assignsubmission_file`.
    fn moodle(&self) -> Option<Uploads> {
        self.matching(
            r"^(.+?)_([0-9]+)_assignsubmission_(.*)$",
            |found, levels_below| {
                let (name, id) = (&found[1], &found[2]);
                let author = Identity {
                    key: format!("{name}_{id}"),
                    name: name.into(),
                    aliases: vec![id.into()],
                };
                Some(Upload {
                    series: found[3].into(),
                    ..Upload::by(author, levels_below)
                })
            },
        )
    }

    /// `leeann_LATE_4711_90001_main-1.py`: the name, the author's id, the upload's id, and the file's
    /// own name, with a number if an earlier upload had that name.
    fn canvas(&self) -> Option<Uploads> {
        let pattern =
            r"^(.+?)_(?:LATE_|late_)?([0-9]+)_(?:question_[0-9]+_)?([0-9]+|text|link)[_.](.+)$";
        let upload_number = Regex::new(r"-[0-9]{1,2}(\.[^.]*)?$").ok()?;
        let (mut names, mut files) = (HashMap::new(), HashMap::new());
        let mut is_consistent = true;
        let uploads = self.matching(pattern, |found, levels_below| {
            let (name, id, version) = (&found[1], &found[2], found[3].parse().unwrap_or(0));
            // Other names have two numbers too, as `lab_2024_3_ann.py` has. But there, ids repeat.
            is_consistent &= *names
                .entry(id.to_owned())
                .or_insert_with(|| name.to_owned())
                == name;
            is_consistent &=
                version == 0 || *files.entry(version).or_insert_with(|| id.to_owned()) == id;
            let author = Identity {
                key: id.into(),
                name: name.into(),
                aliases: vec![id.into(), format!("{name}_{id}")],
            };
            let series = upload_number.replace(&found[4], "$1").into_owned();
            Some(Upload {
                series,
                version,
                ..Upload::by(author, levels_below)
            })
        })?;
        let distinct_names = BTreeSet::from_iter(names.values());
        let are_people = 2 * distinct_names.len() > names.len()
            || distinct_names.iter().all(|name| *name == "anon");
        (is_consistent && are_people && files.keys().any(|&version| version >= 100))
            .then_some(uploads)
    }

    /// Folders `submission_4711`, beside a `submission_metadata.yml` that has the names.
    fn gradescope(&self) -> Option<Uploads> {
        let files = self.input.parts.iter().zip(&self.steps);
        let metadata = files.filter(|(_, steps)| {
            steps
                .last()
                .is_some_and(|name| name == "submission_metadata.yml")
        });
        let (metadata, _) = metadata.min_by_key(|(_, steps)| steps.len())?;
        let submitters = submitters(metadata);
        self.matching(r"^submission_([0-9]+)$", |found, levels_below| {
            let folder = found[0].to_owned();
            let mut author = submitters
                .get(&folder)
                .cloned()
                .unwrap_or_else(|| Identity {
                    key: folder.clone(),
                    name: folder.clone(),
                    aliases: Vec::new(),
                });
            author.aliases.push(folder);
            Some(Upload {
                version: found[1].parse().unwrap_or(0),
                ..Upload::by(author, levels_below)
            })
        })
    }

    /// A repository `lab1-login` for each author, mostly in a folder `lab1-submissions`.
    fn classroom(&self, entries: Entries) -> Option<Uploads> {
        let in_folders = self
            .steps
            .iter()
            .filter_map(|steps| steps.get(entries.wrapping..))
            .filter(|steps| steps.len() > 1);
        let in_folders = Vec::from_iter(in_folders.filter(|steps| !steps[0].starts_with('.')));
        let folders = BTreeSet::from_iter(in_folders.iter().map(|steps| steps[0].as_str()));
        let (first, last) = (folders.first()?, folders.last()?);
        let ends = first.match_indices('-').map(|(at, _)| &first[..=at]);
        let prefixes = Vec::from_iter(ends.filter(|prefix| last.starts_with(prefix)));

        let above = match entries.wrapping {
            0 => Path::new(&self.input.name).file_stem()?.to_str()?,
            wrapping => {
                self.steps.iter().find(|steps| steps.len() > wrapping + 1)?[wrapping - 1].as_str()
            }
        };
        let named = prefixes
            .iter()
            .find(|prefix| above.strip_prefix(**prefix) == Some("submissions"));
        let prefix = named.or(prefixes.last())?;
        let holders = |is_held: &dyn Fn(&[String]) -> bool| {
            BTreeSet::from_iter(
                in_folders
                    .iter()
                    .filter(|steps| is_held(&steps[1..]))
                    .map(|steps| &steps[0]),
            )
            .len()
        };
        let are_repositories =
            2 * holders(&|below| [".git", ".github"].contains(&below[0].as_str())) > folders.len();
        // The packages of one project share a prefix too, but they lie in one repository.
        let have_same_files = || {
            let mut of_first = in_folders
                .iter()
                .take_while(|steps| steps[0] == in_folders[0][0])
                .take(20);
            folders.len() > 2
                && folders
                    .iter()
                    .all(|folder| folder[prefix.len()..].starts_with(char::is_alphabetic))
                && self
                    .input
                    .folder
                    .as_deref()
                    .and_then(repository_of)
                    .is_none()
                && of_first.any(|file| 2 * holders(&|below| below == &file[1..]) > folders.len())
        };
        let upload_of = |steps: &Vec<String>| {
            let (folder, below) = steps.get(entries.wrapping..)?.split_first()?;
            let login = folder.strip_prefix(prefix).filter(|_| !below.is_empty())?;
            Some(Upload::by(
                Identity {
                    key: login.into(),
                    name: login.into(),
                    aliases: vec![folder.clone()],
                },
                below.len(),
            ))
        };
        (named.is_some() || are_repositories || have_same_files())
            .then(|| self.steps.iter().map(upload_of).collect())
    }
}

/// The people behind each folder, as far as `metadata` can be read. It is taken event by event,
/// since it also holds the output of students' programs.
fn submitters(metadata: &InputFile<'_>) -> HashMap<String, Identity> {
    let bytes = metadata
        .read_whole(METADATA_BYTES, &Progress::default())
        .ok()
        .flatten()
        .unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let mut parser = Parser::new_from_str(text.trim_start_matches('\u{feff}'));
    let mut found: HashMap<String, Identity> = HashMap::new();
    // For each open mapping or list: whether it is a mapping, and the key whose value comes next.
    let mut open: Vec<(bool, Option<String>)> = Vec::new();
    while let Ok((event, _)) = parser.next_token() {
        match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                open.push((matches!(event, Event::MappingStart(..)), None));
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => drop(open.pop()),
            Event::Scalar(text, ..) => match &mut open[..] {
                [.., (true, key @ None)] => {
                    *key = Some(text.trim_start_matches(':').to_owned());
                    continue;
                }
                [(_, Some(folder)), (_, Some(list)), _, (_, Some(field))]
                    if list == "submitters" && !text.is_empty() =>
                {
                    add_field(found.entry(folder.clone()).or_default(), field, text);
                }
                _ => {}
            },
            _ => {}
        }
        if let Some((_, key)) = open.last_mut() {
            *key = None;
        }
    }
    found.retain(|_, author| !author.name.is_empty());
    found
}

/// Several people may hand in together.
fn add_field(author: &mut Identity, field: &str, value: String) {
    match field {
        "name" if author.name.is_empty() => author.name.clone_from(&value),
        "name" => author.name += &format!(" & {value}"),
        "sid" | "email" => author.aliases.push(value.clone()),
        _ => return,
    }
    author.key += &format!("{value}\n");
}
