//! A day's work through the API alone.

use serde_json::{Value, json};

use crate::support::radio::Radio;
use crate::support::server::{Reply, Server};
use crate::support::{Laptop, eventually};

const ENGINE_2: &str = "35209900180002";
const KEY: &str = "example-key-replace-me";

fn import(server: &Server, query: &str, files: &[(&str, &str)]) -> Reply {
    let part = |(name, text): &(&str, &str)| {
        format!(
            "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{name}\"\r\n\r\n{text}\r\n"
        )
    };
    let request = server.api("POST", &format!("/imports{query}"));
    let request = request.header("Content-Type", "multipart/form-data; boundary=b");
    request.send(files.iter().map(part).collect::<String>() + "--b--\r\n")
}

/// The path of the document with this name.
fn document(server: &Server, name: &str) -> String {
    let list = server.get(&format!("/documents?text={name}"));
    format!("/documents/{}", list["documents"][0]["id"])
}

#[test]
fn an_import_is_all_or_nothing_and_tells_each_findings_line() {
    let laptop = Laptop::with_example_files();
    let server = Server::start(&laptop, []);
    let good = laptop.read("example/masters/mcptt-default.xml");
    let files = [("good.xml", &*good), ("in/bad.xml", "<a>\n<b>\n</a>")];

    let previewed = import(&server, "?dry_run=true", &files).is(200).json();
    let refused = import(&server, "", &files).is(422).json();

    assert_eq!(previewed["findings"], refused["findings"]);
    assert_eq!(refused["findings"][0]["file"], "in/bad.xml");
    assert_eq!(refused["findings"][0]["line"], 3);
    assert_eq!(server.get("/documents")["total"], 0);
    import(&server, "", &files[..1]).is(200);
    assert_eq!(server.get("/documents")["documents"][0]["name"], "good.xml");
}

#[test]
fn a_mistyped_parameter_is_refused_and_not_ignored() {
    let laptop = Laptop::with_example();
    let server = Server::start(&laptop, []);
    let roster = laptop.read("example/roster.csv");

    let refused = server
        .api("POST", "/rosters?dry-run=true")
        .send(roster)
        .is(400);

    assert!(
        refused.json()["error"]["help"]
            .as_str()
            .unwrap()
            .contains("dry_run")
    );
    assert_eq!(server.get("/radios")["total"], 0);
}

#[test]
fn the_second_of_two_editors_is_refused_and_a_masked_key_is_kept() {
    let laptop = Laptop::with_example();
    let server = Server::start(&laptop, []);
    let path = document(&server, "initial-default");
    let masked = server.get(&path)["text"].as_str().unwrap().to_owned();
    assert!(!masked.contains(KEY));
    let save = |note: &str| {
        let edited = json!({"revision": 1, "text": format!("{masked}<!-- {note} -->")});
        server.api("PUT", &path).json(&edited)
    };

    save("first").is(200);
    let second = save("second").is(409).json();

    assert_eq!(second["error"]["code"], "document-changed");
    let original = laptop.read("example/masters/initial-default.xml");
    let stored = server.get(&format!("{path}?show_secrets=true"));
    assert_eq!(stored["text"], format!("{original}<!-- first -->"));
}

#[test]
fn no_answer_holds_a_key_unless_it_is_asked_for() {
    let laptop = Laptop::with_example();
    let radio = Radio::plug(&laptop, ENGINE_2);
    for _ in 0..2 {
        laptop
            .run([
                "provision",
                "--user",
                "engine2@fire.example.org",
                "--port",
                &radio.port,
            ])
            .done();
    }
    let server = Server::start(&laptop, []);
    let question = json!({"users": ["engine2@fire.example.org"], "radio": ENGINE_2});
    let initial = document(&server, "initial-default");
    let answers = |query: &str| {
        let get = |path: &str| server.get(&format!("{path}{query}")).to_string();
        let plan = server
            .api("POST", &format!("/plans{query}"))
            .json(&question);
        let diff = format!("{initial}/diff");
        let paths = [
            "/jobs/1",
            "/jobs/1/transcript",
            "/jobs/2/snapshot",
            &initial,
            &diff,
        ];
        paths.map(get).into_iter().chain([plan.is(200).text()])
    };

    assert!(answers("").all(|answer| !answer.contains(KEY)));
    assert!(answers("?show_secrets=true").all(|answer| answer.contains(KEY)));
}

#[test]
fn a_radio_goes_from_a_roster_to_a_report() {
    let laptop = Laptop::with_example();
    let radio = Radio::plug(&laptop, ENGINE_2);
    let server = Server::start(&laptop, ["--port", &radio.port]);
    let roster = laptop.read("example/roster.csv");
    server.api("POST", "/rosters").send(roster).is(200);
    let card = |state: &str| -> Value {
        eventually(state, || {
            Some(server.get("/bench")["cards"][0].take()).filter(|card| card["state"] == state)
        })
    };
    let ready = card("ready");
    let mut order = json!({"port": ready["port"], "action": "dry-run", "users": ready["users"], "imei": ENGINE_2});

    let preview = server.api("POST", "/bench/run").json(&order).is(200).json();
    assert_eq!(radio.count("values_written"), 0);
    order["action"] = "provision".into();
    server.api("POST", "/bench/jobs").json(&order).is(202);

    let job = card("done")["job"].take();
    assert_eq!(job["status"], "verified");
    assert_eq!(job["added"], preview["changes"].as_array().unwrap().len());
    assert!(radio.values().values().any(|value| value == "ENG-2"));
    assert_eq!(
        server.get("/radios?state=up-to-date")["radios"][0]["imei"],
        ENGINE_2
    );
    let report = server
        .api("GET", "/reports/csv?state=up-to-date")
        .call()
        .is(200);
    assert!(
        report
            .header("content-disposition")
            .starts_with("attachment")
    );
    assert_eq!(
        report
            .text()
            .lines()
            .filter(|row| row.contains("@fire.example.org"))
            .count(),
        1
    );
}

#[test]
fn a_backup_from_the_running_server_can_be_restored() {
    let laptop = Laptop::with_example();
    let server = Server::start(&laptop, []);
    let backup = server.api("POST", "/backups").call().is(200).body;

    let other = Laptop::new();
    other.write("backup.zip", backup);
    other.run(["backup", "--restore", "backup.zip"]).done();

    assert_eq!(other.json(["list"]), laptop.json(["list"]));
}

#[test]
fn the_manual_lists_exactly_the_routes_that_are_served() {
    let laptop = Laptop::new();
    let description = Server::start(&laptop, []).get("/openapi.json");
    let mut served = Vec::new();
    for (path, operations) in description["paths"].as_object().unwrap() {
        let methods = operations.as_object().unwrap().keys();
        let path = path.trim_start_matches("/api/v1");
        served.extend(methods.map(|method| format!("{} {path}", method.to_uppercase())));
    }
    let rows = include_str!("../../../docs/api.md").lines();
    let cells = rows.filter_map(|row| row.strip_prefix("| ")?.split(" |").next());
    let quoted = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let mut listed: Vec<_> = quoted.filter(|text| text.contains(" /")).collect();
    listed.sort_unstable();
    served.sort_unstable();
    assert_eq!(listed, served);
}
