//! Training on an input, and predicting for one.

use crate::{Corpus, Error, Input, Kernel, Model, Reader, Result, Training};

/// Online learning holds so many trees at a time.
const TREES_PER_BATCH: usize = 1 << 13;

impl Model {
    /// As [`Model::train`], on the trees of `input`. Online learning takes them as they are read,
    /// so they need not fit in memory, unless the kernel learns weights from them all.
    pub fn train_from<'a>(
        kernel: &Kernel,
        reader: &mut Reader,
        input: impl Into<Input<'a>>,
        training: &Training,
    ) -> Result<Self> {
        Self::train_watched(kernel, reader, input.into(), training, |_| ())
    }

    /// As [`Model::train_from`], where `watch` sees the model now and then as it learns online.
    #[doc(hidden)]
    pub fn train_watched(
        kernel: &Kernel,
        reader: &mut Reader,
        input: Input<'_>,
        training: &Training,
        mut watch: impl FnMut(&Self),
    ) -> Result<Self> {
        training.validate()?;
        reader.read_for(kernel);
        if !training.online || kernel.learns_weights() {
            return Self::train(kernel, &reader.corpus(input)?, training);
        }
        let mut model: Option<Self> = None;
        reader.for_each_batch(input, TREES_PER_BATCH, |batch| {
            match &mut model {
                Some(model) => model.update(batch, training)?,
                None => model = Some(Self::train(kernel, batch, training)?),
            }
            model.iter().for_each(&mut watch);
            Ok(())
        })?;
        let mut model =
            model.ok_or_else(|| Error::Invalid("there are no trees to train on".into()))?;
        model.sort_classes();
        Ok(model)
    }

    /// As [`Model::update`], with the trees of `input` as they are read.
    pub fn update_from<'a>(
        &mut self,
        reader: &mut Reader,
        input: impl Into<Input<'a>>,
        training: &Training,
    ) -> Result<()> {
        self.update_watched(reader, input.into(), training, |_| ())
    }

    /// As [`Model::update_from`], where `watch` sees the model now and then.
    #[doc(hidden)]
    pub fn update_watched(
        &mut self,
        reader: &mut Reader,
        input: Input<'_>,
        training: &Training,
        mut watch: impl FnMut(&Self),
    ) -> Result<()> {
        let views = self.views().clone();
        self.prepare(reader)?.like(&views, |reader| {
            reader.for_each_batch(input, TREES_PER_BATCH, |batch| {
                self.update(batch, training).map(|()| watch(self))
            })
        })?;
        self.sort_classes();
        Ok(())
    }

    /// Reads `input` as the training trees were read, ready for [`Model::predict`]. A reader with
    /// other views is refused, because it would give trees of a kind that the model never saw.
    pub fn read<'a>(&self, reader: &mut Reader, input: impl Into<Input<'a>>) -> Result<Corpus> {
        self.prepare(reader)?.corpus_like(input, self.views())
    }

    fn prepare<'r>(&self, reader: &'r mut Reader) -> Result<&'r mut Reader> {
        reader.require_views(self.views(), "the model was trained")?;
        Ok(reader.read_for(self.kernel()))
    }
}
