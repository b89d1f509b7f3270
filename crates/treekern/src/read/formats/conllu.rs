//! Dependency parses: CoNLL-U, CoNLL-U Plus, CoNLL-X and CoNLL-2009.

use crate::base::option::option;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::{Feed, Field};
use crate::read::fields::{Fields, Value};
use crate::read::source::text::{Fault, Stop, Text, content, first_line};
use crate::{Format, Result, Shape, TreeBuilder, Views};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["conllu", "conll", "conllx", "conllup", "conll09"],
    ending_outweighs: |found, _| matches!(found, Format::Terms | Format::Csv),
    marks: &[
        Mark(Strength::Distinctive, |head| {
            head.with_comments.starts_with(NAMED_COLUMNS)
        }),
        Mark(Strength::FirstLine, |head| {
            is_conllu(head.line) || is_of_2009(head.line)
        }),
    ],
    ..Definition::new(&["conllu"], read)
};

const NAMED_COLUMNS: &str = "# global.columns";

/// For the id, form, lemma, UPOS, XPOS, head and relation in turn: the columns that may hold it.
/// The first that is not `_` counts.
struct Columns([Vec<usize>; 7]);

impl Columns {
    /// By the start of a file.
    fn of(text: &str) -> Result<Self, Fault> {
        let Some(names) = text
            .lines()
            .next()
            .and_then(|line| line.strip_prefix(NAMED_COLUMNS))
        else {
            return Ok(match is_of_2009(first_line(content(text))) {
                // Beside each gold column stands a predicted one.
                true => Self(
                    [
                        &[0][..],
                        &[1],
                        &[2, 3],
                        &[4, 5],
                        &[4, 5],
                        &[8, 9],
                        &[10, 11],
                    ]
                    .map(Vec::from),
                ),
                false => Self([0, 1, 2, 3, 4, 6, 7].map(|column| vec![column])),
            });
        };
        let names = Vec::from_iter(names.trim_start_matches([' ', '=']).split_whitespace());
        let place = |name| Vec::from_iter(names.iter().position(|&own| own == name));
        match ["ID", "HEAD"]
            .into_iter()
            .find(|name| !names.contains(name))
        {
            Some(name) => Err(Fault::new(
                0,
                format!("these columns have no {name}, so they hold no trees"),
            )),
            None => Ok(Self(
                ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "HEAD", "DEPREL"].map(place),
            )),
        }
    }

    fn needed(&self) -> usize {
        self.0.iter().flatten().max().map_or(0, |last| last + 1)
    }

    fn pick<'a>(&self, fields: &[&'a str]) -> [&'a str; 7] {
        let filled = |columns: &Vec<usize>| {
            columns
                .iter()
                .map(|&at| fields[at])
                .find(|&field| field != "_")
        };
        self.0
            .each_ref()
            .map(|columns| filled(columns).unwrap_or("_"))
    }
}

struct Word<'a> {
    word: &'a str,
    tag: &'a str,
    relation: &'a str,
    head: usize,
    /// Where the head stands in the text.
    at: usize,
}

#[derive(Default)]
struct Sentence<'a> {
    words: Vec<Word<'a>>,
    class: Option<&'a str>,
    lacks_lemmas: bool,
}

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    feed.announce(&shapes_as_fields(), None);
    let mut columns = None;
    while text.skip_space()?.is_some() {
        // Joined files may each name their own.
        if columns.is_none() || text.rest().starts_with(NAMED_COLUMNS) {
            columns = Some(Columns::of(text.rest()).map_err(|fault| text.error(fault))?);
        }
        let Some(columns) = &columns else { break };
        let length = text.parse(sentence_length)?.unwrap_or(text.rest().len());
        let views = &feed.options.views;
        let shape = views.shape.unwrap_or_default();
        let built = sentence(&text.rest()[..length], columns, views).and_then(|sentence| {
            build(&sentence.words, shape, &mut feed.builder)?;
            Ok(sentence)
        });
        match built {
            Ok(sentence) if sentence.words.is_empty() => {}
            Ok(sentence) => {
                if sentence.words.iter().filter(|word| word.head == 0).count() > 1 {
                    feed.notice(
                        "the several roots of a sentence are joined under an unlabelled one",
                    );
                }
                if sentence.lacks_lemmas {
                    feed.notice("where a word has no lemma, its form is used");
                }
                if sentence.words.iter().all(|word| word.tag == "_")
                    && views.shape != Some(Shape::Loct)
                {
                    feed.notice(&format!(
                        "the tags are all `_`; {} switches between the two tag columns",
                        option("xpos")
                    ));
                }
                match feed.wants_parts() {
                    true => emit_shapes(text, feed, &sentence, shape)?,
                    false => feed.emit(text, sentence.class)?,
                }
            }
            Err(fault) => feed.reject(text.error(fault))?,
        }
        text.consume(length);
    }
    Ok(())
}

fn shapes_as_fields() -> Vec<Field> {
    Shape::ALL
        .iter()
        .map(|shape| Field {
            name: shape.name().into(),
            is_tree: true,
        })
        .collect()
}

fn emit_shapes(
    text: &Text<'_>,
    feed: &mut Feed<'_>,
    sentence: &Sentence<'_>,
    main: Shape,
) -> Result<()> {
    let record = Fields {
        fields: &shapes_as_fields(),
        main: Ok(Shape::ALL
            .iter()
            .position(|&shape| shape == main)
            .unwrap_or(0)),
        class: sentence.class,
        group: None,
        weight: None,
    };
    feed.emit_fields(text, record, |at, feed| {
        build(&sentence.words, Shape::ALL[at], &mut feed.builder)?;
        feed.builder
            .finish()
            .map(Value::Tree)
            .map_err(|error| Fault::new(0, error.to_string()))
    })
}

fn sentence_length(text: &str, _: bool) -> Result<usize, Stop> {
    let lines = text
        .split_inclusive('\n')
        .take_while(|line| !line.trim_ascii().is_empty());
    match lines.map(str::len).sum() {
        length if length < text.len() => Ok(length),
        _ => Stop::short(0, ""),
    }
}

fn sentence<'a>(text: &'a str, columns: &Columns, views: &Views) -> Result<Sentence<'a>, Fault> {
    let mut sentence = Sentence::default();
    let mut next_line = 0;
    for line in text.split_inclusive('\n') {
        let at = next_line;
        next_line += line.len();
        let line = line.trim_ascii();
        if let Some(comment) = line.strip_prefix('#') {
            let pair = comment
                .split_once('=')
                .filter(|(key, _)| matches!(key.trim(), "class" | "label"));
            sentence.class = pair.map(|(_, class)| class.trim()).or(sentence.class);
            continue;
        }
        let fields: Vec<&str> = line
            .split('\t')
            .map(|field| field.trim_matches(' '))
            .collect();
        if fields.len() < columns.needed() {
            let (needed, found) = (columns.needed(), fields.len());
            let cause = format!(
                "expected {needed} columns or more with tabs between them, and found {found}"
            );
            return Err(Fault::new(at, cause));
        }
        let [id, form, lemma, upos, xpos, head, relation] = columns.pick(&fields);
        let is_number = |text: &str| text.parse::<usize>().is_ok();
        if id
            .split_once(['-', '.'])
            .is_some_and(|(from, to)| is_number(from) && is_number(to))
        {
            continue;
        }
        let expected = sentence.words.len() + 1;
        if id.parse() != Ok(expected) {
            let cause =
                format!("expected word {expected} here; a blank line must end each sentence");
            return Err(Fault::new(at, cause));
        }
        let at = at
            + line
                .split('\t')
                .take(columns.0[5][0])
                .map(|field| field.len() + 1)
                .sum::<usize>();
        let lacks_lemma = !views.form && lemma == "_" && form != "_";
        sentence.lacks_lemmas |= lacks_lemma;
        sentence.words.push(Word {
            word: if views.form || lacks_lemma {
                form
            } else {
                lemma
            },
            tag: if views.xpos { xpos } else { upos },
            relation,
            head: head
                .parse()
                .map_err(|_| Fault::new(at, "the head is not a number"))?,
            at,
        });
    }
    Ok(sentence)
}

enum Step {
    Enter(usize),
    /// The word's own `(tag (word))`, among its dependents.
    Own(usize),
    Leave(usize),
}

fn build(words: &[Word<'_>], shape: Shape, builder: &mut TreeBuilder) -> Result<(), Fault> {
    builder.clear();
    // Words are numbered from 1, and the dependent of 0 is the root.
    let mut dependents = vec![Vec::new(); words.len() + 1];
    for (id, word) in (1..).zip(words) {
        let no_head = || Fault::new(word.at, format!("this sentence has no word {}", word.head));
        dependents.get_mut(word.head).ok_or_else(no_head)?.push(id);
    }
    let has_several_roots = dependents[0].len() > 1;
    if has_several_roots {
        builder.open("");
    }
    let mut is_reached = vec![false; words.len()];
    let mut steps = Vec::from_iter(dependents[0].iter().rev().map(|&root| Step::Enter(root)));
    while let Some(step) = steps.pop() {
        let (Step::Enter(id) | Step::Own(id) | Step::Leave(id)) = step;
        let word = &words[id - 1];
        match step {
            Step::Enter(_) => {
                is_reached[id - 1] = true;
                builder.open(if shape == Shape::Grct {
                    word.relation
                } else {
                    word.word
                });
                let (left, right) =
                    dependents[id].split_at(dependents[id].partition_point(|&other| other < id));
                steps.push(Step::Leave(id));
                steps.extend(right.iter().rev().copied().map(Step::Enter));
                steps.extend((shape == Shape::Grct).then_some(Step::Own(id)));
                steps.extend(left.iter().rev().copied().map(Step::Enter));
            }
            Step::Own(_) => {
                builder.open(word.tag);
                builder.leaf(word.word);
                builder.close();
            }
            Step::Leave(_) => {
                if shape == Shape::Lct {
                    builder.leaf(word.tag);
                    builder.leaf(word.relation);
                }
                builder.close();
            }
        }
    }
    if has_several_roots {
        builder.close();
    }
    match is_reached.iter().position(|&reached| !reached) {
        Some(lost) => Err(Fault::new(
            words[lost].at,
            "the heads form a cycle, so this word has no path to a root",
        )),
        None => Ok(()),
    }
}

fn is_conllu(line: &str) -> bool {
    let fields: Vec<&str> = line.splitn(12, '\t').collect();
    let is_head = |field: &str| field == "_" || field.trim().parse::<u32>().is_ok();
    (8..12).contains(&fields.len())
        && matches!(fields[0].split(['-', '.']).next(), Some("0" | "1"))
        && is_head(fields[6])
        && !fields
            .iter()
            .any(|field| field.starts_with('(') && field.contains(' '))
}

/// The shared task of 2009 has fourteen columns, and one more for each predicate.
fn is_of_2009(line: &str) -> bool {
    let fields: Vec<&str> = line.splitn(14, '\t').collect();
    let is_number = |column: usize| fields[column].parse::<u32>().is_ok();
    fields.len() >= 12 && fields[0] == "1" && !is_number(6) && (is_number(8) || is_number(9))
}
