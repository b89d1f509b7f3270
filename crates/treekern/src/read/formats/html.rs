//! Web pages, as a browser parses them: any text is a page, and what it leaves out is supplied.

use scraper::{Html, Node};

use crate::Result;
use crate::read::definition::{Definition, Mark, Strength};
use crate::read::feed::Feed;
use crate::read::source::text::Text;
use crate::read::syntax::xml_document::{add_attributes, end_run};

pub(crate) const DEFINITION: Definition = Definition {
    endings: &["html", "htm"],
    ending_outweighs: |_, _| true,
    marks: &[Mark(Strength::Distinctive, |head| {
        let mut start = head.text;
        while let Some((_, after)) = start
            .strip_prefix("<!--")
            .and_then(|rest| rest.split_once("-->"))
        {
            start = after.trim_start();
        }
        start
            .get(..14)
            .is_some_and(|start| start.eq_ignore_ascii_case("<!doctype html"))
    })],
    ..Definition::new(&["html"], read)
};

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    if text.rest().starts_with("# treekern:") {
        text.skip_line();
    }
    if text.skip_space()?.is_none() {
        return Ok(());
    }
    text.fill_to_end()?;
    let (page, views) = (Html::parse_document(text.rest()), &feed.options.views);
    let (builder, mut run) = (&mut feed.builder, String::new());
    builder.clear();
    // `None` closes an element.
    let mut pending = vec![Some(page.tree.root())];
    while let Some(step) = pending.pop() {
        match step.map(|node| node.value()) {
            None => {
                end_run(&mut run, builder);
                builder.close();
            }
            Some(Node::Element(element)) => {
                end_run(&mut run, builder);
                builder.open(element.name());
                if views.xml_attributes {
                    add_attributes(element.attrs().collect(), builder);
                }
                pending.push(None);
            }
            Some(Node::Text(piece)) if views.xml_text => run += piece,
            Some(_) => {}
        }
        pending.extend(step.iter().flat_map(|node| node.children().rev()).map(Some));
    }
    feed.emit(text, None)
}
