//! Zips, read in place: nothing is unpacked to disk, so an entry's name is only a name.

use std::io::{Read, Seek};
use std::sync::Arc;

use parking_lot::Mutex;
use zip::ZipArchive;

use super::{Place, Sources, is_hidden, read_limited};
use crate::problem::{Problem, Result};

/// Room for 100,000 users with a profile in each of the three services, and their folders.
const MAX_ZIP_ENTRIES: usize = 500_000;
const MAX_ZIP_UNPACKED_BYTES: u128 = 4 << 30;

pub(super) trait Reader: Read + Seek + Send {}

impl<T: Read + Seek + Send> Reader for T {}

pub(super) struct Archive(Mutex<ZipArchive<Box<dyn Reader>>>);

pub(super) fn is_zip(start: &[u8]) -> bool {
    start.starts_with(b"PK\x03\x04") || start.starts_with(b"PK\x05\x06")
}

fn refusal(name: &str, cause: impl std::fmt::Display) -> Problem {
    Problem::input(
        "zip-invalid",
        format!("cannot read {name}: {cause}"),
        "Unpack the zip with the tool that made it, and give the folder instead.",
    )
}

/// Adds the entries of a zip to `all`.
pub(super) fn list(name: &str, reader: Box<dyn Reader>, all: &mut Sources) -> Result<()> {
    let zip = ZipArchive::new(reader).map_err(|error| refusal(name, error))?;
    // The zip reader would show only the last of them.
    if zip.has_duplicate_names() {
        return Err(Problem::input(
            "zip-invalid",
            format!("{name} holds two entries with the same name"),
            "List the zip's entries, and make it again with a name of its own for each file.",
        ));
    }
    let too_large = |excess: String| {
        let message = format!("{name} holds more than {excess}");
        Problem::input(
            "zip-too-large",
            message,
            "Split it, or give an unpacked folder.",
        )
    };
    if zip.len() > MAX_ZIP_ENTRIES {
        return Err(too_large(format!("{MAX_ZIP_ENTRIES} entries")));
    }
    let (mut entries, mut unpacked) = (Vec::new(), 0);
    for index in 0..zip.len() {
        let entry = zip
            .by_index_data(index)
            .map_err(|error| refusal(name, error))?;
        unpacked += u128::from(entry.size());
        let path = entry
            .name()
            .map_err(|error| refusal(name, error))?
            .replace('\\', "/");
        if !entry.is_dir() && !path.split('/').any(is_hidden) {
            entries.push((format!("{name}/{path}"), index));
        }
    }
    if unpacked > MAX_ZIP_UNPACKED_BYTES {
        return Err(too_large(format!(
            "{} GiB unpacked",
            MAX_ZIP_UNPACKED_BYTES >> 30
        )));
    }
    entries.sort();
    let archive = Arc::new(Archive(Mutex::new(zip)));
    for (name, index) in entries {
        all.add_found(name, Place::Entry(Arc::clone(&archive), index));
    }
    Ok(())
}

impl Archive {
    pub(super) fn read(&self, index: usize, name: &str) -> Result<Vec<u8>> {
        let mut zip = self.0.lock();
        let entry = zip.by_index(index).map_err(|error| refusal(name, error))?;
        // The limit on the total trusts the stated sizes, so no entry may exceed its own.
        let stated = entry.size();
        let bytes = read_limited(entry.take(stated.saturating_add(1)));
        let bytes = bytes.map_err(|error| refusal(name, error))?;
        if bytes.len() as u64 > stated {
            return Err(refusal(name, "it is larger than the zip says"));
        }
        Ok(bytes)
    }
}
