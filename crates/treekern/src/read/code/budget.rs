//! What parsing may cost, so that no file can stall a run or use up its memory.

use std::cell::Cell;
use std::time::{Duration, Instant};

/// The most that one file, or all files of one submission, may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Budget {
    pub bytes: usize,
    pub nodes: usize,
    pub time: Duration,
}

/// The parser reports once in a hundred of its steps. Real code takes about as many steps as it has
/// nodes, times three; code that can be read in many ways takes far more, and memory for each.
const NODES_PER_REPORT: usize = 25;

impl Budget {
    /// For a file of the user's own. Its tree takes some fifty times its bytes while it is parsed.
    pub(crate) const OWN_FILE: Self = Self {
        bytes: 16 << 20,
        nodes: 8_000_000,
        time: Duration::from_secs(60),
    };
    /// For a file that someone handed in.
    pub(crate) const FILE: Self = Self {
        bytes: 2 << 20,
        nodes: 500_000,
        time: Duration::from_secs(5),
    };
    /// For all files that someone handed in at once.
    pub(crate) const SUBMISSION: Self = Self {
        bytes: 16 << 20,
        nodes: 2_000_000,
        time: Duration::from_secs(20),
    };

    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            // The parser counts bytes in 32 bits.
            bytes: ((self.bytes as f64 * factor) as usize).min(i32::MAX as usize),
            nodes: (self.nodes as f64 * factor) as usize,
            time: Duration::try_from_secs_f64(self.time.as_secs_f64() * factor)
                .unwrap_or(Duration::MAX),
        }
    }

    pub(crate) fn stated_bytes(self) -> String {
        format!("{} MiB", (self.bytes as f64 / 1024.0).round() / 1024.0)
    }

    pub(crate) fn stated_nodes(self) -> String {
        format!("{} nodes", self.nodes)
    }

    pub(crate) fn stated_time(self) -> String {
        format!("{} s", self.time.as_secs_f64())
    }
}

/// Measures the parsing of one file against its budget.
pub(super) struct Meter {
    budget: Budget,
    start: Instant,
    reports: Cell<usize>,
}

impl Meter {
    pub(super) fn start(budget: Budget) -> Self {
        Self {
            budget,
            start: Instant::now(),
            reports: Cell::new(0),
        }
    }

    /// The file is parsed again, in the time that is left.
    pub(super) fn restart_steps(&self) {
        self.reports.set(0);
    }

    /// Takes one report of the parser, and returns the limit that has been passed, if any.
    pub(super) fn passed_limit(&self) -> Option<String> {
        self.reports.set(self.reports.get() + 1);
        if self.reports.get() * NODES_PER_REPORT > self.budget.nodes {
            return Some(self.budget.stated_nodes());
        }
        (self.start.elapsed() > self.budget.time).then(|| self.budget.stated_time())
    }
}
