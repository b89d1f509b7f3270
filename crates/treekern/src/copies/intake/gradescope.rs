//! Reads who handed in each folder of a Gradescope export from its `submission_metadata.yml`.

use std::collections::{BTreeMap, HashMap};

use base64::prelude::{BASE64_STANDARD, Engine};
use yaml_rust2::parser::{Event, Parser};

use super::upload::Identity;
use crate::Progress;
use crate::base::union_find::UnionFind;
use crate::read::InputFile;

const METADATA_BYTES: usize = 1 << 28;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Person {
    name: String,
    student_id: String,
    email: String,
}

impl Person {
    fn key(&self) -> String {
        format!("{}\n{}\n{}\n", self.name, self.student_id, self.email)
    }
}

/// The author of each folder. Several people may hand in together. Folders that have a person in
/// common get one author, who is all their people, so that nobody is paired with themselves.
pub(super) fn submitters(metadata: &InputFile<'_>) -> BTreeMap<String, Identity> {
    let folders = people_by_folder(metadata);
    let (teams, mut first_folders) = (UnionFind::new(folders.len()), HashMap::new());
    for (folder, people) in folders.values().enumerate() {
        for person in people {
            teams.join(folder, *first_folders.entry(person.key()).or_insert(folder));
        }
    }
    let mut members = vec![Vec::new(); folders.len()];
    for (folder, people) in folders.values().enumerate() {
        members[teams.leader(folder)].extend(people);
    }
    let authors = Vec::from_iter(members.into_iter().map(author_of));
    let author_at = |folder| authors[teams.leader(folder)].clone();
    folders.keys().cloned().zip((0..).map(author_at)).collect()
}

fn author_of(mut people: Vec<&Person>) -> Identity {
    people.sort();
    people.dedup();
    let ids = people
        .iter()
        .flat_map(|person| [&person.student_id, &person.email]);
    Identity {
        key: people.iter().map(|person| person.key()).collect(),
        name: Vec::from_iter(people.iter().map(|person| person.name.as_str())).join(" & "),
        aliases: ids.filter(|id| !id.is_empty()).cloned().collect(),
    }
}

/// As far as `metadata` can be read. It is taken event by event, since it also holds the output of
/// students' programs.
fn people_by_folder(metadata: &InputFile<'_>) -> BTreeMap<String, Vec<Person>> {
    let bytes = metadata
        .read_whole(METADATA_BYTES, &Progress::default())
        .ok()
        .flatten()
        .unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let mut parser = Parser::new_from_str(text.trim_start_matches('\u{feff}'));
    let (mut found, mut person) = (BTreeMap::<String, Vec<Person>>::new(), Person::default());
    // For each open mapping or list: whether it is a mapping, and the key whose value comes next.
    let mut open: Vec<(bool, Option<String>)> = Vec::new();
    while let Ok((event, _)) = parser.next_token() {
        match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) | Event::SequenceStart(..) => {
                open.push((matches!(event, Event::MappingStart(..)), None));
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                open.pop();
                if let [(_, Some(folder)), _, _] = &open[..] {
                    let person = std::mem::take(&mut person);
                    if !person.name.is_empty() {
                        found.entry(folder.clone()).or_default().push(person);
                    }
                }
            }
            Event::Scalar(text, _, _, tag) => match &mut open[..] {
                [.., (true, key @ None)] => {
                    *key = Some(text.trim_start_matches(':').to_owned());
                    continue;
                }
                [_, (_, Some(list)), _, (_, Some(field))] if list == "submitters" => {
                    let text = match tag.is_some_and(|tag| tag.suffix == "binary") {
                        true => decoded(&text).unwrap_or(text),
                        false => text,
                    };
                    match field.as_str() {
                        "name" => person.name = text,
                        "sid" => person.student_id = text,
                        "email" => person.email = text,
                        _ => {}
                    }
                }
                _ => {}
            },
            _ => {}
        }
        if let Some((_, key)) = open.last_mut() {
            *key = None;
        }
    }
    found
}

/// Ruby may write a name that is not ASCII in Base64.
fn decoded(text: &str) -> Option<String> {
    let bytes = BASE64_STANDARD.decode(String::from_iter(text.split_whitespace()));
    String::from_utf8(bytes.ok()?).ok()
}
