//! The coefficients of a model's support trees, which come once for each *output*: a class, or the
//! one value. With many classes nearly all of them are 0, so only the others are kept.

/// Up to this many outputs, a number for each takes less room and time than a list of some.
pub(crate) const FEW_OUTPUTS: usize = 32;

/// For each support tree, its coefficients that are not 0, as (output, coefficient).
#[derive(Clone, Default)]
pub(crate) struct Coefficients {
    ends: Vec<usize>,
    entries: Vec<(u32, f64)>,
}

impl Coefficients {
    /// Appends a tree, which names each output once at most.
    pub(crate) fn push(&mut self, coefficients: impl IntoIterator<Item = (usize, f64)>) {
        let start = self.entries.len();
        for (output, coefficient) in coefficients {
            if coefficient != 0.0 {
                self.entries.push((output as u32, coefficient));
            }
        }
        self.entries[start..].sort_unstable_by_key(|&(output, _)| output);
        self.ends.push(self.entries.len());
    }

    pub(crate) fn of(&self, tree: usize) -> &[(u32, f64)] {
        let start = tree.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.entries[start..self.ends[tree]]
    }

    /// That of one tree for one output.
    pub(crate) fn get(&self, tree: usize, output: usize) -> f64 {
        let own = self.of(tree);
        let place = own.binary_search_by_key(&output, |&(output, _)| output as usize);
        place.map_or(0.0, |place| own[place].1)
    }

    pub(crate) fn trees(&self) -> impl ExactSizeIterator<Item = &[(u32, f64)]> {
        (0..self.ends.len()).map(|tree| self.of(tree))
    }

    /// Those of all trees.
    pub(crate) fn all(&self) -> &[(u32, f64)] {
        &self.entries
    }

    /// For each tree in turn, a coefficient for each of so many `outputs`.
    pub(crate) fn dense(&self, outputs: usize) -> Vec<f64> {
        let mut dense = vec![0.0; self.ends.len() * outputs];
        for (tree, coefficients) in self.trees().enumerate() {
            for &(output, coefficient) in coefficients {
                dense[tree * outputs + output as usize] = coefficient;
            }
        }
        dense
    }

    /// With each tree's coefficients for the outputs that `new_output` gives.
    pub(super) fn renumbered(&self, new_output: impl Fn(usize) -> usize) -> Self {
        let mut renumbered = Self::default();
        for coefficients in self.trees() {
            let moved = |&(output, own): &(u32, f64)| (new_output(output as usize), own);
            renumbered.push(coefficients.iter().map(moved));
        }
        renumbered
    }
}
