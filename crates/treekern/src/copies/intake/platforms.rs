//! The exports of course platforms, known by how they name their files.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use regex::{Captures, Regex};

use super::gradescope::submitters;
use super::upload::{Identity, Upload, steps_of};
use crate::read::{Content, Entries, InputFile, InputFiles, is_source_ending, repository_of};

/// Folders that start so are numbered people, not the repositories of one assignment.
const WORDS_FOR_PEOPLE: [&str; 5] = ["group-", "student-", "submission-", "team-", "user-"];

/// For each file of an input, its upload if it has one.
type Uploads = Vec<Option<Upload>>;

/// What a platform's export says of its authors.
pub(super) struct Recognized {
    pub platform: &'static str,
    pub uploads: Uploads,
    /// The authors whom its metadata lists, whether or not they have files.
    pub listed: Vec<Identity>,
}

impl Recognized {
    fn new(platform: &'static str, uploads: Uploads) -> Self {
        Self {
            platform,
            uploads,
            listed: Vec::new(),
        }
    }

    pub(super) fn author_count(&self) -> usize {
        let authors = self
            .uploads
            .iter()
            .flatten()
            .flat_map(|upload| &upload.author);
        BTreeSet::from_iter(authors.chain(&self.listed).map(|author| &author.key)).len()
    }
}

/// `None` if no platform made `input`. `may_be_alone` allows an export of one author.
pub(super) fn recognized(
    input: &InputFiles<'_>,
    entries: Entries,
    may_be_alone: bool,
) -> Option<Recognized> {
    let export = Export {
        input,
        entries,
        steps: input.parts.iter().map(steps_of).collect(),
    };
    (export
        .moodle()
        .map(|uploads| Recognized::new("Moodle", uploads)))
    .or_else(|| export.gradescope())
    .or_else(|| Some(Recognized::new("Canvas", export.canvas()?)))
    .or_else(|| Some(Recognized::new("GitHub Classroom", export.classroom()?)))
    .filter(|found| found.author_count() > usize::from(!may_be_alone))
}

/// The paths of an input, split into steps, which each platform tries to recognize.
struct Export<'a> {
    input: &'a InputFiles<'a>,
    entries: Entries,
    /// For each file.
    steps: Vec<Vec<String>>,
}

impl Export<'_> {
    /// For each file, what `upload` makes of the first step that matches `pattern` and of the
    /// number of steps below that. `None` unless most of the input has one.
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
        self.are_most(&uploads).then_some(uploads)
    }

    /// Whether most files have an upload, or most source files do if each other folder counts as
    /// one. So a large folder of starter code does not hide the export beside it.
    fn are_most(&self, uploads: &Uploads) -> bool {
        let (mut sources, mut others) = (0, HashSet::new());
        for (file, upload) in self.input.parts.iter().zip(uploads) {
            match upload {
                Some(_) => sources += usize::from(is_source_ending(&file.code_ending())),
                None => drop(others.insert(self.entries.steps(file).next())),
            }
        }
        2 * uploads.iter().flatten().count() > uploads.len() || sources > 2 * others.len()
    }

    /// `Ann Lee_4711_assignsubmission_file_main.py`, or a folder `Ann Lee_4711_assignsubmission_file`.
    fn moodle(&self) -> Option<Uploads> {
        let mut ids: HashMap<String, HashSet<String>> = HashMap::new();
        let pattern = r"^(.+?)_([0-9]+)_assignsubmission_(.*)$";
        let mut uploads = self.matching(pattern, |found, levels_below| {
            let (name, id) = (&found[1], &found[2]);
            ids.entry(name.into()).or_default().insert(id.into());
            let author = Identity {
                key: format!("{name}_{id}"),
                name: name.into(),
                aliases: vec![id.into()],
            };
            Some(Upload {
                series: found[3].into(),
                ..Upload::by(author, levels_below)
            })
        })?;
        // The id may change with the assignment, so it only tells namesakes apart. The names of
        // anonymous marking are all the same.
        for author in uploads
            .iter_mut()
            .flatten()
            .flat_map(|upload| &mut upload.author)
        {
            if ids[&author.name].len() == 1 {
                author.key.clone_from(&author.name);
            }
        }
        Some(uploads)
    }

    /// `leeann_LATE_4711_90001_main-1.py`: the name, the author's id, the upload's id, and the file's
    /// own name, with a number if an earlier upload had that name.
    fn canvas(&self) -> Option<Uploads> {
        let of_assignment =
            r"^(.+?)_(?:LATE_|late_)?([0-9]+)_(?:question_[0-9]+_)?([0-9]+|text|link)[_.](.+)$";
        let of_quiz = r"^(.+?)_?([0-9]+)_question_[0-9]+_([0-9]+)_(.+)$";
        self.canvas_like(of_quiz)
            .or_else(|| self.canvas_like(of_assignment))
    }

    fn canvas_like(&self, pattern: &str) -> Option<Uploads> {
        let (mut names, mut files) = (HashMap::new(), HashMap::new());
        let mut is_consistent = true;
        let mut uploads = self.matching(pattern, |found, levels_below| {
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
            Some(Upload {
                series: found[4].into(),
                version,
                ..Upload::by(author, levels_below)
            })
        })?;
        join_numbered_uploads(&mut uploads)?;
        let distinct_names = BTreeSet::from_iter(names.values());
        let are_people = 2 * distinct_names.len() > names.len()
            || distinct_names.iter().all(|name| *name == "anon");
        (is_consistent && are_people && files.keys().any(|&version| version >= 100))
            .then_some(uploads)
    }

    /// Folders `submission_4711`, beside a `submission_metadata.yml` that has the names.
    fn gradescope(&self) -> Option<Recognized> {
        let files = self.input.parts.iter().zip(&self.steps);
        let metadata = files.filter(|(_, steps)| {
            steps
                .last()
                .is_some_and(|name| name == "submission_metadata.yml")
        });
        let (metadata, _) = metadata.min_by_key(|(_, steps)| steps.len())?;
        let submitters = submitters(metadata);
        let uploads = self.matching(r"^submission_([0-9]+)$", |found, levels_below| {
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
        })?;
        let mut listed = Vec::from_iter(submitters.into_values());
        listed.sort_by(|a, b| a.key.cmp(&b.key));
        listed.dedup_by(|a, b| a.key == b.key);
        Some(Recognized {
            platform: "Gradescope",
            uploads,
            listed,
        })
    }

    /// A repository `lab1-login` for each author, mostly in a folder `lab1-submissions`.
    fn classroom(&self) -> Option<Uploads> {
        let entries = self.entries;
        let in_folders = self
            .steps
            .iter()
            .filter_map(|steps| steps.get(entries.wrapping..))
            .filter(|steps| steps.len() > 1);
        let in_folders = Vec::from_iter(in_folders.filter(|steps| !steps[0].starts_with('.')));
        let folders = BTreeSet::from_iter(in_folders.iter().map(|steps| steps[0].as_str()));
        // One folder may be the starter code.
        let is_shared = |prefix: &&str| {
            let others = folders
                .iter()
                .filter(|folder| !folder.starts_with(prefix))
                .count();
            others
                <= usize::from(
                    folders.len() > 3 && !folders.iter().all(|folder| folder.contains('-')),
                )
        };
        let middle = folders.iter().nth(folders.len() / 2)?;
        let ends = middle.match_indices('-').map(|(at, _)| &middle[..=at]);
        let prefixes = Vec::from_iter(ends.filter(is_shared));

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
            let logins = folders
                .iter()
                .filter_map(|folder| folder.strip_prefix(prefix));
            // `al-amin` and `al-rashid` are whole names.
            let is_assignment = (prefix.len() > 3
                || *prefix == "hw-"
                || prefix.contains(|c: char| c.is_ascii_digit()))
                && !WORDS_FOR_PEOPLE.contains(&prefix.to_lowercase().as_str());
            folders.len() > 2
                && is_assignment
                && 2 * logins
                    .filter(|login| login.starts_with(char::is_alphabetic))
                    .count()
                    > folders.len()
                && self
                    .input
                    .folder
                    .as_deref()
                    .and_then(repository_of)
                    .is_none()
                && of_first.any(|file| 2 * holders(&|below| below == &file[1..]) > folders.len())
        };
        let upload_of = |(steps, file): (&Vec<String>, &InputFile<'_>)| {
            let (folder, below) = steps.get(entries.wrapping..)?.split_first()?;
            let is_folder = !below.is_empty() || matches!(file.content, Content::Empty);
            let login = folder.strip_prefix(prefix).filter(|_| is_folder)?;
            Some(Upload::by(
                Identity {
                    key: login.into(),
                    name: login.into(),
                    aliases: vec![folder.clone()],
                },
                below.len(),
            ))
        };
        (named.is_some() || are_repositories || have_same_files()).then(|| {
            self.steps
                .iter()
                .zip(&self.input.parts)
                .map(upload_of)
                .collect()
        })
    }
}

/// Makes `main-1.py` a later upload of the same author's `main.py`. Without that file, `task-1.py`
/// and `task-2.py` may be the parts of one piece of work, so they stay apart.
fn join_numbered_uploads(uploads: &mut Uploads) -> Option<()> {
    let number = Regex::new(r"-[0-9]{1,2}(\.[^.]*)?$").ok()?;
    let key_of = |upload: &Upload| upload.author.as_ref().map(|author| author.key.clone());
    let own = |upload: &Upload| (key_of(upload), upload.series.clone());
    let names = HashSet::<_>::from_iter(uploads.iter().flatten().map(own));
    for upload in uploads.iter_mut().flatten() {
        let plain = number.replace(&upload.series, "$1").into_owned();
        if names.contains(&(key_of(upload), plain.clone())) {
            upload.series = plain;
        }
    }
    Some(())
}
