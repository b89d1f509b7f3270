//! Source code in a string, or under a first line that names the format. Files go through `read::code`.

use crate::read::code::{SourceFile, trees_of_file};
use crate::read::definition::Definition;
use crate::read::feed::Feed;
use crate::read::source::text::Text;
use crate::{Progress, Result};

/// Its endings are those of the languages.
pub(crate) const DEFINITION: Definition = Definition::new(&["code"], read);

fn read(text: &mut Text<'_>, feed: &mut Feed<'_>) -> Result<()> {
    text.fill_to_end()?;
    let (options, progress) = (feed.options, Progress::current());
    let languages = options.language.as_slice();
    let file = SourceFile::parse(
        text.name,
        text.rest().to_owned(),
        languages,
        options,
        &progress,
    )?;
    for source in trees_of_file(file, options.views.unit.unwrap_or_default()) {
        feed.emit_tree(&source.tree()?, source.origin().line, None)?;
    }
    Ok(())
}
