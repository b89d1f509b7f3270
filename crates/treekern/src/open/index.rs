//! Adding an input to a stored index.

use crate::{IndexWriter, Input, Progress, Reader, Result};

impl IndexWriter {
    /// Adds the trees of `input` as `reader` reads them, so that they need not fit in memory.
    pub fn add_from<'a>(
        mut self,
        reader: &mut Reader,
        input: impl Into<Input<'a>>,
    ) -> Result<Self> {
        let (nodes, within_reading) = (
            self.states_per_segment as usize,
            Progress::current().silent(),
        );
        reader.for_each_batch_of_nodes(input.into(), nodes, |batch| {
            within_reading.watch(|| self.add_trees(batch))
        })?;
        Ok(self)
    }
}
