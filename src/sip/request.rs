//! What a SUBSCRIBE asks for, and who asks (clause 6.3.13.3.2).

use std::time::Duration;

use percent_encoding::percent_decode_str;
use rsipstack::sip::Request;

use super::body::Body;
use super::diff;
use super::watch::{Credential, Resource};
use crate::identity::{InstanceId, UserId};
use crate::xcap::{media_type, parameter, uri};

pub(super) const EVENT: &str = "xcap-diff";

/// The longest subscription, and the length of one that asks for none (RFC 5875, section 4.8).
const MAX_EXPIRES: Duration = Duration::from_secs(3600);
const MAX_ENTRIES: usize = 128;

/// A final response that is not a success.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Rejection {
    pub(super) status: u16,
    /// For the Warning header.
    pub(super) why: String,
    pub(super) header: Option<(&'static str, String)>,
}

impl Rejection {
    pub(super) fn new(status: u16, why: impl Into<String>) -> Self {
        Self {
            status,
            why: why.into(),
            header: None,
        }
    }

    pub(super) fn with(mut self, name: &'static str, value: impl Into<String>) -> Self {
        self.header = Some((name, value.into()));
        self
    }
}

pub(super) struct Subscribe {
    pub(super) expires: Duration,
    /// A refresh need not repeat this, nor the resources.
    pub(super) credential: Option<Credential>,
    pub(super) resources: Option<Vec<Resource>>,
}

impl Subscribe {
    /// `servers` are those whose asserted identity is believed, given where the request came from.
    pub(super) fn read(request: &Request, servers: &[UserId]) -> Result<Self, Rejection> {
        if event(request).map(media_type).as_deref() != Some(EVENT) {
            let rejection = Rejection::new(489, "the only event package is xcap-diff");
            return Err(rejection.with("Allow-Events", EVENT));
        }
        if !accepts_diffs(request) {
            return Err(Rejection::new(406, format!("accept {}", diff::MEDIA_TYPE)));
        }
        let content_type = header(request, "Content-Type").unwrap_or_default();
        let body = Body::read(content_type, &request.body)?;
        Ok(Self {
            expires: expires(request)?,
            credential: credential(request, &body, servers)?,
            resources: resources(request, body.entries)?,
        })
    }
}

pub(super) fn headers<'a>(request: &'a Request, name: &'a str) -> impl Iterator<Item = &'a str> {
    let all = request.headers.iter();
    all.filter(move |header| header.name().eq_ignore_ascii_case(name))
        .map(|header| header.value())
}

pub(super) fn header<'a>(request: &'a Request, name: &'a str) -> Option<&'a str> {
    headers(request, name).next()
}

pub(super) fn event(request: &Request) -> Option<&str> {
    header(request, "Event").or(header(request, "o"))
}

/// The URIs in a header that lists `"Name" <URI>;parameters` or `URI;parameters`. What is in quotes
/// is never one, because a proxy may assert an identity under a name that the sender chose.
pub(super) fn addresses(list: &str) -> Vec<String> {
    let (mut all, mut uri, mut complete) = (Vec::new(), String::new(), false);
    let mut rest = list.chars().chain([',']);
    while let Some(c) = rest.next() {
        match c {
            '"' => {
                while let Some(quoted) = rest.next().filter(|c| *c != '"') {
                    if quoted == '\\' {
                        rest.next();
                    }
                }
            }
            '<' if !complete => {
                uri = rest.by_ref().take_while(|c| *c != '>').collect();
                complete = true;
            }
            ';' => complete = true,
            ',' => {
                all.push(std::mem::take(&mut uri).trim().to_owned());
                complete = false;
            }
            _ if !complete => uri.push(c),
            _ => {}
        }
    }
    all
}

fn accepts_diffs(request: &Request) -> bool {
    let listed = headers(request, "Accept").flat_map(|list| list.split(','));
    let mut types = listed.map(media_type).peekable();
    types.peek().is_none()
        || types.any(|t| [diff::MEDIA_TYPE, "application/*", "*/*"].contains(&&*t))
}

fn expires(request: &Request) -> Result<Duration, Rejection> {
    let asked = header(request, "Expires").map(str::parse).transpose();
    let asked = asked.map_err(|_| Rejection::new(400, "Expires is not a number of seconds"))?;
    Ok(asked
        .map_or(MAX_EXPIRES, Duration::from_secs)
        .min(MAX_EXPIRES))
}

fn credential(
    request: &Request,
    body: &Body,
    servers: &[UserId],
) -> Result<Option<Credential>, Rejection> {
    if let Some(token) = &body.token {
        return Ok(Some(Credential::Token(token.clone())));
    }
    let asserted = headers(request, "P-Asserted-Identity").flat_map(addresses);
    let mut asserted = asserted.filter_map(|uri| uri.parse().ok());
    let Some(server) = asserted.find(|identity| servers.contains(identity)) else {
        return Ok(None);
    };
    // Clause 6.3.13.3.2.3: a server that names a calling user has that user's rights.
    Ok(Some(match &body.calling_user {
        None => Credential::Server(server),
        Some(user) => Credential::User(
            (user.parse()).map_err(|_| Rejection::new(400, "the calling user is not a URI"))?,
        ),
    }))
}

fn resources(
    request: &Request,
    entries: Option<Vec<String>>,
) -> Result<Option<Vec<Resource>>, Rejection> {
    let Some(entries) = entries.or_else(|| direct(request)) else {
        return Ok(None);
    };
    if entries.len() > MAX_ENTRIES {
        let why = format!("a resource list may have {MAX_ENTRIES} entries");
        return Err(Rejection::new(413, why));
    }
    // RFC 5875, section 4.4: a resource that is not there is no reason to refuse the rest.
    let read = entries
        .iter()
        .filter_map(|entry| Resource::read(entry).transpose());
    read.collect::<Result<_, _>>().map(Some)
}

/// What a direct subscription stands for: the collection of the Request-URI's `auid`, and the
/// document that is generated for the subscribing UE.
fn direct(request: &Request) -> Option<Vec<String>> {
    let target = request.uri.to_string();
    let auid = percent_decode_str(parameter(&target, "auid")?).decode_utf8_lossy();
    let instance = header(request, "Contact").and_then(|value| parameter(value, "+sip.instance"));
    let own = instance
        .and_then(|urn| urn.parse::<InstanceId>().ok())
        .filter(|_| uri::kind_of(&auid).is_some_and(|kind| kind.is_master()))
        .map(|urn| format!("{auid}/users/{0}/{0}", uri::encode(urn.as_str())));
    Some([format!("{auid}/")].into_iter().chain(own).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_found_in_each_form_of_header() {
        for value in [
            "sip:a@b.org;expires=5",
            " <sip:a@b.org>;+sip.instance=\"<urn:uuid:1>\"",
            "\"<sip:other@b.org>\" <sip:a@b.org>",
            "Name <sip:a@b.org>",
        ] {
            assert_eq!(addresses(value), ["sip:a@b.org"]);
        }
    }

    /// RFC 3261, section 25.1: a quoted string may hold commas, brackets and escaped quotes.
    #[test]
    fn only_a_comma_outside_quotes_and_brackets_starts_another_address() {
        for name in [
            r#""x, <sip:c@b.org>""#,
            r#""x\" <sip:c@b.org>""#,
            r#""x\\""#,
        ] {
            let list = format!("{name} <sip:a@b.org>, tel:+1;x=\",\"");
            assert_eq!(addresses(&list), ["sip:a@b.org", "tel:+1"]);
        }
        assert_eq!(addresses("<sip:a,c@b.org>"), ["sip:a,c@b.org"]);
        assert!(addresses("\"x <sip:c@b.org>").is_empty());
    }
}
