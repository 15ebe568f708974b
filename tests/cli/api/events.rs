//! The WebSocket, and `mcprov watch`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;
use tokio_tungstenite::tungstenite::client::IntoClientRequest;
use tokio_tungstenite::tungstenite::{self, Error, Message};

use super::guard::sign_in;
use crate::support::server::Server;
use crate::support::{Laptop, Running};

type Socket = tungstenite::WebSocket<tungstenite::stream::MaybeTlsStream<std::net::TcpStream>>;

/// The socket, or the status with which it was refused.
fn connect(server: &Server, headers: &[(&'static str, &str)]) -> Result<Socket, u16> {
    let url = format!("{}/api/v1/events", server.url.replace("http", "ws"));
    let mut request = url.into_client_request().unwrap();
    for (name, value) in headers {
        request.headers_mut().insert(*name, value.parse().unwrap());
    }
    match tungstenite::connect(request) {
        Ok((socket, _)) => Ok(socket),
        Err(Error::Http(response)) => Err(response.status().as_u16()),
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn watch_shows_work_done_on_the_command_line_and_can_resume() {
    let laptop = Laptop::new();
    laptop.run(["watch"]).exits(1).says("mcprov serve");
    laptop.run(["org", "add", "before.example"]).done();
    let server = Server::start(&laptop, []);
    let mut watch = laptop.command(["watch"]);
    let mut watch = Running(
        watch
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let mut said = BufReader::new(watch.0.stderr.take().unwrap()).lines();
    assert!(said.next().unwrap().unwrap().starts_with("Watching"));

    laptop.run(["org", "add", "first.example"]).done();
    laptop.run(["org", "add", "second.example"]).done();

    let mut lines = BufReader::new(watch.0.stdout.take().unwrap()).lines();
    let first: Value = serde_json::from_str(&lines.next().unwrap().unwrap()).unwrap();
    assert_eq!(first["data"]["subject"], "first.example");
    assert_eq!(first["data"]["actor"], "tester");
    let resumed = laptop.json(["watch", "--count", "1", "--after", &first["id"].to_string()]);
    assert_eq!(resumed["data"]["subject"], "second.example");
    drop(server);
    assert_eq!(watch.0.wait().unwrap().code(), Some(1));
}

#[test]
#[cfg(target_os = "linux")]
fn watch_fails_if_its_output_cannot_be_written() {
    let laptop = Laptop::new();
    laptop.run(["org", "add", "first.example"]).done();
    let _server = Server::start(&laptop, []);
    let full = std::fs::File::options().write(true).open("/dev/full");
    let mut watch = laptop.command(["watch", "--after", "0", "--count", "1"]);
    let ran = crate::support::Ran::from(watch.stdout(full.unwrap()));
    ran.exits(1).says("standard output");
}

#[test]
fn the_socket_checks_host_and_origin_and_ends_with_its_session() {
    let laptop = Laptop::new();
    let server = Server::start(&laptop, []);
    let cookie = sign_in(&laptop, &server);
    let (cookie, own) = (("cookie", &*cookie), ("origin", &*server.url));
    let foreign = ("origin", "http://example.org");

    assert_eq!(connect(&server, &[own]).err(), Some(401));
    assert_eq!(connect(&server, &[cookie]).err(), Some(403));
    assert_eq!(connect(&server, &[cookie, foreign]).err(), Some(403));
    let rebound = [cookie, foreign, ("host", "example.org")];
    assert_eq!(connect(&server, &rebound).err(), Some(403));
    let mut socket = connect(&server, &[cookie, own]).unwrap();

    let sign_out = server.request("DELETE", "/api/v1/session");
    sign_out
        .header(cookie.0, cookie.1)
        .header(own.0, own.1)
        .call()
        .is(204);
    let last = std::iter::from_fn(|| socket.read().ok()).find(|message| !message.is_ping());
    assert!(matches!(last, Some(Message::Close(_))), "{last:?}");
}

#[test]
fn watchers_are_limited() {
    let laptop = Laptop::new();
    let server = Server::start(&laptop, []);
    let token = format!("Bearer {}", server.token);
    let open = || connect(&server, &[("authorization", &token)]);
    let mut held: Vec<_> = (0..64).map(|_| open().unwrap()).collect();
    assert_eq!(open().err(), Some(429));
    held.pop();
    crate::support::eventually("a free place", || open().ok());
}
