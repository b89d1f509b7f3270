//! The submissions in one automaton, and the weights of their features.
//!
//! A node has two features: its subtree, and its subtree cut off two levels down. One changed leaf
//! spoils every whole subtree above it, but only the nearest cuts. A feature counts once for a
//! submission, and weighs its idf divided by its size, so that a large subtree does not count
//! again for each level above it.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use rayon::prelude::*;

use super::options::CopyOptions;
use crate::corpus::{Arena, Cut};
use crate::kernel::idf;
use crate::read::{InputFiles, for_each_source_tree};
use crate::{Error, Language, Notice, ReadOptions, Result, SourceTree, Unit};

const CUT_HEIGHT: usize = 2;

pub(super) struct Submission {
    pub source: SourceTree,
    pub is_earlier: bool,
    /// The state of each node, piece after piece.
    pub states: Vec<u32>,
}

/// Code that was handed out. Its states come first in the arena.
#[derive(Default)]
pub(super) struct Template {
    states: u32,
    /// Its lines, without white space.
    lines: HashSet<String>,
    pub languages: HashSet<Language>,
}

impl Template {
    pub(super) fn is_empty(&self) -> bool {
        self.states == 0
    }

    pub(super) fn holds(&self, state: u32) -> bool {
        state < self.states
    }

    /// Short lines such as `} else {` are anyone's.
    pub(super) fn has_line(&self, line: &str) -> bool {
        let line = squeezed(line);
        line.len() >= 8 && self.lines.contains(&line)
    }
}

fn squeezed(line: &str) -> String {
    line.split_whitespace().collect()
}

#[derive(Default)]
pub(super) struct Collection {
    arena: Arena,
    pub template: Template,
    /// The new ones first.
    pub submissions: Vec<Submission>,
}

/// Each submission's features, and the weight of each feature.
pub(super) struct Features {
    pub of_submission: Vec<Vec<u32>>,
    pub holders: Vec<u32>,
    pub weights: Vec<f64>,
}

impl Collection {
    pub(super) fn read(
        paths: &[PathBuf],
        options: &CopyOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<Self> {
        require_distinct(paths.iter().chain(&options.against))?;
        let mut reading = options.reading.clone();
        reading.views.require_no_edits()?;
        reading.views.identifiers.get_or_insert(false);
        let mut collection = Self::default();
        let mut whole_files = reading.clone();
        whole_files.views.unit = Some(Unit::File);
        for path in &options.template {
            let parts = code_of(std::slice::from_ref(path), &[], &reading, notices)?;
            for_each_source_tree(&parts, &whole_files, notices, |source| {
                let lines = source
                    .pieces
                    .iter()
                    .flat_map(|piece| piece.file.text.lines());
                collection.template.lines.extend(lines.map(squeezed));
                collection
                    .template
                    .languages
                    .insert(source.pieces[0].file.language);
                collection.arena.add(&source.tree()?, |_| ()).map(drop)
            })?;
        }
        collection.template.states = collection.arena.len() as u32;

        let others = [&options.template[..], &options.against].concat();
        collection.add(
            &code_of(paths, &others, &reading, notices)?,
            false,
            &reading,
            notices,
        )?;
        let others = [&options.template[..], paths].concat();
        for path in &options.against {
            let parts = code_of(std::slice::from_ref(path), &others, &reading, notices)?;
            collection.add(&parts, true, &reading, notices)?;
        }
        Ok(collection)
    }

    fn add(
        &mut self,
        parts: &InputFiles<'_>,
        is_earlier: bool,
        reading: &ReadOptions,
        notices: &mut Vec<Notice>,
    ) -> Result<()> {
        for_each_source_tree(parts, reading, notices, |source| {
            let tree = source.tree()?;
            let mut states = Vec::with_capacity(tree.len());
            self.arena.add(&tree, |state| states.push(state))?;
            // The node above a folder's files is not code.
            states.truncate(tree.len() - usize::from(source.is_folder));
            self.submissions.push(Submission {
                source,
                is_earlier,
                states,
            });
            Ok(())
        })
    }

    /// Takes out the submissions with fewer than `least` nodes whose subtrees were not handed out.
    pub(super) fn take_out_small(&mut self, least: usize) -> Vec<Submission> {
        let is_own = |state: &&u32| !self.template.holds(**state);
        let is_small = |submission: &mut Submission| {
            submission.states.iter().filter(is_own).take(least).count() < least
        };
        self.submissions.extract_if(.., is_small).collect()
    }

    /// A feature is a state of the cuts, or past those, a state that is taller than its cut.
    pub(super) fn features(&self) -> Features {
        let cut = Cut::new(&self.arena, CUT_HEIGHT);
        let sizes = [cut.arena.sizes(), self.arena.sizes()].concat();
        let features_at = |state: u32| {
            let (cut, whole) = (cut.states[state as usize], cut.arena.len() as u32 + state);
            let is_taller = sizes[whole as usize] > sizes[cut as usize];
            [cut, if is_taller { whole } else { cut }]
        };
        let mut is_handed_out = vec![false; sizes.len()];
        for feature in (0..self.template.states).flat_map(features_at) {
            is_handed_out[feature as usize] = true;
        }
        let own_features = |submission: &Submission| {
            let mut states = submission.states.clone();
            states.sort_unstable();
            states.dedup();
            let mut features: Vec<u32> = states.into_iter().flat_map(features_at).collect();
            features.retain(|&feature| !is_handed_out[feature as usize]);
            features.sort_unstable();
            features.dedup();
            features
        };
        let of_submission: Vec<Vec<u32>> = self.submissions.par_iter().map(own_features).collect();
        let mut holders = vec![0; sizes.len()];
        for &feature in of_submission.iter().flatten() {
            holders[feature as usize] += 1;
        }
        let weight =
            |(&holders, &size): (&u32, &u32)| idf(holders, of_submission.len()) / f64::from(size);
        let weights = holders.iter().zip(&sizes).map(weight).collect();
        Features {
            of_submission,
            holders,
            weights,
        }
    }
}

fn require_distinct<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Result<()> {
    let mut seen = HashSet::new();
    for path in paths {
        if fs::canonicalize(path).is_ok_and(|real| !seen.insert(real)) {
            return Err(Error::input(
                path.display(),
                "this is given twice, and would match itself",
            ));
        }
    }
    Ok(())
}

/// The source files of `paths`, but for those under any of `others` that lies within them. So a
/// template or an earlier year may be kept beside the submissions.
fn code_of(
    paths: &[PathBuf],
    others: &[PathBuf],
    reading: &ReadOptions,
    notices: &mut Vec<Notice>,
) -> Result<InputFiles<'static>> {
    let mut parts = InputFiles::of_paths(paths)?;
    let mut excluded = Vec::new();
    for path in paths {
        let Ok(root) = fs::canonicalize(path) else {
            continue;
        };
        for other in others
            .iter()
            .filter_map(|other| fs::canonicalize(other).ok())
        {
            let below = other.strip_prefix(&root).ok();
            // With one path, nothing would be left.
            let below = below.filter(|below| paths.len() > 1 || *below != "");
            excluded.extend(below.map(|below| path.join(below)));
        }
    }
    let is_excluded = |name: &str| {
        excluded
            .iter()
            .any(|folder| std::path::Path::new(name).starts_with(folder))
    };
    parts.parts.retain(|part| !is_excluded(&part.name));
    parts.keep_code(reading, notices).map(|()| parts)
}
