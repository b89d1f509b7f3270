//! How well predictions match the true classes.

use std::collections::BTreeMap;

use treekern::internal::{place_of_class, printable};
use treekern::{Corpus, Predictions};

#[derive(Default)]
struct Tally {
    right: usize,
    predicted: usize,
    actual: usize,
}

/// The report on those of `trees` that have a class, or `None` if none has.
pub fn report(
    predictions: &Predictions,
    corpus: &Corpus,
    trees: impl Iterator<Item = usize>,
) -> Option<String> {
    let known: Vec<(usize, &str)> = trees
        .filter_map(|tree| Some((tree, corpus.class(tree)?)))
        .collect();
    if predictions.classes().is_empty() {
        regression(predictions, &known)
    } else {
        classification(predictions, &known)
    }
}

fn classification(predictions: &Predictions, known: &[(usize, &str)]) -> Option<String> {
    let mut tallies: BTreeMap<&str, Tally> = BTreeMap::new();
    for &(tree, actual) in known {
        let actual = place_of_class(predictions, actual)
            .map_or(actual, |place| &predictions.classes()[place]);
        let predicted = predictions.class(tree)?;
        tallies.entry(actual).or_default().actual += 1;
        let tally = tallies.entry(predicted).or_default();
        tally.predicted += 1;
        tally.right += usize::from(predicted == actual);
    }
    let percent = |part: usize, whole: usize| match whole {
        0 => "-".into(),
        _ => format!("{:.1}%", 100.0 * part as f64 / whole as f64),
    };
    let right = tallies.values().map(|tally| tally.right).sum();
    let width = tallies
        .keys()
        .map(|class| printable(class).chars().count())
        .max()?
        .clamp(5, 40);
    let mut report = format!(
        "accuracy {} ({right} of {})\n",
        percent(right, known.len()),
        known.len()
    );
    report += &format!("{:width$}  precision  recall  trees", "class");
    for (
        class,
        Tally {
            right,
            predicted,
            actual,
        },
    ) in tallies
    {
        report += &format!(
            "\n{:width$}  {:>9}  {:>6}  {actual:>5}",
            printable(class),
            percent(right, predicted),
            percent(right, actual)
        );
    }
    Some(report)
}

fn regression(predictions: &Predictions, known: &[(usize, &str)]) -> Option<String> {
    let number = |class: &str| class.parse().ok().filter(|number: &f64| number.is_finite());
    let pairs: Vec<(f64, f64)> = known
        .iter()
        .filter_map(|&(tree, actual)| Some((predictions.scores(tree)[0], number(actual)?)))
        .collect();
    let mean = |term: &dyn Fn(f64, f64) -> f64| {
        pairs
            .iter()
            .map(|&(predicted, actual)| term(predicted, actual))
            .sum::<f64>()
            / pairs.len() as f64
    };
    let (centre, squared) = (
        mean(&|_, actual| actual),
        mean(&|predicted, actual| (predicted - actual).powi(2)),
    );
    let variance = mean(&|_, actual| (actual - centre).powi(2));
    let explained = if variance > 0.0 {
        format!(", R² {:.4}", 1.0 - squared / variance)
    } else {
        String::new()
    };
    let absolute = mean(&|predicted, actual| (predicted - actual).abs());
    (!pairs.is_empty()).then(|| {
        format!(
            "RMSE {:.4}, MAE {absolute:.4}{explained} ({} trees)",
            squared.sqrt(),
            pairs.len()
        )
    })
}
