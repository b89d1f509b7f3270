//! The whole job: from paths to a ranking with its evidence.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::collection::{Collection, Submission};
use super::join::{Join, Scored};
use super::options::CopyOptions;
use super::ranking::Ranking;
use super::shared::{SharedLines, shared_lines};
use super::spread::Spread;
use crate::base::notice::as_text;
use crate::base::option::option;
use crate::base::printable::{counted, printable, some_of};
use crate::{Error, Notice, Progress, Result, SourceTree, Unit};

const DEFAULT_TOP: usize = 20;
/// Accessors and other short functions are equal everywhere.
const LEAST_FUNCTION: usize = 40;
/// Deleting a line of a template makes the few nodes above it new.
const LEAST_BEYOND_TEMPLATE: usize = 10;

/// The most alike pairs among some source code. A score is a lead for a person to read, not proof.
///
/// ```no_run
/// use treekern::{Copies, CopyOptions};
///
/// let copies = Copies::find(&["submissions"], &CopyOptions::default())?;
/// for pair in &copies.pairs {
///     println!("{:.2} {} {}", pair.score, pair.first, pair.second);
/// }
/// # Ok::<(), treekern::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Copies {
    /// Best first.
    pub pairs: Vec<CopiedPair>,
    /// Each has more than two members, which high scores connect.
    pub groups: Vec<Vec<SourceTree>>,
    /// Those of [`Copies::notices()`], as text.
    pub notices: Vec<String>,
    typed_notices: Vec<Notice>,
    pub(crate) spread: Spread,
    pub(crate) group_score: f64,
    compared: String,
    pair_count: u64,
}

/// Two files, functions or folders, and what they share.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CopiedPair {
    /// The one that was read first, which is never earlier work.
    pub first: SourceTree,
    /// The other.
    pub second: SourceTree,
    /// From 0 to 1, which equal code gets. It compares only with the scores of the same run.
    pub score: f64,
    /// How many standard deviations the score lies above the median of all pairs. `None` if those
    /// are too few, or mostly score the same.
    pub standing: Option<f64>,
    /// The place among [`Copies::groups`] of one that has both.
    pub group: Option<usize>,
    /// The longer runs of equal subtrees, in the order of `first`.
    pub shared: Vec<SharedLines>,
}

impl Copies {
    /// Compares the source code in a folder or zip archive, or in several paths, which are read as
    /// the entries of one folder.
    pub fn find(paths: &[impl AsRef<Path>], options: &CopyOptions) -> Result<Self> {
        if !options.min.is_none_or(|min| (0.0..=1.0).contains(&min)) {
            return Err(Error::Invalid(format!(
                "{} must be from 0 to 1",
                option("min")
            )));
        }
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        let unit = options.reading.views.unit.unwrap_or_default();
        let mut notices = Vec::new();
        let mut collection = Collection::read(&paths, options, &mut notices)?;
        let left_out = leave_out_small(&mut collection, unit, options.min_nodes);
        let submissions = &collection.submissions;
        let new = submissions.partition_point(|submission| !submission.is_earlier);
        require_pairs(new, submissions.len(), unit, left_out.as_deref())?;
        notices.extend(left_out.map(Notice::LeftOut));
        notices.extend(several_languages(submissions).map(Notice::Hint));
        notices.extend(foreign_template(&collection).map(Notice::Hint));
        if let ([root], None) = (&paths[..], options.reading.views.unit) {
            notices.extend(folders_of_files(root, &submissions[..new]).map(Notice::Hint));
        }

        let top = match (options.top, options.min) {
            (None, None) => DEFAULT_TOP,
            (None | Some(0), _) => usize::MAX,
            (Some(top), _) => top,
        };
        let mut ranking = Ranking::new(
            &Join::new(&collection.features(), new),
            top,
            options.min,
            unit,
        )?;
        notices.extend(
            ranking
                .best
                .is_empty()
                .then_some(Notice::NoPairs { min: options.min }),
        );
        let groups = ranking.groups();
        let source = |&member: &usize| submissions[member].source.clone();
        let earlier = match submissions.len() - new {
            0 => String::new(),
            earlier => format!(" and {earlier} earlier"),
        };
        Ok(Self {
            pairs: with_evidence(&ranking, &groups, &collection)?,
            groups: groups
                .iter()
                .map(|group| group.iter().map(source).collect())
                .collect(),
            notices: as_text(&notices),
            typed_notices: notices,
            compared: counted(new, unit.name()) + &earlier,
            pair_count: ranking.pairs,
            group_score: ranking.group_score,
            spread: ranking.spread,
        })
    }

    /// What the user should hear: of files that were left out, for example, or read despite errors.
    pub fn notices(&self) -> &[Notice] {
        &self.typed_notices
    }

    /// What was compared and what scores are usual, in a line for people.
    pub fn summary(&self) -> String {
        let Spread {
            median,
            high,
            count,
            ..
        } = self.spread;
        let pairs = counted(self.pair_count as usize, "pair");
        let sampled = match count as u64 == self.pair_count {
            true => String::new(),
            false => format!(", in a sample of {count}"),
        };
        let usual = match count {
            ..=2 => String::new(),
            3..100 => format!(" The median score is {median:.2}."),
            _ => format!(
                " The median score is {median:.2}, and 1 pair in 100 passes {high:.2}{sampled}."
            ),
        };
        format!("{}, {pairs}.{usual}", self.compared)
    }
}

fn with_evidence(
    ranking: &Ranking,
    groups: &[Vec<usize>],
    collection: &Collection,
) -> Result<Vec<CopiedPair>> {
    let mut group_of = vec![None; collection.submissions.len()];
    for (number, group) in groups.iter().enumerate() {
        group
            .iter()
            .for_each(|&member| group_of[member] = Some(number));
    }
    let progress = Progress::current();
    progress.begin(ranking.best.len() as u64);
    let describe = |&Scored { pair, score, .. }: &Scored| {
        let [first, second] = pair.map(|number| &collection.submissions[number]);
        progress.advance(1)?;
        Ok(CopiedPair {
            first: first.source.clone(),
            second: second.source.clone(),
            score,
            standing: ranking.spread.standing(score),
            group: group_of[pair[0]].filter(|_| group_of[pair[0]] == group_of[pair[1]]),
            shared: shared_lines(first, second, &collection.template),
        })
    };
    ranking.best.par_iter().map(describe).collect()
}

/// Returns a notice if any were.
fn leave_out_small(
    collection: &mut Collection,
    unit: Unit,
    least: Option<usize>,
) -> Option<String> {
    let has_template = !collection.template.is_empty();
    let least = least.unwrap_or(match unit {
        Unit::Function => LEAST_FUNCTION,
        _ if has_template => LEAST_BEYOND_TEMPLATE,
        _ => 1,
    });
    let small = collection.take_out_small(least);
    let names: Vec<String> = small
        .iter()
        .map(|submission| submission.source.to_string())
        .collect();
    let named = if unit == Unit::Function {
        String::new()
    } else {
        format!(" ({})", some_of(&names))
    };
    let beyond = if has_template {
        " beyond the template"
    } else {
        ""
    };
    let (small, remedy) = (counted(names.len(), unit.name()), option("min_nodes"));
    (!names.is_empty()).then(|| {
        format!(
            "left out {small} with fewer than {}{beyond}{named}; {remedy} changes that",
            counted(least, "node")
        )
    })
}

fn require_pairs(new: usize, all: usize, unit: Unit, left_out: Option<&str>) -> Result<()> {
    if new > 0 && all > 1 {
        return Ok(());
    }
    let remedy = match (left_out, unit) {
        (Some(notice), _) => printable(notice).into_owned(),
        (None, Unit::Function) => format!("give more code, or {}", option("against")),
        (None, _) => format!(
            "give more, or {}, or compare functions with {}",
            option("against"),
            option("unit").set_to("function")
        ),
    };
    let found = if new == 0 { "no" } else { "only one" };
    Err(Error::Invalid(format!(
        "there is {found} {unit} to compare; {remedy}"
    )))
}

fn foreign_template(collection: &Collection) -> Option<String> {
    let languages = &collection.template.languages;
    let mut pieces = collection
        .submissions
        .iter()
        .flat_map(|submission| &submission.source.pieces);
    let is_foreign =
        !languages.is_empty() && !pieces.any(|piece| languages.contains(&piece.file.language));
    is_foreign.then(|| "the template is in another language than the code that is compared".into())
}

fn several_languages(submissions: &[Submission]) -> Option<String> {
    let mut counts = BTreeMap::new();
    for submission in submissions
        .iter()
        .filter(|submission| !submission.source.is_folder)
    {
        *counts
            .entry(submission.source.pieces[0].file.language)
            .or_insert(0) += 1;
    }
    let counts: Vec<String> = counts
        .iter()
        .map(|(language, count)| format!("{count} {}", language.name()))
        .collect();
    (counts.len() > 1).then(|| {
        format!(
            "there are several languages ({}), and a translation is not found; {} picks one",
            counts.join(", "),
            option("language")
        )
    })
}

/// A hint, where every file is in a sub-folder and most of those have several.
fn folders_of_files(root: &Path, files: &[Submission]) -> Option<String> {
    let mut counts = BTreeMap::new();
    for file in files {
        let folders = Path::new(&file.source.path)
            .strip_prefix(root)
            .ok()?
            .parent()?;
        *counts.entry(folders.iter().next()?).or_insert(0) += 1;
    }
    let with_several = counts.values().filter(|&&count| count > 1).count();
    (with_several > 1 && 2 * with_several > counts.len()).then(|| {
        format!(
            "single files are compared; if each sub-folder is one person's work, use {}",
            option("unit").set_to("folder")
        )
    })
}
