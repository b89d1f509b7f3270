//! The files that are being written, so that Ctrl-C can remove them.
//!
//! An output is first written to a hidden file beside it. Ctrl-C ends the process without running
//! destructors, so it would leave that file behind.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use same_file::Handle;

static UNFINISHED: Mutex<Vec<Weak<Unfinished>>> = Mutex::new(Vec::new());

fn listed() -> MutexGuard<'static, Vec<Weak<Unfinished>>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A hidden file. It is on the list for as long as this value lives.
pub(super) struct Unfinished {
    file: Handle,
    folder: PathBuf,
    /// How its name starts: a dot, the output's name, and a dot.
    prefix: Vec<u8>,
}

impl Unfinished {
    /// Lists `file`, which will become `output` in `folder`.
    pub(super) fn list(file: &File, folder: &Path, output: &Path) -> io::Result<Arc<Self>> {
        let name = output.file_name().unwrap_or_default().as_encoded_bytes();
        let unfinished = Arc::new(Self {
            file: Handle::from_file(file.try_clone()?)?,
            folder: folder.to_owned(),
            prefix: [b".", name, b"."].concat(),
        });
        let mut listed = listed();
        listed.retain(|other| other.strong_count() > 0);
        listed.push(Arc::downgrade(&unfinished));
        Ok(unfinished)
    }

    /// The end of the name is random, and another process may be writing a file like it.
    fn remove(&self) {
        for entry in fs::read_dir(&self.folder).into_iter().flatten().flatten() {
            if entry
                .file_name()
                .as_encoded_bytes()
                .starts_with(&self.prefix)
                && Handle::from_path(entry.path()).is_ok_and(|found| found == self.file)
            {
                let _nothing_else_to_try = fs::remove_file(entry.path());
            }
        }
    }
}

/// Removes the hidden files of all unfinished outputs. The process must end afterwards.
pub fn remove_unfinished_files() {
    for unfinished in listed().iter().filter_map(Weak::upgrade) {
        unfinished.remove();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_our_own_hidden_file_is_removed() {
        let folder = tempfile::tempdir().unwrap();
        let names = [".K.npy.ours", ".K.npy.theirs", "K.npy"];
        let paths = names.map(|name| folder.path().join(name));
        let files = paths.each_ref().map(|path| File::create(path).unwrap());
        Unfinished::list(&files[0], folder.path(), &paths[2])
            .unwrap()
            .remove();
        drop(files);
        assert_eq!(paths.map(|path| path.exists()), [false, true, true]);
    }
}
