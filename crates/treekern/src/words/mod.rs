//! Word vectors, from a file or a function. Only those of the words that occur are kept.

mod file;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError, RwLock, RwLockReadGuard};

use hashbrown::{HashMap, HashSet};

use crate::base::option::{Kind, OptionType, Setting, option};
use crate::{Error, Result};

/// What a model stores in place of a path.
const NO_FILE: &str = "<not a file>";

/// Vectors of words, for the smoothed kernel. Clones share the vectors that have been looked up.
///
/// ```
/// use treekern::{Kernel, KernelKind, WordVectors};
///
/// let mut kernel = Kernel::new(KernelKind::Smoothed);
/// kernel.vectors = Some(WordVectors::from_fn(|word| Some(vec![word.len() as f64, 1.0])));
/// assert!(kernel.between_trees(&"f(cat)".parse()?, &"g(lion)".parse()?)? > 0.0);
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone)]
pub struct WordVectors {
    source: Source,
    known: Arc<RwLock<Known>>,
}

type Lookup = dyn Fn(Word<'_>) -> Result<Option<Vec<f64>>> + Send + Sync;

#[derive(Clone)]
enum Source {
    File(PathBuf),
    Function(Arc<Lookup>),
    /// Those of a stored model that were a function.
    Absent,
}

/// A word to look up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word<'a> {
    /// `lemma::pos`, or the word.
    pub tagged: &'a str,
    /// What to try if that is not there.
    pub plain: &'a str,
}

/// The words that have been looked up so far.
#[derive(Default)]
pub(crate) struct Known {
    /// Of length 1, by [`Word::tagged`].
    vectors: HashMap<String, Option<Arc<[f64]>>>,
    length: Option<usize>,
    /// That of the file's content, once it has been read or a model has said what it must be.
    fingerprint: Option<u64>,
}

impl Known {
    pub(crate) fn get(&self, word: Word<'_>) -> Option<&Arc<[f64]>> {
        self.vectors.get(word.tagged)?.as_ref()
    }

    fn insert(&mut self, word: Word<'_>, vector: Option<Vec<f64>>) -> Result<(), String> {
        if let Some(vector) = &vector {
            let length = *self.length.get_or_insert(vector.len());
            if vector.len() != length {
                return Err(format!(
                    "the vector of {:?} has {} numbers, and others have {length}",
                    word.tagged,
                    vector.len()
                ));
            }
            if !vector.iter().all(|value| value.is_finite()) {
                return Err(format!(
                    "the vector of {:?} has a value that is not finite",
                    word.tagged
                ));
            }
        }
        self.vectors
            .insert(word.tagged.to_owned(), vector.and_then(of_unit_length));
        Ok(())
    }
}

/// A vector of zeros has no direction.
fn of_unit_length(mut vector: Vec<f64>) -> Option<Arc<[f64]>> {
    let largest = vector
        .iter()
        .fold(0.0, |largest: f64, value| largest.max(value.abs()));
    vector.iter_mut().for_each(|value| *value /= largest);
    let length = vector.iter().map(|value| value * value).sum::<f64>().sqrt();
    (largest > 0.0).then(|| vector.iter().map(|value| value / length).collect())
}

impl WordVectors {
    /// Those of a word2vec (text or binary), GloVe, fastText `.vec` or KeLP file, gzipped or not.
    /// It is read whenever trees come with new words, so give many trees at once.
    pub fn from_file(path: impl AsRef<Path>) -> Self {
        Self::of(Source::File(path.as_ref().to_owned()))
    }

    /// Those that `vector` gives. It is asked once for each word, and for `LEX##lemma::pos`, for the
    /// lemma. A stored model does not hold them: see [`Model::use_vectors`](crate::Model::use_vectors).
    pub fn from_fn(vector: impl Fn(&str) -> Option<Vec<f64>> + Send + Sync + 'static) -> Self {
        Self::from_lookup(move |word| Ok(vector(word.plain)))
    }

    /// As [`WordVectors::from_fn`], for a function that can fail. It is given a word both as
    /// `lemma::pos` and as the lemma alone, which are the same unless the trees have such labels.
    pub fn try_from_fn(
        vector: impl Fn(&str, &str) -> Result<Option<Vec<f64>>> + Send + Sync + 'static,
    ) -> Self {
        Self::from_lookup(move |word| vector(word.tagged, word.plain))
    }

    fn from_lookup(
        lookup: impl Fn(Word<'_>) -> Result<Option<Vec<f64>>> + Send + Sync + 'static,
    ) -> Self {
        Self::of(Source::Function(Arc::new(lookup)))
    }

    fn of(source: Source) -> Self {
        Self {
            source,
            known: Arc::default(),
        }
    }

    /// How many of the distinct words so far have a vector, and how many there were.
    pub fn coverage(&self) -> (usize, usize) {
        let known = self.known();
        (
            known.vectors.values().flatten().count(),
            known.vectors.len(),
        )
    }

    pub(crate) fn known(&self) -> RwLockReadGuard<'_, Known> {
        self.known.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn fingerprint(&self) -> Option<u64> {
        self.known().fingerprint
    }

    /// The same source, to be refused unless it is the file that `fingerprint` was taken of.
    pub(crate) fn held_to(&self, fingerprint: Option<u64>) -> Result<Self> {
        if fingerprint.is_some() && !matches!(self.source, Source::File(_)) {
            return Err(Error::Invalid(
                "the model was trained with a file of word vectors, and takes only that".into(),
            ));
        }
        let known = Known {
            fingerprint,
            ..Known::default()
        };
        Ok(Self {
            source: self.source.clone(),
            known: Arc::new(RwLock::new(known)),
        })
    }

    /// The file of the same name in `folder`, if these are of a file that is gone and that is there.
    pub(crate) fn moved_to(&self, folder: &Path) -> Option<Self> {
        let Source::File(path) = &self.source else {
            return None;
        };
        // The path may have been written on another platform.
        let written = path.to_string_lossy();
        let moved = folder.join(written.rsplit(['/', '\\']).next()?);
        (!path.exists() && moved.exists()).then(|| Self::from_file(moved))
    }

    fn name(&self) -> String {
        match &self.source {
            Source::File(path) => path.display().to_string(),
            _ => "the word vectors".into(),
        }
    }

    /// Looks up those of `words` that are new. It is an error if none so far has a vector.
    pub(crate) fn look_up<'a>(&self, words: impl Iterator<Item = Word<'a>>) -> Result<()> {
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        let new = words.filter(|word| !known.vectors.contains_key(word.tagged));
        let mut new = Vec::from_iter(new.collect::<HashSet<_>>());
        new.sort_unstable_by_key(|word| word.tagged);
        let vectors = match &self.source {
            _ if new.is_empty() => Vec::new(),
            Source::Function(lookup) => new
                .iter()
                .map(|&word| lookup(word))
                .collect::<Result<_>>()?,
            Source::File(path) => {
                let wanted = new.iter().flat_map(|word| [word.tagged, word.plain]);
                let (found, fingerprint) = file::read(path, wanted)?;
                if *known.fingerprint.get_or_insert(fingerprint) != fingerprint {
                    return Err(Error::input(
                        self.name(),
                        "these are not the word vectors that the model was trained with",
                    ));
                }
                let of_word =
                    |word: &Word<'_>| found.get(word.tagged).or(found.get(word.plain)).cloned();
                new.iter().map(of_word).collect()
            }
            Source::Absent => {
                return Err(Error::Invalid(format!(
                    "the model's word vectors were not a file; give them again as {}",
                    option("vectors")
                )));
            }
        };
        for (&word, vector) in new.iter().zip(vectors) {
            known
                .insert(word, vector)
                .map_err(|cause| Error::input(self.name(), cause))?;
        }
        match known
            .vectors
            .keys()
            .min()
            .filter(|_| known.length.is_none())
        {
            Some(word) => Err(Error::input(
                self.name(),
                format!(
                    "there is a vector for none of the {} words of the trees, such as {word:?}",
                    known.vectors.len()
                ),
            )),
            None => Ok(()),
        }
    }
}

impl OptionType for WordVectors {
    const KIND: Kind = Kind::Text;

    /// The whole path, so that a model finds the file from any folder.
    fn to_setting(&self) -> Option<Setting> {
        Some(Setting::Text(match &self.source {
            Source::File(path) => std::path::absolute(path)
                .unwrap_or(path.clone())
                .display()
                .to_string(),
            _ => NO_FILE.into(),
        }))
    }

    fn from_setting(setting: Setting) -> Result<Self> {
        Ok(match setting.to_string().as_str() {
            NO_FILE => Self::of(Source::Absent),
            path => Self::from_file(path),
        })
    }
}

impl fmt::Debug for WordVectors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "WordVectors of {}", self.name())
    }
}
