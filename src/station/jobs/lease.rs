//! Proof that a job's process is alive: a file lock, which the system frees when it dies.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::platform;
use crate::problem::{Problem, Result};
use crate::station::own_files::LEASES_FOLDER;

/// Taken before a job is stored as running, and kept until its verdict is.
pub(super) struct Lease {
    path: PathBuf,
    _locked: File,
}

impl Lease {
    pub(super) fn take(data: &Path, uid: &str) -> Result<Self> {
        platform::private_dir(&data.join(LEASES_FOLDER))?;
        let path = path(data, uid);
        // It gets its name once it is locked, so that nobody takes it for a dead one's.
        let lock = || -> io::Result<File> {
            let file = tempfile::NamedTempFile::new_in(data.join(LEASES_FOLDER))?;
            file.as_file().lock()?;
            Ok(file.persist(&path)?)
        };
        let locked = lock().map_err(|error| Problem::file("lock", &path, &error))?;
        Ok(Self {
            path,
            _locked: locked,
        })
    }

    /// Removes the file of a lease that is not held. One that stays does no harm.
    pub(super) fn clear(data: &Path, uid: &str) {
        let _ = fs::remove_file(path(data, uid));
    }

    /// Whether any process holds a lease whose name starts with `prefix`.
    pub(super) fn any_is_held(data: &Path, prefix: &str) -> Result<bool> {
        for entry in data
            .join(LEASES_FOLDER)
            .read_dir()
            .into_iter()
            .flatten()
            .flatten()
        {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name.starts_with(prefix) {
                if Self::is_held(data, &name)? {
                    return Ok(true);
                }
                Self::clear(data, &name);
            }
        }
        Ok(false)
    }

    /// Whether any process holds the job's lease.
    pub(super) fn is_held(data: &Path, uid: &str) -> Result<bool> {
        let path = path(data, uid);
        // A shared lock, so that two who ask at once do not take each other for the job.
        match File::open(&path).map(|file| file.try_lock_shared()) {
            Ok(Ok(())) => Ok(false),
            Ok(Err(TryLockError::WouldBlock)) => Ok(true),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            Ok(Err(TryLockError::Error(error))) | Err(error) => {
                Err(Problem::file("lock", &path, &error))
            }
        }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        // A file that stays is unlocked, which says the same.
        let _ = fs::remove_file(&self.path);
    }
}

fn path(data: &Path, uid: &str) -> PathBuf {
    data.join(LEASES_FOLDER).join(uid)
}
