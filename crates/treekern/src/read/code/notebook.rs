//! The code cells of a Jupyter notebook.

use json_event_parser::{JsonEvent, LowLevelJsonParser};

/// Cell magics below which the cell is still code.
const CODE_MAGICS: [&str; 4] = ["%%time", "%%capture", "%%prun", "%%writefile"];

#[derive(Default)]
pub(super) struct Notebook {
    /// Each line of code stands on the line that the notebook's file has it on, where it can.
    pub code: String,
    pub language: Option<String>,
    /// The bytes of each cell in `code`.
    pub cells: Vec<std::ops::Range<usize>>,
    /// The lines of `code`.
    lines: usize,
}

/// A cell's source, in pieces, each with its line in the file.
#[derive(Default)]
struct Cell {
    is_code: bool,
    pieces: Vec<(usize, String)>,
}

impl Notebook {
    pub(super) fn read(text: &str) -> Result<Self, String> {
        let (mut notebook, mut cell, mut has_cells) = (Self::default(), Cell::default(), false);
        let (mut parser, mut rest, mut line) = (LowLevelJsonParser::new(), text.as_bytes(), 1);
        // The last key of each open object.
        let mut keys: Vec<String> = Vec::new();
        loop {
            let step = parser.parse_next(rest, true);
            let used;
            (used, rest) = rest.split_at(step.consumed_bytes);
            line += memchr::memchr_iter(b'\n', used).count();
            let event = match step.event {
                Some(event) => event,
                None if has_cells => return Ok(notebook),
                None => return Err("this is not a notebook: it has no cells".into()),
            };
            let event =
                event.map_err(|error| format!("line {line}: invalid JSON: {}", error.message()))?;
            // Version 3 has its cells in worksheets, and calls their source the input.
            let path: Vec<&str> = keys
                .iter()
                .take(5)
                .map(String::as_str)
                .skip_while(|&key| key == "worksheets")
                .collect();
            match (event, &path[..]) {
                (JsonEvent::StartArray, ["cells"]) => has_cells = true,
                (JsonEvent::String(kind), ["cells", "cell_type"]) => cell.is_code = kind == "code",
                (JsonEvent::String(piece), ["cells", "source" | "input"]) => {
                    cell.pieces.push((line, piece.into_owned()))
                }
                (
                    JsonEvent::String(name),
                    ["metadata", "kernelspec", "language"] | ["metadata", "language_info", "name"],
                ) => {
                    notebook.language = Some(name.into_owned());
                }
                (JsonEvent::StartObject, _) => keys.push(String::new()),
                (JsonEvent::ObjectKey(key), _) => {
                    keys.pop();
                    keys.push(key.into_owned());
                }
                (JsonEvent::EndObject, path) => {
                    if matches!(path, ["cells", _]) {
                        notebook.add(std::mem::take(&mut cell));
                    }
                    keys.pop();
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, cell: Cell) {
        let Some(&(first_line, _)) = cell.pieces.first().filter(|_| cell.is_code) else {
            return;
        };
        let source: String = cell.pieces.into_iter().map(|(_, piece)| piece).collect();
        if source.starts_with("%%") && !CODE_MAGICS.iter().any(|magic| source.starts_with(magic)) {
            return;
        }
        let blank_lines = (first_line - 1).saturating_sub(self.lines);
        self.code += &"\n".repeat(blank_lines);
        self.lines += blank_lines;
        let start = self.code.len();
        for line in source.lines() {
            self.code += if is_magic(line) { "" } else { line };
            self.code.push('\n');
            self.lines += 1;
        }
        self.cells.push(start..self.code.len());
    }
}

/// `%matplotlib inline` and `!pip install`, but not the rest of an expression such as `% 2` or `!= 1`.
fn is_magic(line: &str) -> bool {
    match line.trim_start().as_bytes() {
        [b'%', next, ..] => next.is_ascii_alphabetic() || *next == b'%',
        [b'!', next, ..] => *next != b'=' && line.starts_with('!'),
        _ => false,
    }
}
