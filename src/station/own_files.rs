//! The names in the data folder, besides the database and the device profiles.

pub(super) const TOKEN_FILE: &str = "admin-token";
pub(crate) const CA_CERTIFICATE: &str = "ca.pem";
pub(crate) const CA_KEY: &str = "ca-key.pem";
pub(crate) const SESSIONS_FILE: &str = "console-sessions.json";

/// What a server keeps from one run to the next.
pub(super) const OF_SERVER: [&str; 4] = [TOKEN_FILE, CA_CERTIFICATE, CA_KEY, SESSIONS_FILE];

pub(super) const LEASES_FOLDER: &str = "running";
pub(super) const LOCK_FILE: &str = "server.lock";
pub(super) const ADDRESSES_FILE: &str = "server.json";

/// What speaks only of the processes that run now.
pub(super) const TRANSIENT: [&str; 3] = [LEASES_FOLDER, LOCK_FILE, ADDRESSES_FILE];
