//! The kernel between two inputs.

use crate::{Input, Kernel, Noticed, Reader, Result, SubtreeAutomaton, Value};

impl Kernel {
    /// As [`Kernel::between_corpora`], for two inputs that `reader` reads alike. Where the kernel
    /// is the product of two automata, the trees are not kept, so memory follows the distinct subtrees.
    #[doc(hidden)]
    pub fn between_inputs<'a>(
        &self,
        reader: &mut Reader,
        x: impl Into<Input<'a>>,
        y: impl Into<Input<'a>>,
    ) -> Result<Noticed<Value>> {
        let is_product = self.weights.is_none() && self.method()?.as_automaton_product().is_some();
        reader.read_for(self);
        let (x, y) = (x.into(), y.into());
        // A typed tree is read by the trees beside it.
        let needs_trees = reader.options.views.has_edits()
            && [x, y].iter().any(|input| matches!(input, Input::Typed(_)));
        if !is_product || needs_trees {
            let (x, y) = reader.corpora(x, y)?;
            return self.between_corpora(&x, &y);
        }
        let (value, automata) = if x == y && x != Input::Stdin {
            let both = reader.automaton(x, self.unordered)?;
            (self.between_automata(&both, &both)?, vec![both])
        } else {
            let (x, y) = reader.automata(x, y, self.unordered)?;
            (self.between_automata(&x, &y)?, vec![x, y])
        };
        let trees = automata
            .into_iter()
            .map(SubtreeAutomaton::into_distinct_trees)
            .collect::<Result<Vec<_>>>()?;
        let notices = self.notices_on(&Vec::from_iter(&trees));
        Ok(Noticed { value, notices })
    }
}
