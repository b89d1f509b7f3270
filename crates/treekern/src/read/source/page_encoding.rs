//! The encoding that a web page declares, found as the HTML standard's prescan finds it.

use encoding_rs::Encoding;

/// `<meta charset=…>`, or the same within the `content` of a `<meta http-equiv="content-type">`.
pub(super) fn declared_in_html(head: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(head).to_ascii_lowercase();
    let mut rest = Some(head.trim_start()).filter(|head| head.starts_with('<'))?;
    loop {
        rest = rest.split_once('<')?.1;
        if rest.starts_with("!--") {
            rest = rest.split_once("-->")?.1;
        } else if let Some(tag) = rest.strip_prefix("meta")
            && let Some(encoding) = declared_by(&attributes(tag))
        {
            return Some(encoding);
        }
    }
}

fn declared_by(attributes: &[(&str, &str)]) -> Option<&'static Encoding> {
    let value = |wanted: &str| {
        let found = attributes.iter().find(|(name, _)| *name == wanted);
        found.map(|(_, value)| *value)
    };
    let in_content = || {
        value("http-equiv").filter(|kind| kind.trim() == "content-type")?;
        let (_, name) = value("content")?.split_once("charset")?;
        Some(name.trim_start_matches([' ', '=', '"', '\'']))
    };
    let name = value("charset").or_else(in_content)?.trim();
    let name = name.split([' ', '"', '\'', ';', '/']).next()?;
    // A declaration that reads as ASCII is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(name.as_bytes())
        .filter(|encoding| encoding.is_ascii_compatible())
}

/// The names and values in `tag`, up to its end.
fn attributes(mut tag: &str) -> Vec<(&str, &str)> {
    let ends_word = |c: char| c.is_ascii_whitespace() || c == '>';
    let mut found = Vec::new();
    loop {
        tag = tag.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == '/');
        if tag.is_empty() || tag.starts_with('>') {
            return found;
        }
        let name;
        (name, tag) = tag.split_at(tag.find(|c| ends_word(c) || c == '=').unwrap_or(tag.len()));
        let Some(written) = tag.trim_start().strip_prefix('=').map(str::trim_start) else {
            continue;
        };
        let value;
        (value, tag) = match written.chars().next() {
            Some(quote @ ('"' | '\'')) => written[1..].split_once(quote).unwrap_or_default(),
            _ => written.split_at(written.find(ends_word).unwrap_or(written.len())),
        };
        found.push((name, value));
    }
}
