//! Clocks, threads and memory.

use std::hint::black_box;
use std::time::Instant;

use treekern::Result;

/// What `work` returns, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The least seconds among `runs` runs. Dropping a result is not timed.
pub fn best_of<T>(runs: usize, mut work: impl FnMut() -> Result<T>) -> Result<f64> {
    (0..runs).try_fold(f64::INFINITY, |best, _| {
        let (result, seconds) = timed(&mut work);
        result.map(|_| best.min(seconds))
    })
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build()
        .expect("threads start")
        .install(work)
}

/// What `work` returns, and the peak resident bytes of the process while it ran, on Linux.
pub fn with_peak<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let is_reset = std::fs::write("/proc/self/clear_refs", "5").is_ok();
    let result = work();
    (
        result,
        if is_reset {
            resident("VmHWM:")
        } else {
            f64::NAN
        },
    )
}

/// The bytes of a line of `/proc/self/status`.
pub fn resident(field: &str) -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kibibytes = status.lines().find_map(|line| {
        line.strip_prefix(field)?
            .trim_end_matches("kB")
            .trim()
            .parse()
            .ok()
    });
    1024.0 * kibibytes.unwrap_or(f64::NAN)
}

/// A time counts only if the values agree.
pub fn require_close(ours: f64, theirs: f64) {
    assert!(
        (ours - theirs).abs() <= 1e-9 * theirs.abs(),
        "we give {ours}, and the baseline {theirs}"
    );
}

pub fn header(columns: &[&str]) {
    println!(
        "| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        1.0.. => (seconds, "s"),
        1e-3.. => (seconds * 1e3, "ms"),
        1e-6.. => (seconds * 1e6, "µs"),
        _ => (seconds * 1e9, "ns"),
    };
    format!(
        "{value:.*} {unit}",
        usize::from(value < 100.0) + usize::from(value < 10.0)
    )
}

pub fn mebibytes(bytes: f64) -> String {
    format!("{:.0} MiB", bytes / f64::from(1 << 20))
}
