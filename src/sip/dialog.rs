//! The dialog that a SUBSCRIBE makes (RFC 3261, section 12), and the NOTIFY requests within it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use rsipstack::sip::headers::make_header;
use rsipstack::sip::prelude::HeadersExt;
use rsipstack::sip::{Header, Method, Request, Uri, Version, parse_uri};

use super::diff;
use super::request::{EVENT, Rejection, addresses, event, header, headers};
use super::subscriptions::{Notice, Tag};
use super::transport::Flow;
use crate::secret::random_bytes;
use crate::xcap::parameter;

#[derive(Clone)]
pub(super) struct Dialog {
    pub(super) tag: Tag,
    /// The To header of our responses, with our tag.
    pub(super) local: String,
    remote: String,
    remote_tag: Option<Tag>,
    call_id: String,
    event: String,
    target: Uri,
    routes: Vec<String>,
    received: u32,
    sent: Arc<AtomicU32>,
}

impl Dialog {
    pub(super) fn new(request: &Request) -> Result<Self, Rejection> {
        let required = |name| {
            let value = header(request, name).map(str::to_owned);
            value.ok_or_else(|| Rejection::new(400, format!("{name} is missing")))
        };
        let tag = random_word();
        let id = event(request).and_then(|event| parameter(event, "id"));
        Ok(Self {
            local: format!("{};tag={tag}", required("To")?),
            tag,
            remote: required("From")?,
            remote_tag: remote_tag(request),
            call_id: required("Call-ID")?,
            event: id.map_or(EVENT.to_owned(), |id| format!("{EVENT};id={id}")),
            target: target(request).ok_or_else(|| Rejection::new(400, "Contact is missing"))?,
            routes: headers(request, "Record-Route")
                .map(str::to_owned)
                .collect(),
            received: sequence(request),
            sent: Arc::default(),
        })
    }

    /// Whether a request that bears our tag is really of this dialog.
    pub(super) fn holds(&self, request: &Request) -> bool {
        header(request, "Call-ID") == Some(&self.call_id) && remote_tag(request) == self.remote_tag
    }

    pub(super) fn after(&self, request: &Request) -> Result<Self, Rejection> {
        if sequence(request) <= self.received {
            return Err(Rejection::new(500, "CSeq is out of order"));
        }
        Ok(Self {
            received: sequence(request),
            target: target(request).unwrap_or_else(|| self.target.clone()),
            ..self.clone()
        })
    }

    pub(super) fn notify(&self, flow: &Flow, xcap_root: &str, notice: Notice) -> Request {
        let sequence = self.sent.fetch_add(1, Ordering::Relaxed) + 1;
        let via = format!("SIP/2.0/{} {}", flow.transport(), flow.local);
        let mut fields = vec![
            (
                "Via",
                format!("{via};branch=z9hG4bK{};rport", random_word()),
            ),
            ("Max-Forwards", "70".to_owned()),
            ("From", self.local.clone()),
            ("To", self.remote.clone()),
            ("Call-ID", self.call_id.clone()),
            ("CSeq", format!("{sequence} NOTIFY")),
            ("Contact", flow.contact()),
            ("Event", self.event.clone()),
            ("Subscription-State", notice.state),
        ];
        fields.extend(self.routes.iter().map(|route| ("Route", route.clone())));
        let body = (notice.changes).map(|changes| diff::document(xcap_root, &changes));
        if body.is_some() {
            fields.push(("Content-Type", diff::MEDIA_TYPE.to_owned()));
        }
        Request {
            method: Method::Notify,
            uri: self.target.clone(),
            version: Version::V2,
            headers: to_headers(fields).into(),
            body: body.unwrap_or_default().into_bytes(),
        }
    }
}

pub(super) fn to_headers(fields: Vec<(&str, String)>) -> Vec<Header> {
    let fields = fields.into_iter();
    fields
        .map(|(name, value)| make_header(name, value))
        .collect()
}

/// Our tag, which a request within a dialog bears.
pub(super) fn local_tag(request: &Request) -> Option<Tag> {
    Some(request.to_header().ok()?.tag().ok()??.to_string())
}

fn remote_tag(request: &Request) -> Option<Tag> {
    Some(request.from_header().ok()?.tag().ok()??.to_string())
}

fn target(request: &Request) -> Option<Uri> {
    parse_uri(addresses(header(request, "Contact")?).first()?).ok()
}

fn sequence(request: &Request) -> u32 {
    request
        .cseq_header()
        .and_then(|cseq| cseq.seq())
        .unwrap_or(0)
}

fn random_word() -> String {
    hex::encode(random_bytes::<16>())
}
