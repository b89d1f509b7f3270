//! The taxa of a DATA block, which has no list of them but the rows of its matrix.

use super::token::{Token, token, value_of};

#[derive(Default)]
pub(super) struct MatrixFormat {
    taxa: Option<usize>,
    characters: Option<usize>,
    /// Whether each line starts with a name, since a row is not spread over successive lines.
    has_row_per_line: bool,
}

impl MatrixFormat {
    /// Takes in a `DIMENSIONS` or `FORMAT` command.
    pub(super) fn read(&mut self, tokens: &[Token<'_>]) {
        let number = |name| value_of(name, tokens)?.parse().ok();
        self.taxa = number("ntax").or(self.taxa);
        self.characters = number("nchar").or(self.characters);
        let is_off =
            value_of("interleave", tokens).is_some_and(|value| value.eq_ignore_ascii_case("no"));
        let mut words = tokens
            .iter()
            .filter_map(Token::word)
            .map(|word| word.to_ascii_lowercase());
        self.has_row_per_line |=
            !is_off && words.any(|word| ["interleave", "continuous", "tokens"].contains(&&*word));
    }

    /// The names in the matrix `text`, in order. There are none unless all are found.
    pub(super) fn taxa(&self, text: &str) -> Vec<String> {
        let (Some(taxa), Some(characters)) = (self.taxa, self.characters) else {
            return Vec::new();
        };
        let (mut names, mut at, mut left_in_row, mut is_in_set) = (Vec::new(), 0, 0, false);
        while names.len() < taxa {
            let before = at;
            let word = match token(text, &mut at) {
                Ok(Token::Word(word)) => word,
                Ok(Token::Mark(b',')) => continue,
                _ => return Vec::new(),
            };
            let starts_row = match self.has_row_per_line {
                true => names.is_empty() || text[before..at].contains('\n'),
                false => left_in_row == 0 && !is_in_set,
            };
            if starts_row {
                names.push(word.into_owned());
                left_in_row = characters;
                continue;
            }
            for c in word.chars() {
                // A set of states, such as `{AG}`, is one character.
                is_in_set = "({".contains(c) || is_in_set && !")}".contains(c);
                left_in_row = left_in_row.saturating_sub(usize::from(!is_in_set));
            }
        }
        names
    }
}
