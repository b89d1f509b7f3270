//! Runs a long job with the GIL released, and stops it on Ctrl-C. The pool of threads is made anew
//! after a fork.

use std::collections::BTreeMap;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use treekern::Progress;

use crate::errors::raise;

const TICK: Duration = Duration::from_millis(50);

/// The number of threads, where 0 is all, and a function to call with the share that is done.
#[derive(FromPyObject)]
pub struct Job(usize, Option<Py<PyAny>>);

impl Job {
    pub const ONE_THREAD: Self = Self(1, None);

    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> treekern::Result<T> + Send,
    ) -> PyResult<T> {
        let (pool, progress) = (pool(py, self.0)?, &Progress::default());
        let pool = &*pool;
        let (sender, receiver) = channel();
        let wait = move || loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("the work ended with no result"));
                }
                Err(RecvTimeoutError::Timeout) => Python::attach(|py| self.tick(py, progress))
                    .inspect_err(|_| progress.cancel())?,
            }
        };
        py.detach(move || {
            pool.in_place_scope(|scope| {
                scope.spawn(move |_| drop(sender.send(progress.watch(work).map_err(raise))));
                wait()
            })
        })
    }

    fn tick(&self, py: Python<'_>, progress: &Progress) -> PyResult<()> {
        py.check_signals()?;
        match (&self.1, progress.fraction()) {
            (Some(report), Some(fraction)) => report.call1(py, (fraction,)).map(drop),
            _ => Ok(()),
        }
    }
}

/// Calls for all cores share one pool. Any other call gets threads that no call is using, so that
/// several Python threads with one each can work side by side.
///
/// A forked child has none of its parent's threads, so pools go by process too. The lock is only
/// taken with the GIL, so no fork finds it held.
fn pool(_holds_gil: Python<'_>, threads: usize) -> PyResult<Arc<ThreadPool>> {
    type Pools = BTreeMap<(u32, usize), Vec<Arc<ThreadPool>>>;
    static POOLS: Mutex<Pools> = Mutex::new(BTreeMap::new());
    let mut pools = POOLS.lock().unwrap_or_else(PoisonError::into_inner);
    let pools = pools.entry((std::process::id(), threads)).or_default();
    if let Some(pool) = pools
        .iter()
        .find(|pool| threads == 0 || Arc::strong_count(pool) == 1)
    {
        return Ok(pool.clone());
    }
    let pool = ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = Arc::new(pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?);
    pools.push(pool.clone());
    Ok(pool)
}
