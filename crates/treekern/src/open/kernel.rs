//! The kernel between two inputs.

use crate::{Input, Kernel, Noticed, Reader, Result, Value};

impl Kernel {
    /// As [`Kernel::between_corpora`], for two inputs that `reader` reads alike. Where the kernel
    /// is the product of two automata, the trees are not kept, so memory follows the distinct subtrees.
    pub fn between_inputs<'a>(
        &self,
        reader: &mut Reader,
        x: impl Into<Input<'a>>,
        y: impl Into<Input<'a>>,
    ) -> Result<Noticed<Value>> {
        let is_product = self.weights.is_none() && self.method()?.as_automaton_product().is_some();
        reader.read_for(self);
        if !is_product {
            let (x, y) = reader.corpora(x, y)?;
            return self.between_corpora(&x, &y);
        }
        let (x, y) = (x.into(), y.into());
        let value = if x == y && x != Input::Stdin {
            let both = reader.automaton(x, self.unordered)?;
            self.between_automata(&both, &both)?
        } else {
            let (x, y) = reader.automata(x, y, self.unordered)?;
            self.between_automata(&x, &y)?
        };
        let notices = Vec::new();
        Ok(Noticed { value, notices })
    }
}
