//! `mcprov sim`, and provisioning against each kind of radio that it can play.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::Value;

use crate::support::radio::Radio;
use crate::support::server::Server;
use crate::support::{Laptop, Running};

const USER: &str = "engine2@fire.example.org";
const PROFILE_FILE: &str = "example/users/engine2-mcptt.xml";
/// Each of its characters troubles some client in some encoding.
const AWKWARD: &str = "Löschzug <2> & \"Süd\" &#233; ]]>";

/// A laptop whose user has an awkward name for a talkgroup.
fn laptop() -> Laptop {
    let laptop = Laptop::with_example_files();
    let escaped = AWKWARD.replace('&', "&amp;").replace('<', "&lt;");
    let escaped = format!(">{}<", escaped.replace('>', "&gt;"));
    laptop.edit(PROFILE_FILE, ">All Call<", &escaped);
    laptop.run(["import", "example"]).done();
    laptop
}

/// A radio of its own for each case, of a model of its own, so that nothing learnt carries over.
fn case<'a>(laptop: &Laptop, number: usize, switches: &'a str) -> (String, Vec<&'a str>) {
    let imei = format!("352099001800{number:02}");
    let account = laptop.json(["device", "credentials", "--imei", &imei]);
    laptop.write("account.json", account.to_string());
    let mut all: Vec<&str> = switches.split_whitespace().collect();
    all.extend(["--model", switches.trim_start_matches('-')]);
    all.extend(["--account", "account.json"]);
    (imei, all)
}

/// Checks the radio's own file, and not the job's word, against the plan.
#[track_caller]
fn assert_holds_plan(laptop: &Laptop, radio: &Radio, imei: &str, case: &str) {
    let plan = laptop.json(["resolve", "--user", USER, "--imei", imei, "--show-secrets"]);
    let mut planned = BTreeMap::new();
    for object in plan["objects"].as_array().unwrap() {
        for node in object["nodes"].as_array().unwrap() {
            let text = |value: &Value| value.as_str().unwrap().to_owned();
            let uri = format!("{}/{}", text(&object["root"]), text(&node["path"]));
            planned.insert(uri, text(&node["value"]));
        }
    }
    let mut held = radio.values();
    held.retain(|uri, _| !uri.starts_with("./DMAcc/") && !uri.contains("/Vendor/"));
    assert!(held.values().any(|value| value == AWKWARD), "{case}");
    assert_eq!(held, planned, "{case}");
}

fn provision_by_cable(cases: &[&str]) {
    let laptop = laptop();
    for (number, switches) in cases.iter().enumerate() {
        let (imei, all) = case(&laptop, number, switches);
        let radio = Radio::with(&laptop, &imei, &all);
        let ran = laptop.run(["provision", "--json", "--user", USER, "--port", &radio.port]);
        assert_eq!(
            ran.json()["status"],
            "verified",
            "{switches}: {}",
            ran.stderr
        );
        assert_holds_plan(&laptop, &radio, &imei, switches);
    }
}

fn provision_by_network(server_switches: &[&str], cases: &[&str]) {
    let laptop = laptop();
    let listen = ["--device-listen", "127.0.0.1:0"];
    let server = Server::start(&laptop, listen.iter().chain(server_switches).copied());
    let url = format!(
        "{}/dm",
        server.device_url.as_ref().unwrap().trim_end_matches("/dm")
    );
    for (number, switches) in cases.iter().enumerate() {
        let (imei, mut all) = case(&laptop, number, switches);
        all.extend(["--call", &url, "--every", "0.3"]);
        let ca = server.ca_certificate.iter();
        all.extend(ca.flat_map(|path| ["--ca", path.to_str().unwrap()]));
        let radio = Radio::calling(&laptop, &imei, &all);
        let order = ["--user", USER, "--imei", &imei, "--timeout", "120"];
        let ran = laptop.run([&["provision", "--json", "--network"], &order[..]].concat());
        assert_eq!(
            ran.json()["status"],
            "verified",
            "{switches}: {}",
            ran.stderr
        );
        assert_holds_plan(&laptop, &radio, &imei, switches);
    }
}

#[test]
fn a_radio_with_the_quirks_of_androids_engine_ends_verified() {
    provision_by_cable(&[
        "--quirk android",
        "--quirk android --xml",
        "--quirk rejects-wbxml-1.3,open-string-table",
        "--quirk credentials-every-message",
        "--quirk literal-references --xml",
        "--quirk overruns-size --max-message-size 3000",
        "--quirk tnds-ends-xml-session --xml",
        "--quirk flat-tnds",
    ]);
}

#[test]
fn a_radio_with_the_quirks_of_libdmclient_ends_verified() {
    provision_by_cable(&[
        "--quirk libdmclient,ignores-tnds",
        "--quirk libdmclient --no-tnds --no-struct-data --xml",
        "--quirk nul-after-children --no-tnds --no-struct-data",
        "--quirk ignores-atomic --no-tnds",
        "--quirk ignores-more-data --max-message-size 2000",
        "--quirk crashes-on-sequence,crashes-on-empty-add --no-tnds",
        "--quirk opaque-data",
        "--quirk crashes-on-large-message --max-message-size 1000000 --xml",
    ]);
}

#[test]
fn a_radio_with_few_abilities_ends_verified() {
    provision_by_cable(&[
        "--no-tnds --no-struct-data --no-atomic --no-chunks",
        "--no-tnds --implicit-parents",
        "--max-message-size 1500 --max-packet 255",
        "--max-message-size 2500 --xml",
        "--max-object-size 600",
        "--demand-credentials --vendor-nodes",
        "--quirk noisy-modem,serial-number-first",
    ]);
}

#[test]
fn a_radio_with_quirks_of_http_ends_verified() {
    provision_by_network(
        &["--plain-http"],
        &[
            "--quirk http-1.0,reuses-session-id",
            "--quirk accept-says-wbxml --xml",
            "--quirk short-content-type",
            "--quirk android --xml",
        ],
    );
}

#[test]
fn a_radio_with_quirks_ends_verified_over_tls_by_each_login() {
    provision_by_network(
        &[],
        &[
            "--quirk android --auth basic",
            "--quirk libdmclient,ignores-tnds --auth md5",
            "--max-message-size 4000 --auth hmac",
        ],
    );
}

#[test]
fn the_plain_profile_needs_no_optional_feature() {
    let laptop = laptop();
    let (imei, all) = case(
        &laptop,
        0,
        "--no-tnds --no-struct-data --no-atomic --no-chunks",
    );
    let radio = Radio::with(&laptop, &imei, &all);
    let order = ["--user", USER, "--port", &radio.port, "--profile", "plain"];
    let job = laptop.json([&["provision"], &order[..]].concat());
    assert_holds_plan(&laptop, &radio, &imei, "plain");
    let id = job["job"].to_string();
    let transcript = laptop
        .run(["jobs", "show", &id, "--transcript"])
        .done()
        .stdout;
    assert!(!transcript.contains("?list=") && !transcript.contains("<Atomic>"));
    assert!(transcript.matches("<Add>").count() as u64 >= radio.count("values_written"));
}

#[test]
fn a_pulled_cable_can_come_back_at_the_same_link() {
    let laptop = Laptop::new();
    let switches = ["--unplug-at", "2", "--replug-after", "0"];
    let mut radio = Radio::with(&laptop, "352099001761481", &switches);
    laptop
        .run(["profile", "probe", "--port", &radio.port])
        .exits(3);
    radio.next_event("unplugged");
    radio.next_event("plugged");
    laptop
        .run(["profile", "probe", "--port", &radio.port])
        .done();
}

#[test]
fn one_process_plays_many_radios() {
    let laptop = Laptop::new();
    let mut command = laptop.command(["sim", "--json", "--count", "3", "--link", "tty"]);
    let mut process = Running(command.stdout(Stdio::piped()).spawn().unwrap());
    let lines = BufReader::new(process.0.stdout.take().unwrap()).lines();
    let events: Vec<String> = lines.take(3).map(Result::unwrap).collect();
    let third: Value = serde_json::from_str(&events[2]).unwrap();
    assert_eq!(third["imei"], "35209900176150");
    assert_eq!(
        laptop.path("tty-3").read_link().unwrap().to_str(),
        third["port"].as_str()
    );
    let read = laptop.run(["read", "--json", "--port", "tty-3"]).done();
    read.says("35209900176150");
}

#[test]
fn bad_input_is_refused_before_a_radio_starts() {
    let laptop = Laptop::new();
    laptop.write("taken", "someone's file");
    laptop.write("radios/35209900176148/tree.json", "[");
    let run = |switches: &str| laptop.run(format!("sim {switches}").split(' '));
    run("--link taken").exits(1).says("cannot create taken");
    assert_eq!(laptop.read("taken"), "someone's file");
    run("--folder radios").exits(1).says("not a radio's tree");
    run("--account taken").exits(1).says("not a DM account");
    run("--imei 35209900176148 --imei 352099001761481").exits(2);
    run("--call").exits(2).says("no account with an address");
}
