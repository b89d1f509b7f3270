//! The score of two submissions.
//!
//! A submission's *size* is the weight of its features. *Containment* is the share of the smaller
//! one's size that the larger has too. The score is the containment, lowered where the sizes differ:
//!
//! ```text
//! score = containment · (smaller size / larger size)^⅓
//! ```
//!
//! Two rules can raise that. Both stop at [`ALMOST_EQUAL`], so that equal code stays on top.

/// The least score of code that is almost the same.
const ALMOST_EQUAL: f64 = 0.9;
/// Two submissions start to count as almost the same where this share of their statements is.
pub(super) const NEAR_SHARE: f64 = 0.8;

/// `shared` is the weight of the features that both have, and `usual_size` the median size.
/// `same_statements` is the share of the longer one's statements that both have.
///
/// With no more than [`NEAR_SHARE`] of those, the score is at most the containment.
pub(super) fn score(shared: f64, sizes: [f64; 2], usual_size: f64, same_statements: f64) -> f64 {
    let score = cubed_score(shared, sizes, usual_size).cbrt();
    // What everyone has weighs nothing, so a class with one solution would otherwise score low.
    let nearness = ((same_statements - NEAR_SHARE) / (ALMOST_EQUAL - NEAR_SHARE)).clamp(0.0, 1.0);
    score + (1.0 - score) * ALMOST_EQUAL * nearness
}

/// The cube of the score, without the rule for equal statements. Most pairs are ruled out by this,
/// which spares them the slow cube root.
pub(super) fn cubed_score(shared: f64, sizes: [f64; 2], usual_size: f64) -> f64 {
    if shared <= 0.0 {
        return 0.0;
    }
    let cube = |value: f64| value * value * value;
    let (smaller, larger) = (sizes[0].min(sizes[1]), sizes[0].max(sizes[1]));
    let containment = (shared / smaller).min(1.0);
    // No padding hides a whole solution. A stub is contained in many, so it gains less.
    let despite_padding = cube(ALMOST_EQUAL * containment) * (smaller / usual_size).min(1.0);
    cube(containment) * (smaller / larger).max(despite_padding)
}
