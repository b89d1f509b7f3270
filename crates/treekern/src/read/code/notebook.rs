//! The code cells of a Jupyter notebook.

use std::borrow::Cow;

use json_event_parser::{JsonEvent, LowLevelJsonParser};
use treekern_code::Language;

use super::language::{language_named, language_of_kernel};

/// Cell magics below which the cell is still code.
const CODE_MAGICS: [&str; 4] = ["%%time", "%%capture", "%%prun", "%%writefile"];

pub(super) struct Notebook {
    pub language: Language,
    cells: Vec<Cell>,
}

pub(super) struct Cell {
    /// The line that the notebook's file has it on, unless the cell before reaches past that.
    pub first_line: usize,
    /// Those that are magics are blank.
    pub lines: Vec<String>,
}

/// What the file says, before any of it is interpreted.
#[derive(Default)]
struct Content {
    has_cells: bool,
    /// The source of each code cell, with its line in the file.
    cells: Vec<(usize, String)>,
    language: Option<String>,
    kernel: Option<String>,
}

impl Notebook {
    /// `language` overrides the one that the notebook names.
    pub(super) fn read(text: &str, language: Option<Language>) -> Result<Self, String> {
        let content = Content::read(&without_nan(text))?;
        if !content.has_cells {
            return Err("this is not a notebook: it has no cells".into());
        }
        let language = match (language, &content.language) {
            (Some(language), _) => language,
            (None, Some(name)) => {
                language_of_kernel(name).map_or_else(|| language_named(name), Ok)?
            }
            (None, None) => content
                .kernel
                .as_deref()
                .and_then(language_of_kernel)
                .unwrap_or(Language::Python),
        };
        let (mut cells, mut next_line) = (Vec::new(), 1);
        for (line, source) in content.cells {
            if !source.starts_with("%%")
                || CODE_MAGICS.iter().any(|magic| source.starts_with(magic))
            {
                let code = |line| if is_magic(line, language) { "" } else { line };
                let lines = Vec::from_iter(source.lines().map(code).map(String::from));
                let first_line = line.max(next_line);
                next_line = first_line + lines.len();
                cells.push(Cell { first_line, lines });
            }
        }
        Ok(Self { language, cells })
    }

    pub(super) fn has_one_cell(&self) -> bool {
        self.cells.len() == 1
    }

    /// All cells as one text, each on its own lines. `lines_of` gives as many as the cell has.
    pub(super) fn code<E>(
        &self,
        mut lines_of: impl FnMut(&Cell) -> Result<Vec<String>, E>,
    ) -> Result<String, E> {
        let (mut code, mut next_line) = (String::new(), 1);
        for cell in &self.cells {
            code += &"\n".repeat(cell.first_line - next_line);
            code.extend(lines_of(cell)?.into_iter().map(|line| line + "\n"));
            next_line = cell.first_line + cell.lines.len();
        }
        Ok(code)
    }

    /// Blanks the lines of a cell that only IPython understands, and that might also stand in a string.
    pub(super) fn blank_interactive_lines(&self, lines: &mut [String]) {
        let mut continues = false;
        for line in lines
            .iter_mut()
            .filter(|_| self.language == Language::Python)
        {
            let is_blanked = continues || is_interactive(line.trim());
            continues = is_blanked && line.ends_with('\\');
            if is_blanked {
                line.clear();
            }
        }
    }
}

impl Content {
    fn read(text: &str) -> Result<Self, String> {
        let (mut content, mut is_code, mut source) = (Self::default(), false, None);
        let (mut parser, mut rest, mut line) = (LowLevelJsonParser::new(), text.as_bytes(), 1);
        // The last key of each open object.
        let mut keys: Vec<String> = Vec::new();
        loop {
            let step = parser.parse_next(rest, true);
            let used;
            (used, rest) = rest.split_at(step.consumed_bytes);
            line += memchr::memchr_iter(b'\n', used).count();
            let Some(event) = step.event else {
                return Ok(content);
            };
            let event =
                event.map_err(|error| format!("line {line}: invalid JSON: {}", error.message()))?;
            // Version 3 has its cells in worksheets, and calls their source the input.
            let path = keys.iter().take(5).map(String::as_str);
            let path = Vec::from_iter(path.skip_while(|&key| key == "worksheets"));
            match (event, &path[..]) {
                (JsonEvent::StartArray, ["cells"]) => content.has_cells = true,
                (JsonEvent::String(kind), ["cells", "cell_type"]) => is_code = kind == "code",
                (JsonEvent::String(piece), ["cells", "source" | "input"]) => {
                    source.get_or_insert((line, String::new())).1 += &piece;
                }
                (
                    JsonEvent::String(name),
                    ["metadata", "kernelspec", "language"] | ["metadata", "language_info", "name"],
                ) if !name.is_empty() => {
                    content.language = Some(name.into_owned());
                }
                (JsonEvent::String(name), ["metadata", "kernelspec", "name"]) => {
                    content.kernel = Some(name.into_owned())
                }
                (JsonEvent::StartObject, _) => keys.push(String::new()),
                (JsonEvent::ObjectKey(key), _) => {
                    keys.pop();
                    keys.push(key.into_owned());
                }
                (JsonEvent::EndObject, path) => {
                    if matches!(path, ["cells", _]) {
                        let is_code = std::mem::take(&mut is_code);
                        content.cells.extend(source.take().filter(|_| is_code));
                    }
                    keys.pop();
                }
                _ => {}
            }
        }
    }
}

/// `text` with 0 for `NaN` and `Infinity`, which Python writes into JSON though JSON has neither.
fn without_nan(text: &str) -> Cow<'_, str> {
    let (mut mended, mut copied) = (String::new(), 0);
    let (mut is_in_string, mut is_escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if std::mem::take(&mut is_escaped) => {}
            b'\\' => is_escaped = is_in_string,
            b'"' => is_in_string = !is_in_string,
            b'N' | b'I' if !is_in_string && at >= copied => {
                if let Some(word) = ["NaN", "Infinity"]
                    .iter()
                    .find(|&word| text[at..].starts_with(word))
                {
                    mended.extend([&text[copied..at], "0"]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    if copied == 0 {
        text.into()
    } else {
        (mended + &text[copied..]).into()
    }
}

/// `%matplotlib inline` and `!pip install`, but not the rest of an expression such as `% 2` or `!= 1`.
fn is_magic(line: &str, language: Language) -> bool {
    match line.trim_start().as_bytes() {
        // These are R's own operators: `%in%` and `!x`.
        _ if language == Language::R => false,
        [b'%', next, ..] => next.is_ascii_alphabetic() || *next == b'%',
        [b'!', next, ..] => *next != b'=' && line.starts_with('!') && !line.ends_with('\\'),
        _ => false,
    }
}

/// `!ls`, `files = !ls`, `seconds = %timeit -o f()`, `np.mean?` and `?np.mean`.
fn is_interactive(line: &str) -> bool {
    let is_command =
        |text: &str| text.trim_start().starts_with(['!', '%']) && !text.starts_with("!=");
    let is_name = |text: &str, more: &str| {
        text.chars()
            .all(|c| c.is_alphanumeric() || more.contains(c))
    };
    let asked = line.trim_matches('?');
    line.starts_with('!') && is_command(line)
        || line
            .split_once('=')
            .is_some_and(|(names, value)| is_name(names, "_., ") && is_command(value))
        || asked != line && is_name(asked.trim(), "_.*%()[]")
}
