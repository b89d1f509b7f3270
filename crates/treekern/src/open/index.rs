//! Adding an input to a stored index.

use crate::{IndexWriter, Input, Progress, Reader, Result};

impl IndexWriter {
    /// Adds the trees of `input` as `reader` reads them, so that they need not fit in memory.
    /// They are read through the views of the trees so far.
    pub fn add_from<'a>(
        mut self,
        reader: &mut Reader,
        input: impl Into<Input<'a>>,
    ) -> Result<Self> {
        let (views, nodes) = (self.views().clone(), self.states_per_segment as usize);
        let within_reading = Progress::current().silent();
        reader.read_for(self.kernel()).like(&views, |reader| {
            reader.for_each_batch_of_nodes(input.into(), nodes, |batch| {
                within_reading.watch(|| self.add_trees(batch))
            })
        })?;
        Ok(self)
    }
}
