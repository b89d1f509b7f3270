//! The library's errors as Python's.

use pyo3::exceptions::{PyKeyboardInterrupt, PyOSError, PyOverflowError, PyValueError};
use pyo3::prelude::*;
use treekern::Error;

pub fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Io { name, cause, .. } => match cause.raw_os_error() {
            // With its number, Python picks the subclass, such as `FileNotFoundError`.
            Some(number) => {
                let cause = cause
                    .to_string()
                    .replace(&format!(" (os error {number})"), "");
                PyOSError::new_err((number, cause, name))
            }
            None => PyOSError::new_err(message),
        },
        Error::Overflow(_) => PyOverflowError::new_err(message),
        Error::Cancelled => PyKeyboardInterrupt::new_err(message),
        _ => PyValueError::new_err(message),
    }
}
