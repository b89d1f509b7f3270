//! Watching and stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

/// A handle that long work reports to and that can stop it. Clones share one state.
///
/// Work goes through stages, and each stage counts from zero.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    counters: Arc<Counters>,
    is_silent: bool,
}

#[derive(Debug, Default)]
struct Counters {
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

thread_local! {
    static WATCHING: RefCell<Progress> = RefCell::default();
}

impl Progress {
    /// Runs `work`. The calls that it makes to this crate, from this thread, report here.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Progress);
        impl Drop for Restore {
            fn drop(&mut self) {
                WATCHING.set(self.0.clone());
            }
        }
        let _restore = Restore(WATCHING.replace(self.clone()));
        work()
    }

    pub(crate) fn current() -> Self {
        WATCHING.with_borrow(Self::clone)
    }

    /// For loops that cannot fail. Every so many steps, it says whether to give up; the caller's
    /// next check then discards what they leave.
    #[inline(always)]
    pub(crate) fn gives_up_at(step: usize) -> bool {
        step % 128 == 127 && WATCHING.with_borrow(|progress| progress.check().is_err())
    }

    /// The share of the current stage that is done, from 0 to 1, if its length is known.
    pub fn fraction(&self) -> Option<f64> {
        let (done, total) = (
            self.counters.done.load(Relaxed),
            self.counters.total.load(Relaxed),
        );
        (total > 0).then(|| done.min(total) as f64 / total as f64)
    }

    /// Makes the work end soon with [`Error::Cancelled`].
    pub fn cancel(&self) {
        self.counters.cancelled.store(true, Relaxed);
    }

    /// For work within a stage, which can be stopped but must not move that stage's count.
    pub(crate) fn silent(&self) -> Self {
        Self {
            is_silent: true,
            ..self.clone()
        }
    }

    pub(crate) fn begin(&self, total: u64) {
        if self.is_silent {
            return;
        }
        self.counters.done.store(0, Relaxed);
        self.counters.total.store(total, Relaxed);
    }

    pub(crate) fn advance(&self, steps: u64) -> Result<()> {
        if !self.is_silent {
            self.counters.done.fetch_add(steps, Relaxed);
        }
        self.check()
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.counters.cancelled.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        Ok(())
    }
}
