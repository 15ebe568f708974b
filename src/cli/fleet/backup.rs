//! `backup`.

use std::path::{Path, PathBuf};

use serde_json::json;

use super::{Context, Exit};
use crate::cli::text::printable;
use crate::platform;
use crate::problem::{Problem, Result};
use crate::station::exchange::restore_backup;

#[derive(clap::Args)]
#[command(
    after_help = "A backup can be made while the server runs and radios are written. It holds \
    every key and password and is not encrypted: keep it as safe as the laptop.\n\
    To put a radio back as it was, see `mcprov restore`."
)]
pub(in crate::cli) struct Backup {
    /// The zip file to write, or with --restore to read
    file: PathBuf,
    /// Restore the file into the data folder, which must be empty or not exist yet
    #[arg(long)]
    restore: bool,
}

impl Backup {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let folder = context.data_folder()?;
        let (file, data) = (
            self.file.display().to_string(),
            folder.display().to_string(),
        );
        let done = if self.restore {
            let restored = restore_backup(&self.file, &folder)?;
            context.station_in(&restored)?.note_restored(&file)?;
            format!("Restored {file} into {data}.")
        } else {
            check_paths(&self.file, &folder)?;
            let station = context.station()?;
            station.write_output(&self.file, |out| station.backup(out))?;
            format!("Saved {data} to {file}. It holds keys and passwords: keep it safe.")
        };
        context.print(&json!({"file": file, "data": data}), |out| {
            writeln!(out, "{}", printable(done))
        })?;
        Ok(Exit::Done)
    }
}

/// Either slip would end in "Saved" and no backup.
fn check_paths(file: &Path, folder: &Path) -> Result<()> {
    let Ok(data) = folder.canonicalize() else {
        let message = format!("there is no data folder {}", folder.display());
        return Err(Problem::not_found(
            "no-data-folder",
            message,
            "Check --data and MCPROV_DATA.",
        ));
    };
    if platform::real_path(file).is_ok_and(|file| file.starts_with(data)) {
        let message = format!("{} is inside the data folder", file.display());
        return Err(Problem::input(
            "backup-in-data-folder",
            message,
            "Put the backup elsewhere, best on another disk.",
        ));
    }
    Ok(())
}
