//! Copies as one self-contained page.
//!
//! Users' text is in the page once, escaped, in hidden elements. The page's script draws everything
//! from those, and never makes markup of the text.

use super::data::PageData;
use crate::Copies;
use crate::base::printable::markup;

/// In the order in which they need each other.
const SCRIPT: &str = concat!(
    include_str!("script/base.js"),
    include_str!("script/syntax.js"),
    include_str!("script/viewer.js"),
    include_str!("script/tables.js"),
    include_str!("script/charts.js"),
    include_str!("script/start.js"),
);

impl Copies {
    /// A page with the spread of scores, the pairs, the groups, the authors, and each pair side by
    /// side. It needs no network, and holds the code of its pairs.
    ///
    /// It has the first 1,000 listed pairs. Unless the options said which to list, it also has the
    /// others that stand out, and the three best matches of each author.
    pub fn to_html(&self) -> String {
        let mut data = PageData::new(self);
        let (json, mut files) = (data.json().0, String::new());
        for (number, file) in data.files.iter().enumerate() {
            files += &format!("<div hidden id=\"file-{number}\">");
            for line in file.text.lines() {
                files += &markup(&line.replace('\t', "    "));
                files.push('\n');
            }
            files += "</div>\n";
        }
        format!(
            include_str!("page.html"),
            style = include_str!("page.css"),
            script = SCRIPT,
            summary = markup(&self.summary()),
            data = quick_xml::escape::partial_escape(json),
            files = files,
        )
    }
}
