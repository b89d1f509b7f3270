//! Word vectors from a path, a mapping or a function.

use std::path::PathBuf;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use treekern::{Error, WordVectors};

pub fn from_object(source: &Bound<'_, PyAny>) -> PyResult<WordVectors> {
    if let Ok(path) = source.extract::<PathBuf>() {
        return Ok(WordVectors::from_file(path));
    }
    // gensim's vectors are such a mapping, though not by their type.
    let is_mapping = source.hasattr("__contains__")? && source.hasattr("__getitem__")?;
    if !is_mapping && !source.is_callable() {
        return Err(PyTypeError::new_err(
            "vectors must be a path, a mapping or a function",
        ));
    }
    let source = source.clone().unbind();
    Ok(WordVectors::try_from_fn(move |tagged, plain| {
        Python::attach(|py| {
            let vector = match is_mapping {
                true => look_up(source.bind(py), [tagged, plain]),
                false => source
                    .bind(py)
                    .call1((plain,))
                    .and_then(|found| numbers(&found)),
            };
            vector.map_err(|error| Error::Invalid(format!("the vector of {plain:?}: {error}")))
        })
    }))
}

fn look_up(mapping: &Bound<'_, PyAny>, keys: [&str; 2]) -> PyResult<Option<Vec<f64>>> {
    for key in keys {
        if mapping.contains(key)? {
            return numbers(&mapping.get_item(key)?);
        }
    }
    Ok(None)
}

fn numbers(vector: &Bound<'_, PyAny>) -> PyResult<Option<Vec<f64>>> {
    if vector.is_none() {
        return Ok(None);
    }
    vector
        .try_iter()?
        .map(|value| value?.extract())
        .collect::<PyResult<_>>()
        .map(Some)
}
