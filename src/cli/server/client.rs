//! `mcprov watch` and `mcprov console`, which call the running server.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use futures_util::StreamExt;
use serde_json::{Value, json};
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::handshake::client::Request;
use tokio_tungstenite::tungstenite::{Message, http::header};

use crate::cli::context::output_failed;
use crate::cli::{Context, Exit};
use crate::problem::{Problem, Result};

/// A server that is suspended still holds its port, and never answers.
const ANSWER_LIMIT: Duration = Duration::from_secs(30);

/// The running server's address and the header that it asks for.
struct Remote {
    url: String,
    authorization: String,
}

impl Remote {
    fn find(context: &Context) -> Result<Self> {
        let station = context.station()?;
        let server = station.running_server()?.ok_or_else(|| {
            Problem::conflict(
                "server-not-running",
                "no server runs on this data folder",
                "Start one with `mcprov serve`.",
            )
        })?;
        Ok(Self {
            url: server.url,
            authorization: format!("Bearer {}", station.admin_token()?),
        })
    }

    fn events_request(&self, after: Option<u32>) -> Result<Request> {
        let query = after.map(|id| format!("?after={id}")).unwrap_or_default();
        let url = format!(
            "{}/api/v1/events{query}",
            self.url.replacen("http", "ws", 1)
        );
        let mut request = url.into_client_request().map_err(lost)?;
        let credentials = self.authorization.parse().map_err(lost)?;
        request
            .headers_mut()
            .insert(header::AUTHORIZATION, credentials);
        Ok(request)
    }
}

fn lost(cause: impl Display) -> Problem {
    Problem::system(
        "server-lost",
        format!("no contact with the server: {cause}"),
        "Check that `mcprov serve` still runs, then try again.",
    )
}

#[derive(clap::Args)]
pub(in crate::cli) struct Watch {
    /// Start after the event with this ID, to miss nothing between two runs [default: now]
    #[arg(long, value_name = "ID")]
    after: Option<u32>,
    /// Print only events whose type starts with this, such as `job.`; may be repeated
    #[arg(long = "type", value_name = "PREFIX")]
    types: Vec<String>,
    /// Stop after printing this many
    #[arg(long, value_name = "N")]
    count: Option<usize>,
}

impl Watch {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let remote = Remote::find(context)?;
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_all().build().map_err(lost)?;
        context.stream(|out| runtime.block_on(self.follow(context, &remote, out)))?;
        Ok(Exit::Done)
    }

    async fn follow(&self, context: &Context, remote: &Remote, out: &mut dyn Write) -> Result<()> {
        let connecting = tokio_tungstenite::connect_async(remote.events_request(self.after)?);
        let connected = tokio::time::timeout(ANSWER_LIMIT, connecting).await;
        let connected = connected.map_err(|_| lost("it does not answer"))?;
        let (mut socket, _) = connected.map_err(lost)?;
        context.say(format_args!("Watching {}. Ctrl-C stops.", remote.url));
        let mut printed = 0;
        while self.count != Some(printed) {
            match socket.next().await.transpose().map_err(lost)? {
                Some(Message::Text(event)) if self.wants(&event) => {
                    writeln!(out, "{event}")
                        .and_then(|()| out.flush())
                        .map_err(output_failed)?;
                    printed += 1;
                }
                Some(Message::Close(_)) | None => return Err(lost("it has stopped")),
                Some(_) => {}
            }
        }
        Ok(())
    }

    fn wants(&self, event: &str) -> bool {
        let event: Value = serde_json::from_str(event).unwrap_or_default();
        let kind = event["type"].as_str().unwrap_or_default();
        self.types.is_empty()
            || kind == "events.missed"
            || self.types.iter().any(|prefix| kind.starts_with(prefix))
    }
}

#[derive(Default, clap::Args)]
pub(in crate::cli) struct Console {
    /// Only print the link, as --json does
    #[arg(long)]
    no_open: bool,
}

impl Console {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let remote = Remote::find(context)?;
        let config = ureq::Agent::config_builder().proxy(None);
        let agent: ureq::Agent = config.timeout_global(Some(ANSWER_LIMIT)).build().into();
        let request = agent.post(format!("{}/api/v1/sign-in-links", remote.url));
        let request = request.header(header::AUTHORIZATION, &remote.authorization);
        let body = request.send_empty().map_err(lost)?.into_body();
        let reply: Value = serde_json::from_reader(body.into_reader()).map_err(lost)?;
        let link = reply["link"]
            .as_str()
            .ok_or_else(|| lost("it gave no link"))?;
        context.print(&json!({"sign_in": link}), |out| writeln!(out, "{link}"))?;
        if !self.no_open && !context.json {
            super::open_browser(context, link);
        }
        Ok(Exit::Done)
    }
}
