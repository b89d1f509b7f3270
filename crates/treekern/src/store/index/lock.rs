//! The lock that every writer of an index takes.
//!
//! It is on a hidden file beside the index. A lock on the index itself would block readers on
//! Windows, and would be left behind on the old file when a writer replaces that.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use same_file::Handle;

use crate::base::files::link_target;
use crate::{Error, Progress, Result};

const POLL: Duration = Duration::from_millis(10);
/// Windows denies access to a file while its removal is under way, so a denial is tried again.
const DENIALS_BORNE: usize = if cfg!(windows) { 200 } else { 0 };

pub(super) struct WriteLock {
    file: File,
    path: PathBuf,
}

impl WriteLock {
    /// Waits until no other writer has `index`.
    pub(super) fn take(index: &Path) -> Result<Self> {
        let target = link_target(index);
        let mut name = OsString::from(".");
        name.extend([target.file_name().unwrap_or_default(), ".lock".as_ref()]);
        let (path, mut denials) = (target.with_file_name(name), 0);
        loop {
            match try_to_lock(&path) {
                Ok(Some(file)) => return Ok(Self { file, path }),
                Ok(None) => {}
                Err(cause) => {
                    denials += 1;
                    if cause.kind() != io::ErrorKind::PermissionDenied || denials > DENIALS_BORNE {
                        return Err(Error::io(index.display(), cause));
                    }
                }
            }
            Progress::current().check()?;
            std::thread::sleep(POLL);
        }
    }
}

fn try_to_lock(path: &Path) -> io::Result<Option<File>> {
    let file = File::options()
        .read(true)
        .write(true)
        .create(true)
        .truncate(false)
        .open(path)?;
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => return Ok(None),
        Err(TryLockError::Error(cause)) => return Err(cause),
    }
    // The last writer may have removed the file since it was opened here.
    let own = Handle::from_file(file.try_clone()?)?;
    let is_current = Handle::from_path(path).is_ok_and(|current| current == own);
    Ok(is_current.then_some(file))
}

impl Drop for WriteLock {
    fn drop(&mut self) {
        let _harmless_if_left = fs::remove_file(&self.path);
        // A forked child may still have the file open, which would keep the lock.
        let _released_on_closing = self.file.unlock();
    }
}
