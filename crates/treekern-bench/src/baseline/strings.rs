//! Vishwanathan and Smola's method: spell a tree as a string, in which subtrees are the balanced
//! substrings, and match the other tree's string against its suffix structure in linear time.
//!
//! A suffix automaton stands in for their suffix tree: it gives the same matching statistics.

use super::Flat;

const NONE: u32 = u32::MAX;
/// An opening is its label plus one.
const CLOSE: u32 = 0;

pub struct StringMatcher {
    /// The alphabet is small, so transitions are a table.
    next: Vec<u32>,
    symbols: usize,
    lengths: Vec<u32>,
    links: Vec<u32>,
    /// For each state, the length and the occurrences of the one subtree that its strings can end with.
    subtree: Vec<(u32, u64)>,
}

impl StringMatcher {
    pub fn spell(tree: &Flat) -> Vec<u32> {
        let (mut text, mut pending) = (Vec::new(), vec![tree.labels.len() as u32 - 1]);
        while let Some(node) = pending.pop() {
            text.push(if node == NONE {
                CLOSE
            } else {
                tree.labels[node as usize] + 1
            });
            if node != NONE {
                pending.push(NONE);
                pending.extend(tree.children(node as usize).iter().rev());
            }
        }
        text
    }

    pub fn new(tree: &Flat) -> Self {
        let text = Self::spell(tree);
        let symbols = text.iter().max().map_or(1, |&most| most as usize + 1);
        let mut matcher = Self {
            next: vec![NONE; symbols],
            symbols,
            lengths: vec![0],
            links: vec![NONE],
            subtree: Vec::new(),
        };
        let (mut last, mut opened, mut ends) = (0, Vec::new(), Vec::new());
        for (at, &symbol) in (0u32..).zip(&text) {
            last = matcher.extend(last, symbol as usize);
            match symbol {
                CLOSE => ends.extend(opened.pop().map(|start| (last, at + 1 - start))),
                _ => opened.push(at),
            }
        }
        matcher.weigh(&ends);
        matcher
    }

    /// The number of pairs of equal subtrees with the tree that `text` spells.
    pub fn value(&self, text: &[u32]) -> u64 {
        let (mut state, mut matched, mut sum) = (0, 0, 0);
        for &symbol in text {
            let step = |state: usize| {
                if (symbol as usize) < self.symbols {
                    self.next[state * self.symbols + symbol as usize]
                } else {
                    NONE
                }
            };
            while state != 0 && step(state) == NONE {
                state = self.links[state] as usize;
                matched = self.lengths[state];
            }
            if step(state) != NONE {
                (state, matched) = (step(state) as usize, matched + 1);
            }
            let (length, occurrences) = self.subtree[state];
            sum += if length <= matched { occurrences } else { 0 };
        }
        sum
    }

    fn add_state(&mut self, length: u32, link: u32) -> usize {
        self.lengths.push(length);
        self.links.push(link);
        self.next.resize(self.next.len() + self.symbols, NONE);
        self.lengths.len() - 1
    }

    fn extend(&mut self, last: usize, symbol: usize) -> usize {
        let (new, symbols) = (self.add_state(self.lengths[last] + 1, 0), self.symbols);
        let Some(suffix) = self.redirect(last, symbol, NONE, new) else {
            return new;
        };
        let longer = self.next[suffix * symbols + symbol] as usize;
        self.links[new] = longer as u32;
        if self.lengths[longer] > self.lengths[suffix] + 1 {
            let shorter = self.add_state(self.lengths[suffix] + 1, self.links[longer]);
            self.next
                .copy_within(longer * symbols..(longer + 1) * symbols, shorter * symbols);
            self.redirect(suffix, symbol, longer as u32, shorter);
            (self.links[longer], self.links[new]) = (shorter as u32, shorter as u32);
        }
        new
    }

    /// Up the links from `state`, turns transitions to `old` into ones to `new`. Returns where it stops.
    fn redirect(&mut self, mut state: usize, symbol: usize, old: u32, new: usize) -> Option<usize> {
        while self.next[state * self.symbols + symbol] == old {
            self.next[state * self.symbols + symbol] = new as u32;
            state = Some(self.links[state]).filter(|&link| link != NONE)? as usize;
        }
        Some(state)
    }

    /// `ends` has the state and the length of the subtree at each closing.
    fn weigh(&mut self, ends: &[(usize, u32)]) {
        let mut by_length: Vec<usize> = (1..self.lengths.len()).collect();
        by_length.sort_unstable_by_key(|&state| self.lengths[state]);
        self.subtree = vec![(0, 0); self.lengths.len()];
        ends.iter()
            .for_each(|&(state, length)| self.subtree[state] = (length, 1));
        // Up to the state that holds the subtree's own string, then down to all that end with it.
        for &state in by_length.iter().rev() {
            let ((length, occurrences), link) = (self.subtree[state], self.links[state] as usize);
            if occurrences > 0 && length <= self.lengths[link] {
                self.subtree[link] = (length, self.subtree[link].1 + occurrences);
                self.subtree[state] = (0, 0);
            }
        }
        for state in by_length {
            if self.subtree[state].1 == 0 {
                self.subtree[state] = self.subtree[self.links[state] as usize];
            }
        }
    }
}
