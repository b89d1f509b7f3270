//! The names of files, which may be in any encoding. Different bytes stay different names.

use std::path::PathBuf;

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, WINDOWS_1250, WINDOWS_1252};

/// The letters from 0x80 on in code page 437, in which Western Windows writes the names of a zip.
const DOS_LETTERS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑ";

/// `bytes` as text, with `%E9` for each byte that is not UTF-8.
pub(crate) fn escaped(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("%{byte:02X}")));
    }
    text
}

/// The encoding of those names of an archive that are not UTF-8.
#[derive(Clone, Copy)]
pub(super) enum NameEncoding {
    Unknown,
    Dos,
    Other(&'static Encoding),
}

impl NameEncoding {
    pub(super) fn guessed_from<'a>(names: impl Iterator<Item = &'a [u8]>) -> Self {
        let (mut detector, mut could_be_dos) = (EncodingDetector::new(), true);
        for name in names.filter(|name| str::from_utf8(name).is_err()) {
            detector.feed(name, false);
            detector.feed(b" ", false);
            could_be_dos &= name.iter().all(|&byte| dos_letter(byte).is_some());
        }
        detector.feed(b"", true);
        match detector.guess(None, false) {
            guess if could_be_dos && [WINDOWS_1250, WINDOWS_1252].contains(&guess) => Self::Dos,
            guess => Self::Other(guess),
        }
    }

    /// The path that `name` spells, which never leads out of the archive.
    pub(super) fn path_of(self, name: &[u8]) -> PathBuf {
        let name = self.decoded(name).unwrap_or_else(|| escaped(name));
        // Some tools on Windows write backslashes.
        let steps = name.split(['/', '\\']);
        let steps = steps.filter(|step| !matches!(*step, "" | "." | ".."));
        // On Windows, a step such as `C:` would replace the path before it.
        steps
            .map(|step| {
                if cfg!(windows) {
                    step.replace(':', "%3A")
                } else {
                    step.to_owned()
                }
            })
            .collect()
    }

    fn decoded(self, name: &[u8]) -> Option<String> {
        match self {
            _ if str::from_utf8(name).is_ok() => None,
            Self::Unknown => None,
            Self::Dos => name.iter().map(|&byte| dos_letter(byte)).collect(),
            Self::Other(encoding) => {
                let text = encoding.decode_without_bom_handling_and_without_replacement(name)?;
                // Some encodings have two spellings of a character, which would merge two names.
                (*encoding.encode(&text).0 == *name).then(|| text.into_owned())
            }
        }
    }
}

fn dos_letter(byte: u8) -> Option<char> {
    match byte.checked_sub(0x80) {
        None => Some(char::from(byte)),
        Some(place) => DOS_LETTERS.chars().nth(usize::from(place)),
    }
}
