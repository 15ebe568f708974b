//! What a server leaves in the data folder: the administrator's token, and where it listens.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::Station;
use super::own_files::{ADDRESSES_FILE, LOCK_FILE, TOKEN_FILE};
use crate::problem::{Problem, Result};
use crate::{platform, secret};

const MIN_TOKEN_LEN: usize = 16;

/// Where a server listens. URLs end with the port, with no slash.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct ServerAddresses {
    /// The console, the API and XCAP.
    pub(crate) url: String,
    /// OMA DM and XCAP for radios, if that listener is on.
    pub(crate) device_url: Option<String>,
    #[schema(value_type = Option<String>)]
    pub(crate) sip: Option<SocketAddr>,
    /// The certificate that radios must trust, if the local CA is in use.
    #[schema(value_type = Option<String>)]
    pub(crate) ca_certificate: Option<PathBuf>,
}

/// The right to serve a data folder. The system takes it back when the process dies.
pub(crate) struct ServerLock {
    addresses: PathBuf,
    _file: File,
}

impl ServerLock {
    /// Tells other commands where the server listens.
    pub(crate) fn publish(&self, addresses: &ServerAddresses) -> Result<()> {
        let json = serde_json::to_vec(addresses)
            .map_err(|error| Problem::file("write", &self.addresses, &error.into()))?;
        platform::write_private(&self.addresses, &json)
    }
}

impl Drop for ServerLock {
    fn drop(&mut self) {
        // One left behind does no harm: it counts only while the lock is held.
        let _ = fs::remove_file(&self.addresses);
    }
}

impl Station {
    /// The administrator's bearer token, made on first use.
    pub(crate) fn admin_token(&self) -> Result<String> {
        let path = self.folder().join(TOKEN_FILE);
        if !path.exists() {
            create_token(self.folder(), &path).map_err(|e| Problem::file("write", &path, &e))?;
        }
        platform::private_file(&path)?;
        let text = fs::read_to_string(&path).map_err(|e| Problem::file("read", &path, &e))?;
        let token = text.trim_start_matches('\u{feff}').trim();
        if token.len() < MIN_TOKEN_LEN || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(Problem::input(
                "admin-token-weak",
                format!(
                    "{} does not hold one word of at least {MIN_TOKEN_LEN} characters",
                    path.display()
                ),
                "Delete the file, and a new token is made.",
            ));
        }
        Ok(token.to_owned())
    }

    /// Claims the data folder for this process's server.
    pub(crate) fn lock_server(&self) -> Result<ServerLock> {
        let path = self.folder().join(LOCK_FILE);
        let file = open_lock(&path)?;
        // A command that only asks whether a server runs holds the lock for a moment.
        for _ in 0..50 {
            match file.try_lock() {
                Ok(()) => {
                    let addresses = self.folder().join(ADDRESSES_FILE);
                    let _ = fs::remove_file(&addresses);
                    return Ok(ServerLock {
                        addresses,
                        _file: file,
                    });
                }
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(10)),
                Err(TryLockError::Error(error)) => {
                    return Err(Problem::file("lock", &path, &error));
                }
            }
        }
        let place = self.running_server()?.map(|at| format!(" at {}", at.url));
        Err(Problem::conflict(
            "server-running",
            format!(
                "a server already runs on this data folder{}",
                place.unwrap_or_default()
            ),
            "Open its console with `mcprov console`, or stop it first.",
        ))
    }

    /// The server that is alive on this data folder, if one is.
    pub(crate) fn running_server(&self) -> Result<Option<ServerAddresses>> {
        let path = self.folder().join(LOCK_FILE);
        match open_lock(&path)?.try_lock_shared() {
            Ok(()) => Ok(None),
            Err(TryLockError::Error(error)) => Err(Problem::file("lock", &path, &error)),
            Err(TryLockError::WouldBlock) => {
                // No file means that it is still starting, or stopping.
                let json = fs::read(self.folder().join(ADDRESSES_FILE)).ok();
                Ok(json.and_then(|json| serde_json::from_slice(&json).ok()))
            }
        }
    }
}

/// Of two processes that make the token at once, the first wins.
fn create_token(folder: &Path, path: &Path) -> io::Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    writeln!(file, "{}", secret::random_token())?;
    file.as_file().sync_all()?;
    match file.persist_noclobber(path) {
        Err(failed) if failed.error.kind() != io::ErrorKind::AlreadyExists => Err(failed.error),
        _ => Ok(()),
    }
}

fn open_lock(path: &Path) -> Result<File> {
    let mut options = File::options();
    options.read(true).write(true).create(true).truncate(false);
    let file = options.open(path);
    let file = file.map_err(|error| Problem::file("open", path, &error))?;
    platform::private_file(path)?;
    Ok(file)
}
