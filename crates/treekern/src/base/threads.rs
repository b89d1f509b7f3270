//! Sharing tasks among threads.

use std::sync::Mutex;

use rayon::prelude::*;

use crate::{Progress, Result};

/// Hands `tasks` out in order to all threads, each with its own state. Of several errors, that of
/// the first task is returned.
pub(crate) fn in_order<Task, State: Default>(
    mut tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut State, Task) -> Result<()> + Sync,
) -> Result<()> {
    // A single task is done sooner than another thread wakes.
    if tasks.size_hint().1 == Some(1) {
        return tasks.try_for_each(|task| work(&mut State::default(), task));
    }
    let queue = Mutex::new(Some(tasks.enumerate()));
    let progress = Progress::current();
    let drain = |_| {
        let mut state = State::default();
        loop {
            let (number, task) = queue.lock().ok()?.as_mut()?.next()?;
            if let Err(error) = progress.watch(|| work(&mut state, task)) {
                *queue.lock().ok()? = None;
                return Some((number, error));
            }
        }
    };
    let errors = (0..rayon::current_num_threads())
        .into_par_iter()
        .with_max_len(1)
        .filter_map(drain);
    errors
        .min_by_key(|(number, _)| *number)
        .map_or(Ok(()), |(_, error)| Err(error))
}
