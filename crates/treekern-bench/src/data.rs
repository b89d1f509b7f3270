//! The trees that benchmarks run on.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;
use treekern::{Corpus, Event, Format, ReadOptions, Reader, Result, Tree, TreeBuilder};

pub fn trees_of(corpus: &Corpus) -> Result<Vec<Tree>> {
    (0..corpus.len()).map(|index| corpus.tree(index)).collect()
}

/// Files of trees, to be read inside the timed work.
pub struct Files {
    path: PathBuf,
    options: ReadOptions,
    _enlarged: Option<NamedTempFile>,
}

impl Files {
    /// The trees as they are, or so many `times` as many with new words.
    pub fn new(path: &Path, view: Option<String>, times: Option<usize>) -> Result<Self> {
        let mut files = Self {
            path: path.to_owned(),
            options: ReadOptions::default(),
            _enlarged: None,
        };
        files.options.views.view = view;
        let Some(times) = times else {
            return Ok(files);
        };
        let corpus = files.read()?;
        let file = written(
            &Reworder::new(&corpus)?.corpus(times * corpus.len())?,
            Format::Brackets,
        )?;
        Ok(Self {
            path: file.path().to_owned(),
            options: ReadOptions::default(),
            _enlarged: Some(file),
        })
    }

    pub fn read(&self) -> Result<Corpus> {
        Reader::new(self.options.clone()).corpus(&self.path)
    }
}

pub fn written(corpus: &Corpus, format: Format) -> Result<NamedTempFile> {
    let file = NamedTempFile::new()?;
    corpus.write(format, std::io::BufWriter::new(file.as_file()))?;
    Ok(file)
}

/// Any number of trees like those of a corpus. Each takes the shape and class of one of them in turn,
/// and for each leaf a random one that stands under the same label somewhere. So words keep their
/// frequencies, and nearly all larger subtrees are new.
pub struct Reworder {
    corpus: Corpus,
    trees: Vec<Tree>,
    words_under: HashMap<String, Vec<String>>,
    rng: fastrand::Rng,
    made: usize,
}

/// Calls `step` with each event, and for the opening of a leaf, with the label above it too.
fn with_parents<'a>(tree: &'a Tree, mut step: impl FnMut(Event<'a>, Option<&'a str>)) {
    let (mut events, mut path) = (tree.events().peekable(), Vec::new());
    while let Some(event) = events.next() {
        let is_leaf = event != Event::Close && events.peek() == Some(&Event::Close);
        step(event, path.last().copied().filter(|_| is_leaf));
        match event {
            Event::Open(label) => path.push(label),
            Event::Close => drop(path.pop()),
        }
    }
}

impl Reworder {
    pub fn new(corpus: &Corpus) -> Result<Self> {
        let (trees, mut words_under) = (trees_of(corpus)?, HashMap::<String, Vec<String>>::new());
        for tree in &trees {
            with_parents(tree, |event, parent| {
                if let (Event::Open(word), Some(parent)) = (event, parent) {
                    words_under
                        .entry(parent.to_owned())
                        .or_default()
                        .push(word.to_owned());
                }
            });
        }
        Ok(Self {
            corpus: corpus.clone(),
            trees,
            words_under,
            rng: fastrand::Rng::with_seed(0),
            made: 0,
        })
    }

    pub fn corpus(&mut self, trees: usize) -> Result<Corpus> {
        let (mut corpus, mut builder) = (Corpus::new(), TreeBuilder::new());
        for _ in 0..trees {
            let model = self.made % self.trees.len();
            with_parents(&self.trees[model], |event, parent| match (event, parent) {
                (Event::Open(_), Some(parent)) => {
                    let words = &self.words_under[parent];
                    builder.open(&words[self.rng.usize(..words.len())]);
                }
                (Event::Open(label), None) => builder.open(label),
                (Event::Close, _) => builder.close(),
            });
            corpus.push(&builder.finish()?, self.corpus.class(model))?;
            self.made += 1;
        }
        Ok(corpus)
    }
}
