//! Subtrees cut off some levels below their roots.
//!
//! ```text
//! cut_0(f(…)) = f        cut_h(f(t1, …, tn)) = f(cut_{h-1}(t1), …, cut_{h-1}(tn))
//! ```
//!
//! Each level is one pass over the subtrees that are taller than the last: for `f(g(a))`, first
//! `f`, `g` and `a`, then `f(g)` and `g(a)`, then `f(g(a))`.

use super::{Arena, States};

/// Some subtrees as cut off at one height.
pub(crate) struct Cut {
    /// Holds the cuts at the lower heights too.
    pub arena: Arena,
    /// For each subtree, the state of its cut.
    pub states: Vec<u32>,
}

impl Cut {
    pub(crate) fn new(subtrees: &impl States, height: usize) -> Self {
        let whole = subtrees.arena();
        let mut arena = Arena::new(whole.unordered);
        let all = 0..subtrees.count();
        let labels: Vec<u32> = all
            .clone()
            .map(|index| arena.labels.intern(whole.name(subtrees.state(index))))
            .collect();
        let mut states: Vec<u32> = labels
            .iter()
            .map(|&label| arena.intern(label, &mut []))
            .collect();
        // Parents first, so that their children are still at the last level.
        let mut growing: Vec<usize> = all.rev().collect();
        let mut key = Vec::new();
        for _ in 0..height {
            growing.retain(|&index| {
                key.clear();
                key.extend(
                    subtrees
                        .below(index)
                        .iter()
                        .map(|&child| states[child as usize]),
                );
                let taller = arena.intern(labels[index], &mut key);
                std::mem::replace(&mut states[index], taller) != taller
            });
        }
        Self { arena, states }
    }
}
