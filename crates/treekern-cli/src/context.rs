//! What every command tells the user through: results, notices and a progress bar.

use std::collections::HashSet;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use treekern::{Kernel, Progress, Result};

/// Work that is done sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);
const BAR_STEPS: u64 = 1000;

pub struct Context {
    pub quiet: bool,
    said: Mutex<HashSet<String>>,
}

impl Context {
    pub fn new(quiet: bool) -> Self {
        Self {
            quiet,
            said: Mutex::default(),
        }
    }

    pub fn notice(&self, notice: impl Into<String>) {
        if !self.quiet {
            self.say(format!("note: {}", notice.into()));
        }
    }

    /// A notice of the library about an input. `--quiet` does not hide what was left out.
    pub fn input_notice(&self, notice: &str) {
        if self.quiet && notice.contains("left out") {
            self.warning(notice)
        } else {
            self.notice(notice)
        }
    }

    /// Says how many words had a vector, once `kernel` has been used.
    pub fn report_words(&self, kernel: &Kernel) {
        if let Some((found, words)) = kernel.vectors.as_ref().map(|vectors| vectors.coverage()) {
            self.notice(format!("{found} of {words} words have a vector"));
        }
    }

    /// A notice that `--quiet` does not hide.
    pub fn warning(&self, warning: impl Into<String>) {
        self.say(format!("warning: {}", warning.into()));
    }

    /// Writes `text` to stderr, once however often it comes.
    pub fn say(&self, text: String) {
        if self
            .said
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(text.clone())
        {
            let _nowhere_to_report = writeln!(io::stderr(), "{text}");
        }
    }

    /// Runs `work`, with a bar if it takes long and stderr is a terminal.
    pub fn stage<T>(&self, doing: &'static str, work: impl FnOnce() -> T) -> T {
        if self.quiet || !io::stderr().is_terminal() {
            return work();
        }
        let (progress, (_running, ended)) = (&Progress::default(), channel::<()>());
        std::thread::scope(|scope| {
            let _running = _running;
            scope.spawn(move || {
                if ended.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                    let bar = ProgressBar::new(BAR_STEPS).with_message(doing);
                    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                        draw(&bar, progress.fraction());
                    }
                    bar.finish_and_clear();
                }
            });
            progress.watch(work)
        })
    }

    /// As [`Context::stage`], for work that prints as it goes. A bar would garble that on a terminal.
    pub fn printing_stage<T>(&self, doing: &'static str, work: impl FnOnce() -> T) -> T {
        if io::stdout().is_terminal() {
            work()
        } else {
            self.stage(doing, work)
        }
    }
}

fn draw(bar: &ProgressBar, fraction: Option<f64>) {
    let template = match fraction {
        Some(_) => "{msg} [{bar:30}] {percent}%, {eta} left",
        None => "{msg} {spinner} {elapsed}",
    };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    bar.set_position((fraction.unwrap_or(0.0) * BAR_STEPS as f64) as u64);
    bar.tick();
}

/// Gives `write` the file `path`, which appears whole or not at all, or else standard output.
pub fn write_to(
    path: Option<&Path>,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    match path.filter(|&path| path != Path::new("-")) {
        Some(path) => treekern::internal::write_file(path, write),
        None => print(write),
    }
}

pub fn print(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out)?;
    Ok(out.flush()?)
}
