//! A scratch folder, and a shell in it that finds the command and the examples.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub struct Shell(tempfile::TempDir);

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// The folder of the command as it was built for this machine.
pub fn native_folder() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_treekern")).parent().unwrap()
}

/// The folder of the command under test. `scripts/cross-test` gives one for another platform.
fn command_folder() -> PathBuf {
    std::env::var_os("TREEKERN_TESTED_FOLDER").map_or(native_folder().into(), PathBuf::from)
}

/// Whether the command under test is a Windows program.
pub fn tests_windows() -> bool {
    cfg!(windows) || command_folder().ends_with("x86_64-pc-windows-gnu/tested")
}

impl Shell {
    pub fn new() -> Self {
        let shell = Self(tempfile::tempdir().unwrap());
        shell.out(&format!(
            "cp -r '{}' .",
            repository().join("examples").display()
        ));
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn run(&self, script: &str) -> Output {
        let others = std::env::var_os("PATH").unwrap();
        let folders = [command_folder()]
            .into_iter()
            .chain(std::env::split_paths(&others));
        let path = std::env::join_paths(folders).unwrap();
        let mut bash = Command::new("bash");
        bash.args(["-eo", "pipefail", "-c", script])
            .env("PATH", path)
            .current_dir(&self.0)
            .stdin(Stdio::null())
            .output()
            .unwrap()
    }

    /// The stdout and stderr of a script that succeeds.
    #[track_caller]
    pub fn both(&self, script: &str) -> (String, String) {
        let output = self.run(script);
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{script}\n{errors}");
        (out, errors)
    }

    #[track_caller]
    pub fn out(&self, script: &str) -> String {
        self.both(script).0
    }

    /// The words that `script` prints, as numbers.
    #[track_caller]
    pub fn numbers(&self, script: &str) -> Vec<f64> {
        let printed = self.out(script);
        let words = printed.split_whitespace();
        words.map(|word| word.parse().expect(&printed)).collect()
    }

    /// Checks that `script` prints nothing, says `cause`, and fails without a panic.
    #[track_caller]
    pub fn fails(&self, script: &str, cause: &str) {
        let output = self.run(script);
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            matches!(output.status.code(), Some(1 | 2)) && output.stdout.is_empty(),
            "{script}: {output:?}"
        );
        assert!(
            errors.contains(cause),
            "{script}: {errors:?} does not say {cause:?}"
        );
    }
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    let is_close = (actual - expected).abs() <= tolerance * expected.abs();
    assert!(is_close, "{actual} is not {expected}");
}
