//! One-time sign-in links, and the console sessions that they open.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use jiff::{SignedDuration, Timestamp};
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::problem::{Problem, Result};
use crate::station::own_files::SESSIONS_FILE;
use crate::{platform, secret};

pub(super) const LINK_LIFE: SignedDuration = SignedDuration::from_mins(10);
pub(super) const SESSION_LIFE: SignedDuration = SignedDuration::from_hours(7 * 24);
/// Of links, and of sessions. One more ends the oldest.
const MOST_KEPT: usize = 100;

/// Sessions are also on disk, so that an open console carries on after the server restarts.
pub(super) struct Sessions {
    path: PathBuf,
    links: Mutex<Tickets>,
    open: Mutex<Tickets>,
}

impl Sessions {
    /// A damaged file only signs everybody out.
    pub(super) fn load(folder: &Path) -> Self {
        let path = folder.join(SESSIONS_FILE);
        let json = std::fs::read(&path).unwrap_or_default();
        Self {
            path,
            links: Mutex::default(),
            open: Mutex::new(serde_json::from_slice(&json).unwrap_or_default()),
        }
    }

    /// The code for a new link.
    pub(super) fn invite(&self) -> String {
        self.links.lock().issue(Timestamp::now(), LINK_LIFE)
    }

    /// Spends a link's code, and gives the new session's cookie value if the code was good.
    pub(super) fn sign_in(&self, code: &str) -> Result<Option<String>> {
        let now = Timestamp::now();
        if !self.links.lock().spend(code, now) {
            return Ok(None);
        }
        self.change(|open| Some(open.issue(now, SESSION_LIFE)))
    }

    pub(super) fn sign_out(&self, cookie: &str) -> Result<bool> {
        self.change(|open| open.spend(cookie, Timestamp::now()))
    }

    pub(super) fn is_open(&self, cookie: &str) -> bool {
        self.open.lock().holds(cookie, Timestamp::now())
    }

    fn change<T>(&self, change: impl FnOnce(&mut Tickets) -> T) -> Result<T> {
        let mut open = self.open.lock();
        let result = change(&mut open);
        let json = serde_json::to_vec(&*open)
            .map_err(|error| Problem::file("write", &self.path, &error.into()))?;
        platform::write_private(&self.path, &json)?;
        Ok(result)
    }
}

/// When each secret ends, by its digest.
#[derive(Default, Serialize, Deserialize)]
struct Tickets(BTreeMap<String, Timestamp>);

impl Tickets {
    fn issue(&mut self, now: Timestamp, life: SignedDuration) -> String {
        let full = self.0.len() >= MOST_KEPT;
        let oldest = self.0.values().min().copied().filter(|_| full);
        self.0.retain(|_, end| *end > now && Some(*end) != oldest);
        let ticket = secret::random_token();
        self.0.insert(secret::digest(&ticket), now + life);
        ticket
    }

    fn holds(&self, ticket: &str, now: Timestamp) -> bool {
        let end = self.0.get(&secret::digest(ticket));
        end.is_some_and(|end| *end > now)
    }

    fn spend(&mut self, ticket: &str, now: Timestamp) -> bool {
        let end = self.0.remove(&secret::digest(ticket));
        end.is_some_and(|end| end > now)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: Timestamp = Timestamp::UNIX_EPOCH;

    #[test]
    fn a_link_works_once_and_only_in_time() {
        let mut links = Tickets::default();
        let (prompt, late) = (links.issue(START, LINK_LIFE), links.issue(START, LINK_LIFE));
        assert!(links.spend(&prompt, START + SignedDuration::from_mins(9)));
        assert!(!links.spend(&prompt, START));
        assert!(!links.spend(&late, START + SignedDuration::from_mins(10)));
    }

    #[test]
    fn one_session_too_many_ends_the_oldest() {
        let mut open = Tickets::default();
        let issue = |n| open.issue(START + SignedDuration::from_secs(n), SESSION_LIFE);
        let cookies: Vec<_> = (0..=100).map(issue).collect();
        assert!(!open.holds(&cookies[0], START));
        assert!(cookies[1..].iter().all(|cookie| open.holds(cookie, START)));
    }
}
