//! PUT and DELETE (RFC 4825, sections 8.2 and 8.4).

use axum::http::header::{CONTENT_TYPE, ETAG};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Response};

use super::conditions::{self, Verdict};
use super::refusal::{Conflict, Refusal};
use super::selector::Selector;
use super::{media_type, node, parameter, quoted};
use crate::station::access::{Caller, Change, Current, Library, Location};

const NO_DOCUMENT: &str = "there is no such document";

/// A request to change a document, or a node of it.
pub(super) struct Edit {
    pub(super) caller: Caller,
    pub(super) location: Location,
    pub(super) selector: Option<Selector>,
    pub(super) headers: HeaderMap,
}

type Decision = Result<(StatusCode, Change), Refusal>;

impl Edit {
    pub(super) fn put(self, library: &Library, body: &[u8]) -> Result<Response, Refusal> {
        let body = self.text(body).map(str::to_owned);
        let Some(selector) = self.selector.clone() else {
            let change = body.map(|text| Change::save(&self.location, text));
            return self.run(library, move |edit, current| {
                edit.check_put(current)?;
                Ok((status(current.is_none()), change?))
            });
        };
        self.run(library, move |edit, current| {
            edit.check_put(current)?;
            let body = body?;
            let current = current.ok_or_else(|| Conflict::NoParent.says(NO_DOCUMENT))?;
            let edited = node::put(&current.text, &selector, &body)?;
            Ok((
                status(edited.created),
                Change::save(&edit.location, edited.text),
            ))
        })
    }

    pub(super) fn delete(self, library: &Library) -> Result<Response, Refusal> {
        self.run(library, |edit, current| {
            let missing = || Refusal::NotFound(NO_DOCUMENT.to_owned());
            let text = &current.ok_or_else(missing)?.text;
            edit.check_conditions(current)?;
            let change = match &edit.selector {
                Some(selector) => Change::save(&edit.location, node::delete(text, selector)?),
                None => Change::Delete,
            };
            Ok((StatusCode::OK, change))
        })
    }

    fn run(
        self,
        library: &Library,
        decide: impl FnOnce(&Self, Option<&Current>) -> Decision + Send + 'static,
    ) -> Result<Response, Refusal> {
        let (caller, location) = (self.caller.clone(), self.location.clone());
        let (status, etag) =
            library.change(caller, location, move |current| decide(&self, current))?;
        Ok((status, etag.map(|etag| [(ETAG, quoted(&etag))]), ()).into_response())
    }

    fn content_type(&self) -> &str {
        let value = self.headers.get(CONTENT_TYPE);
        value
            .and_then(|value| value.to_str().ok())
            .unwrap_or_default()
    }

    fn check_put(&self, current: Option<&Current>) -> Result<(), Refusal> {
        let of_node = self
            .selector
            .as_ref()
            .map(|selector| selector.terminal().media_type());
        let needed = of_node.unwrap_or(&self.location.kind.header().media_type);
        if !media_type(self.content_type()).eq_ignore_ascii_case(needed) {
            return Err(Refusal::WrongMediaType(needed.to_owned()));
        }
        self.check_conditions(current)
    }

    fn check_conditions(&self, current: Option<&Current>) -> Result<(), Refusal> {
        match conditions::check(&self.headers, current.map(|current| current.etag.as_str())) {
            Verdict::Proceed => Ok(()),
            Verdict::Held | Verdict::Stale => Err(Refusal::PreconditionFailed),
        }
    }

    /// XCAP has one encoding (section 5.3), so nothing is guessed here as it is for files.
    fn text<'a>(&self, body: &'a [u8]) -> Result<&'a str, Refusal> {
        let text = str::from_utf8(body).map(|text| text.trim_start_matches('\u{feff}'));
        let is_utf8 = |text: &&str| {
            let named = [
                parameter(self.content_type(), "charset"),
                declared_encoding(text),
            ];
            named
                .iter()
                .flatten()
                .all(|name| name.eq_ignore_ascii_case("utf-8"))
        };
        (text.ok().filter(is_utf8)).ok_or_else(|| Conflict::NotUtf8.says("the body must be UTF-8"))
    }
}

fn status(created: bool) -> StatusCode {
    if created {
        StatusCode::CREATED
    } else {
        StatusCode::OK
    }
}

fn declared_encoding(text: &str) -> Option<&str> {
    let (declaration, _) = text.trim_start().strip_prefix("<?xml ")?.split_once("?>")?;
    declaration
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)
}
