//! The XCAP front end (RFC 4825, TS 24.484 clause 6).

mod cache;
mod conditions;
#[cfg(any(test, fuzzing))]
pub(crate) mod fuzz;
mod listings;
mod node;
mod read;
mod refusal;
mod selector;
pub(crate) mod uri;
mod write;

use std::sync::Arc;

use axum::Router;
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::Method;
use axum::http::header::{AUTHORIZATION, HOST};
use axum::http::request::Parts;
use axum::http::uri::{Authority, Scheme};
use axum::response::Response;
use axum::routing::any;
use http_body_util::{BodyExt, LengthLimitError, Limited};
use parking_lot::Mutex;

use crate::problem::{Problem, Result};
use crate::station::Station;
use crate::station::access::{Caller, Library, Pass};
use cache::{Cache, Key};
pub(crate) use node::standalone;
use refusal::Conflict;
pub(crate) use refusal::Refusal;
pub(crate) use selector::{Selector, Terminal};
use uri::Target;
use write::Edit;

const ROOT: &str = "/xcap/";

struct Front {
    library: Library,
    cache: Mutex<Cache>,
}

/// Everything under `/xcap/`.
pub(crate) fn router(station: &Station) -> Result<Router> {
    let front = Front {
        library: station.library()?,
        cache: Mutex::default(),
    };
    let routes = Router::new().route("/xcap/{*path}", any(handle));
    Ok(routes.with_state(Arc::new(front)))
}

async fn handle(State(front): State<Arc<Front>>, request: Request) -> Result<Response, Refusal> {
    let (head, body) = request.into_parts();
    match head.method {
        Method::GET | Method::HEAD => get(front, head).await,
        Method::PUT => put(front, head, body)
            .await
            .map_err(|refusal| match refusal {
                Refusal::NoFolder(why) => Conflict::NoParent.says(why),
                other => other,
            }),
        Method::DELETE => {
            blocking(move || edit(&front.library, head)?.delete(&front.library)).await
        }
        _ => Err(Refusal::MethodNotAllowed("GET, HEAD, PUT, DELETE")),
    }
}

async fn get(front: Arc<Front>, head: Parts) -> Result<Response, Refusal> {
    // One indexed row, and no waiting for writers: cheaper here than on another thread.
    let epoch = front.library.epoch()?;
    let key = Key::new(
        bearer(&head),
        head.uri.path_and_query().map_or("", |uri| uri.as_str()),
    );
    let cached = front.cache.lock().get(epoch, &key);
    if let Some(answer) = cached {
        return Ok(answer.respond(&head.headers));
    }
    blocking(move || {
        let (pass, target) = (pass(&front.library, &head)?, target(&head)?);
        let mut answer = read::get(
            &front.library,
            &pass.caller,
            &target,
            &root(&head),
            &head.headers,
        )?;
        answer.until = answer.until.into_iter().chain(pass.until).min();
        let response = answer.respond(&head.headers);
        // A directory's URIs depend on the Host header.
        if !matches!(target, Target::Directory(..)) {
            front.cache.lock().put(epoch, key, Arc::new(answer));
        }
        Ok(response)
    })
    .await
}

/// The body is read only for a caller who has a token.
async fn put(front: Arc<Front>, head: Parts, body: Body) -> Result<Response, Refusal> {
    let library = front.library.clone();
    let edit = blocking(move || edit(&library, head)).await?;
    let limit = edit.caller.largest_document();
    let body = Limited::new(body, limit).collect().await;
    let body = body.map_err(|error| match error.downcast_ref::<LengthLimitError>() {
        Some(_) => Refusal::TooLarge(limit),
        None => Refusal::BadRequest("the body was cut short".to_owned()),
    })?;
    blocking(move || edit.put(&front.library, &body.to_bytes())).await
}

fn edit(library: &Library, head: Parts) -> Result<Edit, Refusal> {
    let caller = pass(library, &head)?.caller;
    if caller == Caller::Anonymous {
        return Err(Refusal::no_token());
    }
    match target(&head)? {
        Target::Document(location, selector)
            if selector
                .as_ref()
                .is_none_or(|s| *s.terminal() != Terminal::Namespaces) =>
        {
            Ok(Edit {
                caller,
                location,
                selector,
                headers: head.headers,
            })
        }
        Target::Collection(..) => Err(Refusal::collection()),
        _ => Err(Refusal::MethodNotAllowed("GET, HEAD")),
    }
}

fn bearer(head: &Parts) -> Option<&str> {
    let (scheme, token) = head
        .headers
        .get(AUTHORIZATION)?
        .to_str()
        .ok()?
        .split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

fn pass(library: &Library, head: &Parts) -> Result<Pass, Refusal> {
    match bearer(head) {
        Some(token) => library
            .authenticate(token)?
            .map_err(Refusal::Unauthenticated),
        None => Ok(Pass {
            caller: Caller::Anonymous,
            until: None,
        }),
    }
}

fn target(head: &Parts) -> Result<Target, Refusal> {
    let path = head.uri.path().strip_prefix(ROOT).unwrap_or_default();
    Target::parse(path, head.uri.query().unwrap_or_default())
}

/// The XCAP root as the caller wrote it; only its path if the caller named no host.
fn root(head: &Parts) -> String {
    let scheme = head.extensions.get::<Scheme>().unwrap_or(&Scheme::HTTP);
    let host = head
        .headers
        .get(HOST)
        .and_then(|host| Authority::try_from(host.as_bytes()).ok());
    host.map_or(ROOT.to_owned(), |host| format!("{scheme}://{host}{ROOT}"))
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    tokio::task::spawn_blocking(work)
        .await
        .unwrap_or_else(|error| Err(Problem::system("server-failed", error, "Try again.").into()))
}

fn quoted(etag: &str) -> String {
    format!("\"{etag}\"")
}

/// An HTTP or SIP header's value without its parameters, in lower case.
pub(crate) fn media_type(header: &str) -> String {
    let bare = header.split(';').next().unwrap_or(header);
    bare.trim().to_ascii_lowercase()
}

/// The value of a header's or a URI's `;name=value`, without quotes.
pub(crate) fn parameter<'a>(header: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = header.split(';').skip(1).filter_map(|p| p.split_once('='));
    let (_, value) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_matches('"'))
}
