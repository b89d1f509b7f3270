//! Opening a model: ours, or one that SVM-light-TK wrote.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::base::files::folder_of;
use crate::store::MODEL_FILE;
use crate::{Corpus, Error, Format, Input, Kernel, Model, ReadOptions, Reader, Result};

const SVM_LIGHT: &str = "SVM-light Version ";
/// The last line before the support vectors has this comment.
const THRESHOLD: &str = "threshold b";

impl Model {
    /// Reads what [`Model::save`] wrote, or a model of SVM-light-TK 1.5, whose classes are `-1` and
    /// `+1`. Word vectors that are no longer where they were are looked for beside the model.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display();
        let bytes = std::fs::read(&path).map_err(|cause| Error::io(&name, cause))?;
        let mut model = Self::of_file(name, &bytes)?;
        let vectors = model.kernel().vectors.as_ref();
        if let Some(moved) = vectors.and_then(|vectors| vectors.moved_to(folder_of(path.as_ref())))
        {
            model.use_vectors(&moved)?;
        }
        Ok(model)
    }

    /// Whether `path` is a file that starts as a model does.
    #[doc(hidden)]
    pub fn is_at(path: &Path) -> bool {
        let mut head = Vec::new();
        // Reading a pipe would use up its start.
        let file = path.is_file().then(|| File::open(path).ok()).flatten();
        file.is_some_and(|file| {
            file.take(SVM_LIGHT.len() as u64)
                .read_to_end(&mut head)
                .is_ok()
        }) && (head.starts_with(&MODEL_FILE.magic) || head == SVM_LIGHT.as_bytes())
    }

    /// Reads what [`Model::to_bytes`] gave, or the content of any file that [`Model::load`] takes.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::of_file("<bytes>", bytes)
    }

    fn of_file(name: impl Display, bytes: &[u8]) -> Result<Self> {
        match bytes.starts_with(SVM_LIGHT.as_bytes()) {
            true => of_svm_light(bytes)
                .map_err(|cause| Error::input(name, format!("this model of SVM-light-TK {cause}"))),
            false => Self::decode(name, bytes),
        }
    }
}

/// The lines `VALUE # comment` that start the file, by their comments.
struct Header(HashMap<String, String>);

impl Header {
    /// The header, and the lines after it.
    fn split(bytes: &[u8]) -> (Self, &[u8]) {
        let (mut values, mut length) = (HashMap::new(), 0);
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            length += line.len();
            let line = String::from_utf8_lossy(line);
            if let Some((value, comment)) = line.split_once('#') {
                let comment = comment.trim().trim_start_matches("kernel parameter ");
                let key = comment.split(',').next().unwrap_or_default();
                values.insert(key.to_owned(), value.trim().to_owned());
                if key == THRESHOLD {
                    break;
                }
            }
        }
        (Self(values), &bytes[length..])
    }

    fn get(&self, key: &str) -> Result<&str, String> {
        let value = self.0.get(key).map(String::as_str);
        value
            .ok_or_else(|| format!("has no line for {key:?}; it is damaged, or not of version 1.5"))
    }

    fn number(&self, key: &str) -> Result<f64, String> {
        let number = self
            .get(key)?
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("has no number for {key:?}"))
    }

    fn unknown<T>(&self, key: &str) -> Result<T, String> {
        Err(format!(
            "has {key} {}, for which treekern has no kernel",
            self.get(key)?
        ))
    }

    fn tree_kernel(&self) -> Result<String, String> {
        let decay = self.number("-L")?;
        let kernel = match self.get("-F")? {
            "0" => "subtree leaf-weight=0".into(),
            "1" => "subset".into(),
            "2" => format!("subset leaf-weight={decay}"),
            "3" => format!("partial max-children=5 mu={}", self.number("-M")?),
            _ => return self.unknown("-F"),
        };
        Ok(format!(
            "{kernel} decay={decay} normalize={}",
            matches!(self.get("-N")?, "1" | "3")
        ))
    }

    /// `key` has the kind of kernel.
    fn vector_kernel(&self, key: &str, normalize: bool) -> Result<String, String> {
        let kernel = match self.get(key)? {
            "0" => "linear".into(),
            "1" => format!(
                "poly gamma={} coef0={} degree={}",
                self.number("-s")?,
                self.number("-r")?,
                self.number("-d")?
            ),
            // It divides by a norm that it computes from a length that it has not yet set.
            "2" if normalize => {
                return Err("normalizes an rbf kernel, which that program does not do \
                            reproducibly; train it again with -N 1"
                    .into());
            }
            "2" => format!("rbf gamma={}", self.number("-g")?),
            _ => return self.unknown(key),
        };
        Ok(format!("{kernel} normalize={normalize}"))
    }

    /// The terms of `kernel` on the `parts`, one by one or all against all, as `key` says.
    fn terms(&self, key: &str, parts: &[&str], kernel: &str) -> Result<Vec<String>, String> {
        match self.get(key)? {
            // Across vectors, it takes the length of the wrong one.
            "A" if parts.len() > 1 && kernel.starts_with("rbf") => self.unknown(key),
            "A" if parts.len() > 1 => Ok(vec![format!("sum({}) {kernel}", parts.join(","))]),
            "S" | "A" => Ok(parts
                .iter()
                .map(|part| format!("{part} {kernel}"))
                .collect()),
            _ => self.unknown(key),
        }
    }

    fn kernel(&self, support: &Corpus) -> Result<Kernel, String> {
        let parts =
            |letter: char| Vec::from_iter(support.parts().filter(|name| name.starts_with(letter)));
        let trees = |more: &str| {
            self.terms(
                "-W",
                &parts('t'),
                &format!("{} {more}", self.tree_kernel()?),
            )
        };
        let normalizes_vectors = matches!(self.get("-N")?, "2" | "3");
        let vectors = |more: &str| {
            self.terms(
                "-V",
                &parts('v'),
                &format!("{} {more}", self.vector_kernel("-S", normalizes_vectors)?),
            )
        };
        let mut kernel = Kernel::default();
        let terms = match (self.get("kernel type")?, self.get("-C")?) {
            _ if self.get("-U")? != "0" => return self.unknown("-U"),
            ("5", "T") => trees("")?,
            ("5", "V") => vectors("")?,
            ("5", "+") => [
                trees(&format!("weight={}", self.number("-T")?))?,
                vectors("")?,
            ]
            .concat(),
            ("5", "*") => {
                kernel.combine = Some(crate::Combine::Product);
                [trees("factor=1")?, vectors("factor=2")?].concat()
            }
            ("5", _) => return self.unknown("-C"),
            _ => vec![format!("v1 {}", self.vector_kernel("kernel type", false)?)],
        };
        let terms = terms.iter().map(|term| term.parse()).collect::<Result<_>>();
        kernel.terms = terms.map_err(|error| format!("has a kernel that is refused: {error}"))?;
        match kernel.terms.is_empty() {
            true => Err("has none of the trees or vectors that its kernel uses".into()),
            false => Ok(kernel),
        }
    }
}

fn of_svm_light(bytes: &[u8]) -> Result<Model, String> {
    let (header, body) = Header::split(bytes);
    let bias = -header.number(THRESHOLD)?;
    let mut options = ReadOptions {
        format: Some(Format::Svmlight),
        ..ReadOptions::default()
    };
    options.views.parts = Some("all".into());
    let damaged = |error: Error| format!("has support vectors that cannot be read: {error}");
    let support = Reader::new(options)
        .corpus(Input::Bytes(body))
        .map_err(damaged)?;
    if header.number("number of support vectors plus 1")? != (support.len() + 1) as f64 {
        return Err("does not have the number of support vectors that it states".into());
    }
    let coefficient = |index| {
        support
            .class(index)?
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
    };
    let coefficients: Option<Vec<f64>> = (0..support.len()).map(coefficient).collect();
    let coefficients = coefficients.ok_or("has a support vector with no coefficient")?;
    Model::of_two_classes(&header.kernel(&support)?, support, &coefficients, bias).map_err(damaged)
}
