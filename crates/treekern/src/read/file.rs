//! Reading the text of one file, in whatever format it has.

use std::io::Read;

use super::cells::has_doctype;
use super::code::for_each_source_tree;
use super::feed::{Feed, Sink};
use super::rivals::Start;
use super::source::decode::encoding_named;
use super::source::input::InputFiles;
use super::source::part::InputFile;
use super::source::text::{Text, Zeros};
use super::typed::parse_embedded;
use super::{Format, ReadOptions, automaton_text, detect};
use crate::base::option::option;
use crate::read::notices::ContentNotice;
use crate::{Error, Result};

/// Starts to decode the file `part`, whose first bytes are `head`.
pub(crate) fn open_text<'a>(
    part: &'a InputFile<'_>,
    head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    options: &ReadOptions,
    zeros: Zeros,
) -> Result<Text<'a>> {
    let encoding = options.encoding.as_deref().map(encoding_named);
    let is_page = match options.format {
        Some(format) => format == Format::Html,
        None => {
            Format::of_ending(&part.ending()) == Some(Format::Html)
                || has_doctype(String::from_utf8_lossy(&head).trim_start())
        }
    };
    Text::open(
        &part.name,
        head,
        rest,
        encoding.transpose()?,
        is_page,
        zeros,
    )
}

/// Gives `sink` a tree for each file, function or folder of source code.
pub(crate) fn read_code(
    input: &InputFiles<'_>,
    options: &ReadOptions,
    sink: &mut dyn Sink,
) -> Result<()> {
    sink.format(Format::Code);
    let mut notices = Vec::new();
    let outcome = for_each_source_tree(input, options, &mut notices, |source| {
        options.refuse_records_as_program(input, &source)?;
        let class = source.class.as_deref();
        let mut feed = Feed::new(
            &source.path,
            Format::Code,
            class,
            options,
            parse_embedded,
            sink,
        );
        feed.emit_tree(&source.tree()?, source.origin().line, None)
    });
    notices.into_iter().for_each(|notice| sink.notice(notice));
    outcome
}

/// Gives `sink` the trees of `text`, which is the content of `part`.
pub(crate) fn read_text(
    mut text: Text<'_>,
    part: &InputFile<'_>,
    is_one_of_many: bool,
    options: &ReadOptions,
    sink: &mut dyn Sink,
) -> Result<()> {
    let ending = part.ending();
    let named = detect::declared(text.rest())
        .or(options.format)
        .or(options.views.json_values.then_some(Format::Documents));
    let is_report = !options.skip_prose && detect::is_report(text.rest());
    let is_prose = detect::is_prose(text.rest());
    let format = match named {
        Some(format) => format,
        None if options.skip_prose => detect::of_report(&mut text)?,
        None if automaton_text::is_automaton(text.rest()) => {
            return Err(Error::input(
                &part.name,
                "this is a general automaton, not a file of trees",
            ));
        }
        None => match detect::detect(&mut text, &ending, parse_embedded)? {
            Format::Json => Format::Json,
            // No cell of code looks like a tree, which is how a table is recognized.
            _ if options.has_code_cells() => Format::Csv,
            format => format,
        },
    };
    sink.format(format);
    let mut feed = Feed::new(
        &part.name,
        format,
        part.class.as_deref(),
        options,
        parse_embedded,
        sink,
    );
    let has_ending = format.definition().endings.contains(&ending.as_str());
    feed.is_format_named = named.is_some() || options.skip_prose || has_ending;
    feed.is_guess = named.is_none() && !options.is_typed;
    feed.keeps_weights = true;
    let start = (feed.is_guess && !options.skip_prose).then(|| Start::of(&text));
    let mut outcome = feed.read_all(&mut text);
    let is_doubted = feed.close_account();
    let rival = match (start, &outcome) {
        // A browser reads such a file as XML, and so supplies no element.
        (Some(_), Ok(())) if format == Format::Html && ending == "xhtml" => Some(Format::Xml),
        (Some(start), Ok(())) if is_doubted && !has_ending => start.rival_of(format),
        (Some(start), Err(Error::Syntax(error))) if start.has_line(error.line) => {
            start.rival_of(format)
        }
        _ => None,
    };
    match (rival.map(Format::name), &mut outcome) {
        (None, _) => {}
        (Some(rival), Err(Error::Syntax(error))) => {
            error.cause += &format!("; {} has no fault here", option("format").set_to(rival));
        }
        (Some(rival), _) => feed.notice(ContentNotice::SecondFormat {
            formats: [format.name(), rival],
        }),
    }
    if let (true, Err(Error::Syntax(error))) = (is_report, &mut outcome) {
        let remedy = option("skip_prose");
        error.cause += &format!(
            "; if this is a parser's report, {remedy} takes only its trees, to use or to convert"
        );
    }
    if let (true, 0, Err(Error::Syntax(error))) =
        (is_prose && !is_report, feed.trees(), &mut outcome)
    {
        error.cause += "; if these are plain sentences, parse them first, as spaCy and Stanza do";
    }
    if let Some(notice) = text.notice {
        feed.notice(notice);
    }
    if options.format.is_none() && feed.trees() == 0 && matches!(outcome, Err(Error::Syntax(_))) {
        feed.notice(ContentNotice::GuessedFormat {
            format: format.name(),
        });
    }
    if is_one_of_many && outcome.is_ok() && feed.trees() == 0 {
        feed.notice(ContentNotice::NoTrees);
    }
    outcome
}
