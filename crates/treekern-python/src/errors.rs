//! The library's errors as Python's.

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyOverflowError, PyValueError};
use pyo3::prelude::*;
use treekern::Error;

pub fn raise(error: Error) -> PyErr {
    let message = with_keywords(&error.to_string());
    match error {
        Error::Io { name, cause, .. } => match cause.raw_os_error() {
            // With its number, Python picks the subclass, such as `FileNotFoundError`.
            Some(number) => {
                let cause = cause.to_string().replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, cause, name))
            }
            None => PyOSError::new_err(message),
        },
        Error::Overflow(_) => PyOverflowError::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Respells `--leaf-weight` as `leaf_weight`. Later lines quote the user's text, and stay.
pub fn with_keywords(message: &str) -> String {
    let (first, rest) = message.split_at(message.find('\n').unwrap_or(message.len()));
    let respell = |word: &str| match word.strip_prefix("--") {
        Some("no-header") => "header=False".to_owned(),
        Some(flag) if flag.starts_with(|c: char| c.is_ascii_lowercase()) => flag.replace('-', "_"),
        _ => word.to_owned(),
    };
    first.split(' ').map(respell).collect::<Vec<_>>().join(" ") + rest
}
