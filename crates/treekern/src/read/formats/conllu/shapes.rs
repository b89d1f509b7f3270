//! The words of a dependency parse as a tree of some shape.

use std::borrow::Cow;

use crate::read::source::text::Fault;
use crate::{Shape, TreeBuilder};

pub(super) struct Word<'a> {
    pub word: &'a str,
    pub tag: Cow<'a, str>,
    pub relation: &'a str,
    pub head: usize,
    /// Where the head stands in the text.
    pub at: usize,
}

/// The work that is left to do, kept on a stack so that the walk needs no recursion.
enum Step {
    Enter(usize),
    /// The word's own `(tag (word))`, among its dependents.
    Own(usize),
    Leave(usize),
}

pub(super) fn build(
    words: &[Word<'_>],
    shape: Shape,
    builder: &mut TreeBuilder,
) -> Result<(), Fault> {
    builder.clear();
    // Words are numbered from 1, and the dependent of 0 is the root.
    let mut dependents = vec![Vec::new(); words.len() + 1];
    for (id, word) in (1..).zip(words) {
        let no_head = || Fault::new(word.at, format!("this sentence has no word {}", word.head));
        dependents.get_mut(word.head).ok_or_else(no_head)?.push(id);
    }
    let has_several_roots = dependents[0].len() > 1;
    if has_several_roots {
        builder.open("");
    }
    let mut is_reached = vec![false; words.len()];
    let mut steps = Vec::from_iter(dependents[0].iter().rev().map(|&root| Step::Enter(root)));
    while let Some(step) = steps.pop() {
        let (Step::Enter(id) | Step::Own(id) | Step::Leave(id)) = step;
        let word = &words[id - 1];
        match step {
            Step::Enter(_) => {
                is_reached[id - 1] = true;
                builder.open(if shape == Shape::Grct {
                    word.relation
                } else {
                    word.word
                });
                let (left, right) =
                    dependents[id].split_at(dependents[id].partition_point(|&other| other < id));
                steps.push(Step::Leave(id));
                steps.extend(right.iter().rev().copied().map(Step::Enter));
                steps.extend((shape == Shape::Grct).then_some(Step::Own(id)));
                steps.extend(left.iter().rev().copied().map(Step::Enter));
            }
            Step::Own(_) => {
                builder.open(&word.tag);
                builder.leaf(word.word);
                builder.close();
            }
            Step::Leave(_) => {
                if shape == Shape::Lct {
                    builder.leaf(&word.tag);
                    builder.leaf(word.relation);
                }
                builder.close();
            }
        }
    }
    if has_several_roots {
        builder.close();
    }
    match is_reached.iter().position(|&reached| !reached) {
        Some(lost) => Err(Fault::new(
            words[lost].at,
            "the heads form a cycle, so this word has no path to a root",
        )),
        None => Ok(()),
    }
}
