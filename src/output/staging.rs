//! Hidden folders in which files gather until all are whole, and their removal however a run ends.
//!
//! A run that ends by itself drops its folder. One that is interrupted calls [`abandon_all`]. One that is
//! killed can do nothing, so each folder holds a file that its run keeps locked, and the next run that
//! writes to the same directory removes the folders whose lock is free.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tempfile::TempDir;

const PREFIX: &str = ".tailbound-";
const LOCK: &str = ".lock";
/// The lock file takes its name only once it is locked, so that no other run finds it free.
const FRESH_LOCK: &str = ".lock-new";
/// A folder that has no lock after this long belongs to a run that was killed as it made it.
const LONGEST_START: Duration = Duration::from_secs(60);

/// The folders of this process.
static LIVE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn live() -> MutexGuard<'static, Vec<PathBuf>> {
    LIVE.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Debug)]
pub(super) struct Staging {
    // Dropped first, since some systems do not remove an open file.
    _lock: File,
    folder: TempDir,
}

impl Staging {
    /// A new folder in `directory`, which is first cleared of those that killed runs left.
    pub fn new(directory: &Path) -> io::Result<Self> {
        let mut live = live();
        let entries = fs::read_dir(directory).into_iter().flatten().flatten();
        for entry in entries.filter(|entry| !live.iter().any(|own| own.ends_with(entry.file_name()))) {
            // What cannot be removed is in nobody's way.
            let _ = remove_if_abandoned(&entry);
        }
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(directory)?;
        let lock = File::create_new(folder.path().join(FRESH_LOCK))?;
        // On a file system without locks the other runs cannot take one either, and leave the folder alone.
        let _ = lock.try_lock();
        fs::rename(folder.path().join(FRESH_LOCK), folder.path().join(LOCK))?;
        live.push(folder.path().to_owned());
        Ok(Self { _lock: lock, folder })
    }

    pub fn create(&self, name: &str) -> io::Result<File> {
        let _not_while_abandoning = live();
        File::create_new(self.folder.path().join(name))
    }

    /// Moves each named file to its target. An interruption waits until all have moved.
    pub fn publish<'a>(
        self,
        files: impl IntoIterator<Item = (&'a str, PathBuf)>,
    ) -> Result<(), (PathBuf, io::Error)> {
        let _not_while_abandoning = live();
        files.into_iter().try_for_each(|(name, target)| {
            fs::rename(self.folder.path().join(name), &target).map_err(|cause| (target, cause))
        })
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let mut live = live();
        let _ = fs::remove_dir_all(self.folder.path());
        live.retain(|folder| folder != self.folder.path());
    }
}

fn remove_if_abandoned(entry: &fs::DirEntry) -> io::Result<()> {
    if !entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes()) || !entry.file_type()?.is_dir() {
        return Ok(());
    }
    let folder = entry.path();
    if let Ok(lock) = File::options().write(true).open(folder.join(LOCK)) {
        lock.try_lock()?;
        drop(lock);
        fs::remove_dir_all(folder)
    } else if entry.metadata()?.modified()?.elapsed().is_ok_and(|age| age > LONGEST_START) {
        let _ = fs::remove_file(folder.join(FRESH_LOCK));
        // This removes only an empty folder, so never one in which a user keeps something.
        fs::remove_dir(folder)
    } else {
        Ok(())
    }
}

/// Removes the folders of this process, and ends it with `status`.
#[cfg(feature = "cli")]
pub(crate) fn abandon_all(status: u8) -> ! {
    let live = live();
    for folder in live.iter() {
        let _ = fs::remove_dir_all(folder);
    }
    std::process::exit(status.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_folder_of_a_dead_run_is_removed() {
        let root = tempfile::tempdir().unwrap();
        let folder = |name: &str, file: &str| {
            fs::create_dir(root.path().join(name)).unwrap();
            File::create(root.path().join(name).join(file)).unwrap()
        };
        folder(".tailbound-killed", LOCK);
        folder(".tailbound-backup", "results.json");
        let running = folder(".tailbound-active", LOCK);
        running.lock().unwrap();
        let own = Staging::new(root.path()).unwrap();
        drop(Staging::new(root.path()).unwrap());
        own.create("a").unwrap();
        let exists = |name| root.path().join(format!("{PREFIX}{name}")).exists();
        assert_eq!(["killed", "backup", "active"].map(exists), [false, true, true]);
        drop(own);
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 2);
    }
}
