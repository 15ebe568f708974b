//! Saving the data folder while it is in use, and restoring it.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::bundle::backup;
use crate::platform;
use crate::problem::{Problem, Result};
use crate::station::Station;
use crate::station::own_files::TRANSIENT;
use crate::store::{DATABASE_FILE, Store};

impl Station {
    /// Writes the whole data folder, secrets too, as one zip file. Others may be at work meanwhile.
    pub(crate) fn backup(&self, out: &mut dyn Write) -> Result<()> {
        let failed = |error| Problem::file("back up", self.folder(), &error);
        let scratch = tempfile::tempdir_in(self.folder()).map_err(failed)?;
        let copy = scratch.path().join(DATABASE_FILE);
        self.store.read(|db| db.copy_to(&copy))?;
        let mut files = vec![(DATABASE_FILE.to_owned(), copy)];
        files.extend(other_files(self.folder())?);
        backup::pack(&files, out).map_err(failed)?;
        self.store
            .write(|db| db.audit(&self.actor, "backup.made", "", ""))
    }

    pub(crate) fn note_restored(&self, backup: &str) -> Result<()> {
        self.store
            .write(|db| db.audit(&self.actor, "backup.restored", backup, ""))
    }
}

/// Each with its name in the zip. Hidden files are the scratch files of writes under way.
fn other_files(folder: &Path) -> Result<Vec<(String, PathBuf)>> {
    let lasting = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        let of_process = name.starts_with(DATABASE_FILE) || TRANSIENT.contains(&&*name);
        !(name.starts_with('.') || (entry.depth() == 1 && of_process))
    };
    let mut files = Vec::new();
    let walk = WalkDir::new(folder)
        .min_depth(1)
        .follow_links(true)
        .sort_by_file_name();
    for entry in walk.into_iter().filter_entry(lasting) {
        let entry = entry.map_err(|error| Problem::file("back up", folder, &error.into()))?;
        if let (true, Ok(name)) = (
            entry.file_type().is_file(),
            entry.path().strip_prefix(folder),
        ) {
            let parts: Vec<_> = name.iter().map(|part| part.to_string_lossy()).collect();
            files.push((parts.join("/"), entry.into_path()));
        }
    }
    Ok(files)
}

/// Makes `folder`, which must be empty or absent, from a backup. It appears whole or not at all.
/// Gives its full path: the folder is a new one, so `.` no longer leads to it.
pub(crate) fn restore_backup(file: &Path, folder: &Path) -> Result<PathBuf> {
    let failed = |error| Problem::file("create", folder, &error);
    match folder
        .read_dir()
        .map(|mut entries| entries.next().is_none())
    {
        Ok(true) => {}
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(failed(error)),
        Ok(false) => {
            return Err(Problem::conflict(
                "data-folder-in-use",
                format!(
                    "{} is not empty, and a restore overwrites nothing",
                    folder.display()
                ),
                "Stop the server and rename that folder, or name a new one with --data.",
            ));
        }
    }
    let folder = platform::real_path(folder).map_err(failed)?;
    let parent = folder.parent().unwrap_or(&folder);
    fs::create_dir_all(parent).map_err(failed)?;
    let scratch = tempfile::tempdir_in(parent).map_err(failed)?;
    let restored = scratch.path().join("data");
    platform::private_dir(&restored)?;
    backup::unpack(file, DATABASE_FILE, &restored)?;
    if let Some(damage) = Store::open(&restored)?.read(|db| db.damage())? {
        let message = format!("the database in {} is damaged: {damage}", file.display());
        return Err(Problem::input(
            "backup-unreadable",
            message,
            "Use an earlier backup.",
        ));
    }
    // Windows renames onto no folder, not even an empty one.
    let _ = fs::remove_dir(&folder);
    fs::rename(&restored, &folder).map_err(failed)?;
    Ok(folder)
}
