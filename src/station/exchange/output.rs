//! Writing a file that the operator named.

use std::io::Write;
use std::path::Path;

use crate::platform;
use crate::problem::{Problem, Result};
use crate::station::Station;
use crate::station::own_files::{OF_SERVER, TRANSIENT};
use crate::store::DATABASE_FILE;

impl Station {
    /// Writes `file` privately and whole, in place of any file but the data folder's own.
    pub(crate) fn write_output<T>(
        &self,
        file: &Path,
        fill: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let real = platform::real_path(file).map_err(|e| Problem::file("write", file, &e))?;
        let database = ["", "-wal", "-shm", "-journal"].map(|end| format!("{DATABASE_FILE}{end}"));
        let names = database.iter().map(String::as_str);
        let own = names.chain(TRANSIENT).chain(OF_SERVER);
        let own = own.map(|name| self.folder().join(name));
        let mut own = own.chain([self.profile_folder()]);
        if own.any(|own| platform::real_path(&own).is_ok_and(|own| real.starts_with(own))) {
            return Err(Problem::input(
                "output-in-store",
                format!("{} is among the store's own files", file.display()),
                "Name a file outside the data folder.",
            ));
        }
        platform::fill_private(file, fill)
    }
}
