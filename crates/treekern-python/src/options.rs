//! Keyword arguments as the library's options. `None` keeps a default.

use std::str::FromStr;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use treekern::{Kernel, ReadOptions, Training};

use crate::errors::raise;

fn each(
    options: &Bound<'_, PyDict>,
    mut set: impl FnMut(&str, &Bound<'_, PyAny>) -> PyResult<bool>,
) -> PyResult<()> {
    for (name, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        let name: String = name.extract()?;
        let is_known = set(&name, &value).map_err(|error| {
            let message = format!("{name}={value:?}: {}", error.value(value.py()));
            match error.is_instance_of::<PyTypeError>(value.py()) {
                true => PyTypeError::new_err(message),
                false => PyValueError::new_err(message),
            }
        })?;
        if !is_known {
            return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")));
        }
    }
    Ok(())
}

fn named<T: FromStr<Err = treekern::Error>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    value.extract::<String>()?.parse().map_err(raise)
}

pub fn kernel(options: &Bound<'_, PyDict>) -> PyResult<Kernel> {
    let mut kernel = Kernel::default();
    each(options, |name, value| {
        match name {
            "kernel" => kernel.kind = named(value)?,
            "decay" => kernel.decay = value.extract()?,
            "decay_by" => kernel.decay_by = Some(named(value)?),
            "leaf_weight" => kernel.leaf_weight = value.extract()?,
            "mu" => kernel.mu = value.extract()?,
            "max_children" => kernel.max_children = value.extract()?,
            "unordered" => kernel.unordered = value.extract()?,
            "normalize" => kernel.normalize = value.extract()?,
            "max_pairs" => kernel.max_pairs = value.extract()?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    kernel.validate().map_err(raise).map(|()| kernel)
}

pub fn of_kernel<'py>(py: Python<'py>, kernel: &Kernel) -> PyResult<Bound<'py, PyDict>> {
    let options = PyDict::new(py);
    options.set_item("kernel", kernel.kind.name())?;
    options.set_item("decay", kernel.decay)?;
    options.set_item("decay_by", kernel.decay_by.map(|by| by.name()))?;
    options.set_item("leaf_weight", kernel.leaf_weight)?;
    options.set_item("mu", kernel.mu)?;
    options.set_item("max_children", kernel.max_children)?;
    options.set_item("unordered", kernel.unordered)?;
    options.set_item("normalize", kernel.normalize)?;
    options.set_item("max_pairs", kernel.max_pairs)?;
    options.set_item("weights", kernel.weights.as_ref().map(|_| "discriminance"))?;
    Ok(options)
}

pub fn reading(options: &Bound<'_, PyDict>) -> PyResult<ReadOptions> {
    let mut reading = ReadOptions::default();
    each(options, |name, value| {
        match name {
            "format" => reading.format = Some(named(value)?),
            "encoding" => reading.encoding = value.extract()?,
            "skip_invalid" => reading.skip_invalid = value.extract()?,
            "class_from" => reading.class_from = Some(named(value)?),
            "separator" => reading.separator = value.extract()?,
            "header" => reading.header = value.extract()?,
            "tree_column" => reading.tree_column = Some(value.to_string()),
            "class_column" => reading.class_column = Some(value.to_string()),
            "view" => reading.views.view = Some(value.to_string()),
            "shape" => reading.views.shape = Some(named(value)?),
            "form" => reading.views.form = value.extract()?,
            "xpos" => reading.views.xpos = value.extract()?,
            "xml_attributes" => reading.views.xml_attributes = value.extract()?,
            "xml_text" => reading.views.xml_text = value.extract()?,
            "strip_tags" => reading.views.strip_tags = value.extract()?,
            "drop_words" => reading.views.drop_words = value.extract()?,
            "lowercase" => reading.views.lowercase = value.extract()?,
            "ignore_labels" => reading.views.ignore_labels = value.extract()?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(reading)
}

pub fn training(options: &Bound<'_, PyDict>) -> PyResult<Training> {
    let mut training = Training::default();
    each(options, |name, value| {
        match name {
            "C" => training.c = value.extract()?,
            "balanced" => training.balanced = value.extract()?,
            "regression" => training.regression = value.extract()?,
            "epsilon" => training.epsilon = value.extract()?,
            "online" => training.online = value.extract()?,
            "cache_size" => training.cache_size = value.extract()?,
            "max_passes" => training.max_passes = value.extract()?,
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    Ok(training)
}
