//! Identities of users and groups, and the domain of their organisation.

use std::fmt;
use std::str::FromStr;

use super::quoted;
use crate::problem::{Problem, Result};

const MAX_ID_LEN: usize = 512;

/// An XUI, a service ID or a group ID, in the form in which two of them compare: scheme and host
/// in lower case, `sip:` added to a bare `user@host`, a `tel:` number without separators.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UserId(String);

as_text!(UserId);

impl UserId {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }

    /// The host of a SIP URI.
    pub(crate) fn domain(&self) -> Option<Domain> {
        let (scheme, rest) = self.0.split_once(':')?;
        let host = rest.rsplit('@').next()?.split([':', ';', '?']).next()?;
        is_sip(scheme).then(|| host.parse().ok())?
    }
}

fn is_sip(scheme: &str) -> bool {
    matches!(scheme, "sip" | "sips")
}

fn canonical(text: &str) -> Option<String> {
    let forbidden = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '<' | '>' | '"');
    if text.contains(forbidden) {
        return None;
    }
    let in_scheme = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
    let (scheme, rest) = match text.split_once(':') {
        Some((scheme, rest)) if scheme.chars().all(in_scheme) => (scheme.to_lowercase(), rest),
        _ if text.contains('@') => ("sip".to_owned(), text),
        _ => return None,
    };
    if !scheme.starts_with(|c: char| c.is_ascii_alphabetic()) || rest.is_empty() {
        return None;
    }
    if scheme == "tel" {
        let (number, parameters) = rest.split_at(rest.find(';').unwrap_or(rest.len()));
        let number = number.replace(['-', '.', '(', ')'], "");
        return (!number.is_empty()).then(|| format!("tel:{number}{parameters}"));
    }
    if !is_sip(&scheme) {
        return Some(format!("{scheme}:{rest}"));
    }
    let (user, rest) = rest.split_at(rest.rfind('@').map_or(0, |at| at + 1));
    let (host, parameters) = rest.split_at(rest.find([';', '?']).unwrap_or(rest.len()));
    let whole = user != "@" && !host.is_empty();
    whole.then(|| format!("{scheme}:{user}{}{parameters}", host.to_lowercase()))
}

impl FromStr for UserId {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let id = canonical(text.trim()).filter(|id| id.len() <= MAX_ID_LEN);
        id.map(Self).ok_or_else(|| {
            Problem::input(
                "user-id-invalid",
                format!("{} is not a user or group ID", quoted(text)),
                "Give a URI with no spaces, such as sip:alice@example.org or alice@example.org.",
            )
        })
    }
}

impl fmt::Display for UserId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

/// The domain of a mission critical organisation, in lower case.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Domain(String);

as_text!(Domain);

impl Domain {
    pub(crate) fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Domain {
    type Err = Problem;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let name = name.strip_suffix('.').unwrap_or(&name);
        let is_label = |label: &str| {
            !label.is_empty()
                && label
                    .chars()
                    .all(|c| c.is_alphanumeric() || "-_".contains(c))
        };
        if name.len() <= 253 && name.split('.').all(is_label) {
            return Ok(Self(name.to_owned()));
        }
        Err(Problem::input(
            "domain-invalid",
            format!("{} is not a domain", quoted(text)),
            "Give the organisation's domain name alone, such as example.org.",
        ))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scheme_and_host_lose_their_case_and_the_user_keeps_it() {
        for (text, expected) in [
            ("SIP:Alice@Example.ORG", "sip:Alice@example.org"),
            (" alice@example.org ", "sip:alice@example.org"),
            ("alice@Example.org:5060", "sip:alice@example.org:5060"),
            ("sip:a@B.org;x=Y", "sip:a@b.org;x=Y"),
            ("TEL:+1-201-555-0123", "tel:+12015550123"),
            ("urn:uuid:anon/Default.xml", "urn:uuid:anon/Default.xml"),
        ] {
            assert_eq!(text.parse::<UserId>().unwrap().as_str(), expected);
        }
    }

    #[test]
    fn text_that_is_no_uri_is_refused() {
        for text in ["", "alice", "sip:", "sip:a@", "@b.org", "a b@c.org", ":x"] {
            assert!(text.parse::<UserId>().is_err(), "{text}");
        }
    }

    #[test]
    fn nothing_is_accepted_that_would_not_read_back_from_the_store() {
        let too_long_with_its_scheme = format!("{}@b.org", "a".repeat(MAX_ID_LEN - 6));
        for text in ["tel:-", "tel:();x", &too_long_with_its_scheme] {
            assert!(text.parse::<UserId>().is_err(), "{text}");
        }
    }

    #[test]
    fn only_a_sip_uri_has_a_domain() {
        let domain = |text: &str| text.parse::<UserId>().unwrap().domain();
        assert_eq!(domain("sip:a@B.org:5060;x"), "b.org".parse().ok());
        assert_eq!(domain("tel:+12015550123"), None);
    }
}
