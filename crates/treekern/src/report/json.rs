//! JSON for the scripts of pages.
//!
//! `serde_json` is not used: linking it adds comparisons to the number types, which would stop
//! programs such as `assert_eq!(row, [])` from compiling against this library.

use std::borrow::Cow;

use json_event_parser::{JsonEvent, WriterJsonSerializer};

/// The text of one value.
#[derive(Clone)]
pub(super) struct Json(pub String);

/// An object with these keys, and values that convert to [`Json`].
macro_rules! object {
    ($($key:literal: $value:expr),+ $(,)?) => {{
        let members = [$(format!("\"{}\":{}", $key, Json::from($value).0)),+];
        Json(format!("{{{}}}", members.join(",")))
    }};
}
pub(super) use object;

impl From<&str> for Json {
    fn from(text: &str) -> Self {
        let mut quoted = Vec::new();
        // Writing to memory cannot fail.
        let _ =
            WriterJsonSerializer::new(&mut quoted).serialize_event(JsonEvent::String(text.into()));
        Self(String::from_utf8_lossy(&quoted).into_owned())
    }
}

impl From<Cow<'_, str>> for Json {
    fn from(text: Cow<'_, str>) -> Self {
        Self::from(&*text)
    }
}

impl From<String> for Json {
    fn from(text: String) -> Self {
        Self::from(&*text)
    }
}

impl From<f64> for Json {
    fn from(number: f64) -> Self {
        Self(if number.is_finite() {
            number.to_string()
        } else {
            "null".into()
        })
    }
}

impl From<usize> for Json {
    fn from(number: usize) -> Self {
        Self(number.to_string())
    }
}

impl From<bool> for Json {
    fn from(truth: bool) -> Self {
        Self(truth.to_string())
    }
}

impl<T: Into<Self>> From<Option<T>> for Json {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self("null".into()), T::into)
    }
}

impl<T: Into<Self>> FromIterator<T> for Json {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = Vec::from_iter(items.into_iter().map(|item| item.into().0));
        Self(format!("[{}]", items.join(",")))
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Json {
    fn from(items: [T; N]) -> Self {
        Self::from_iter(items)
    }
}
