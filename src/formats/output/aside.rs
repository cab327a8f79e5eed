//! The hidden folder in which files are written before they are moved into place.
//!
//! A process that is killed cannot remove its own, so a later one does. It knows an abandoned
//! folder by a lock that nobody holds.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::time::Duration;

use tempfile::TempDir;

const PREFIX: &str = ".solderlife-unfinished-";
const DRAFT: &str = "draft";
const LOCK: &str = "lock";
/// A folder without this machine's lock is abandoned once it is so old.
const LONGEST_WRITE: Duration = Duration::from_secs(3600);

/// It holds the machine's name, since a shared file system may keep each machine's locks apart.
static OWN_LOCK: LazyLock<String> = LazyLock::new(|| {
    let host = fs::read_to_string("/proc/sys/kernel/hostname").unwrap_or_default();
    let plain: String = host.chars().filter(char::is_ascii_alphanumeric).collect();
    format!("{LOCK}-{plain}")
});

/// It lies on the destination's own file system, where a rename is atomic.
pub struct Aside {
    // First, because some systems cannot remove a folder while a file in it is open.
    _lock: File,
    folder: TempDir,
}

impl Aside {
    pub fn within(parent: &Path) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        let unnamed = folder.path().join(LOCK);
        let lock = File::create(&unnamed)?;
        // It gets its name only once it is held, so that it never looks abandoned.
        if lock.try_lock().is_ok() {
            fs::rename(&unnamed, folder.path().join(&*OWN_LOCK))?;
        }
        Ok(Self {
            _lock: lock,
            folder,
        })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// The place for the new file or folder.
    pub fn draft(&self) -> PathBuf {
        self.path().join(DRAFT)
    }

    /// Leaves the folder on the disk.
    pub fn keep(self) {
        let _path = self.folder.keep();
    }
}

/// Removes what killed processes have left in `parent`, as far as it can.
pub fn remove_abandoned(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let is_aside = entry.file_name().to_string_lossy().starts_with(PREFIX)
            && entry.file_type().is_ok_and(|kind| kind.is_dir());
        if is_aside && is_abandoned(&entry.path()) && holds_only_a_draft(&entry.path()) {
            let _ = fs::remove_dir_all(entry.path());
        }
    }
}

fn is_abandoned(aside: &Path) -> bool {
    match File::options().write(true).open(aside.join(&*OWN_LOCK)) {
        Ok(lock) => lock.try_lock().is_ok(),
        Err(_) => {
            let changed = aside.metadata().and_then(|found| found.modified());
            changed.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > LONGEST_WRITE))
        }
    }
}

/// Anything else is an earlier result that was being replaced, and may be its only copy.
fn holds_only_a_draft(aside: &Path) -> bool {
    let mut entries = fs::read_dir(aside).into_iter().flatten().flatten();
    entries.all(|entry| {
        let name = entry.file_name();
        name == DRAFT || name.to_string_lossy().starts_with(LOCK)
    })
}

/// Some file systems report a full disk only when the data are flushed.
pub fn write_durably(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // The system would kill the process for writing past its limit.
    if let Some(limit) = file_size_limit().filter(|limit| bytes.len() > *limit) {
        let problem = format!(
            "a file of {} bytes is past this process's limit on file size, {limit} bytes",
            bytes.len()
        );
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, problem));
    }
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// In bytes. `None` if there is none, or the system does not tell it as Linux does.
fn file_size_limit() -> Option<usize> {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let (_, values) = limits.split_once("Max file size")?;
    values.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_draft_of_a_process_that_has_ended_is_removed() {
        let root = tempfile::tempdir().unwrap();
        let [killed, half_moved, running] = [DRAFT, "result.json", DRAFT].map(|name| {
            let aside = Aside::within(root.path()).unwrap();
            fs::write(aside.path().join(name), "content").unwrap();
            aside
        });
        let paths = [&killed, &half_moved, &running].map(|aside| aside.path().to_owned());
        killed.keep();
        half_moved.keep();
        remove_abandoned(root.path());
        assert_eq!(paths.map(|path| path.exists()), [false, true, true]);
    }
}
