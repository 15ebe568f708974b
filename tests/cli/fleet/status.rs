use serde_json::{Value, json};

use super::{ENGINE1, ENGINE2, HANDHELDS, each, json, provision, run, set_private_calls, user};
use crate::support::radio::Radio;
use crate::support::server::Server;
use crate::support::{Laptop, Running, eventually};

fn status(laptop: &Laptop) -> Value {
    json(laptop, &format!("status {ENGINE2}"))
}

fn provisioned() -> (Laptop, Radio) {
    let laptop = Laptop::with_example();
    run(&laptop, "assign example/roster.csv").done();
    let radio = Radio::plug(&laptop, ENGINE2);
    provision(&laptop, "engine2", &radio).done();
    (laptop, radio)
}

#[test]
fn an_edit_is_traced_to_its_settings_and_its_revision() {
    let (laptop, radio) = provisioned();
    let affected = || json(&laptop, "import --dry-run example")["affected"]["radios"].take();
    laptop.edit(HANDHELDS, "Every handheld", "Each handheld");
    assert_eq!(affected(), json!([]));
    run(&laptop, "import example").done();
    assert_eq!(status(&laptop)["state"], "up-to-date");

    set_private_calls(&laptop, 3);
    assert_eq!(each(&affected(), "imei"), [&ENGINE1[..14], &ENGINE2[..14]]);
    assert_eq!(status(&laptop)["state"], "up-to-date");
    run(&laptop, "import example --operator ada").done();
    laptop.edit(HANDHELDS, "Each handheld", "Any handheld");
    run(&laptop, "import example").done();

    let stale = status(&laptop);
    assert_eq!(stale["state"], "out-of-date");
    assert_eq!(each(&stale["changes"], "source"), ["mcptt-handhelds.xml"]);
    let change = &stale["changes"][0];
    assert_eq!(
        [
            &change["from_revision"],
            &change["to_revision"],
            &change["settings_total"]
        ],
        [1, 4, 1]
    );
    let setting = &change["settings"][0];
    assert_eq!(
        [&setting["path"], &setting["held"], &setting["planned"]],
        ["Common/PrivateCall/MaxCallN10", "1", "3"]
    );
    assert_eq!(
        (&setting["edit"]["revision"], &setting["edit"]["by"]),
        (&json!(3), &json!("ada"))
    );
    run(&laptop, "status")
        .done()
        .says("(mcptt-handhelds.xml revision 3 by ada)");
    assert_eq!(
        json(&laptop, "status --limit 0")["counts"]["out-of-date"],
        1
    );

    provision(&laptop, "engine2", &radio).done();
    assert_eq!(status(&laptop)["state"], "up-to-date");
}

#[test]
fn a_server_s_counts_follow_edits_and_assignments() {
    let (laptop, _radio) = provisioned();
    let server = Server::start(&laptop, []);
    let up_to_date = || server.get("/radios?limit=0")["counts"]["up-to-date"].take();
    assert_eq!([up_to_date(), up_to_date()], [1, 1]);
    for (name, expected) in [("medic1", 0), ("engine2", 1)] {
        run(
            &laptop,
            &format!("assign --imei {ENGINE2} --user {}", user(name)),
        )
        .done();
        assert_eq!(up_to_date(), expected);
    }
    laptop.edit(HANDHELDS, "hierarchy>6<", "hierarchy>5<");
    run(&laptop, "import example").done();
    assert_eq!(up_to_date(), 0);
    run(&laptop, "status")
        .done()
        .says("[sip:fireground-1@fire.example.org]");
}

#[test]
fn a_radio_that_is_to_call_in_is_waiting() {
    let laptop = Laptop::with_example();
    let _server = Server::start(&laptop, ["--device-listen", "127.0.0.1:0"]);
    run(&laptop, &format!("device credentials --imei {ENGINE2}")).done();
    let line = format!(
        "provision --network --imei {ENGINE2} --user {}",
        user("engine2")
    );
    let mut command = laptop.command(line.split(' '));
    let _waiting = Running(command.stderr(std::process::Stdio::null()).spawn().unwrap());
    let waiting = eventually("a waiting radio", || {
        json(&laptop, "status --state waiting")["radios"]
            .get(0)
            .cloned()
    });
    assert_eq!(
        [&waiting["imei"], &waiting["user"]],
        [&ENGINE2[..14], &*user("engine2")]
    );
    assert_ne!(waiting["reason"], "");
}

#[test]
fn a_job_that_waited_counts_from_when_it_reached_the_radio() {
    let (laptop, radio) = provisioned();
    let server = Server::start(&laptop, ["--device-listen", "127.0.0.1:0", "--plain-http"]);
    let account = json(&laptop, &format!("device credentials --imei {ENGINE2}"));
    laptop.write("account.json", account.to_string());
    let (own, other) = (user("engine2"), user("medic1"));
    let line = format!("provision --network --imei {ENGINE2} --user {other}");
    let mut command = laptop.command(line.split(' '));
    let mut queued = Running(command.stderr(std::process::Stdio::null()).spawn().unwrap());
    eventually("a waiting radio", || {
        (status(&laptop)["state"] == "waiting").then_some(())
    });
    let port = &radio.port;
    run(&laptop, &format!("verify --user {own} --port {port}")).done();
    drop(radio);

    let url = format!("{}/dm", server.device_url.as_ref().unwrap());
    let switches = ["--call", &url, "--account", "account.json"];
    let _radio = Radio::calling(&laptop, ENGINE2, &switches);
    assert!(eventually("the job's end", || queued.0.try_wait().unwrap()).success());

    assert_eq!(
        status(&laptop)["reason"],
        format!("it holds the configuration of {other}")
    );
}

#[test]
fn setting_the_clock_back_hides_no_job() {
    let (laptop, radio) = provisioned();
    let store = rusqlite::Connection::open(laptop.path("data/mcprov.db")).unwrap();
    let ahead = "UPDATE jobs SET started_at = '2099-01-01T00:00:00.000Z'";
    assert_eq!(store.execute(ahead, []).unwrap(), 1);
    run(&laptop, &format!("wipe --yes --port {}", radio.port)).done();
    assert_eq!(status(&laptop)["state"], "wiped");
}

#[test]
fn a_changed_key_is_named_and_not_shown() {
    let (laptop, _radio) = provisioned();
    laptop.edit(
        "example/masters/initial-default.xml",
        "example-key-replace-me",
        "new-secret",
    );
    run(&laptop, "import example").done();
    let stale = status(&laptop);
    assert_eq!(stale["changes"][0]["settings"][0]["planned"], "********");
    assert!(!stale.to_string().contains("new-secret") && !stale.to_string().contains("replace-me"));
}

#[test]
fn a_radio_is_up_to_date_only_while_it_holds_its_own_user_s_plan() {
    let (laptop, radio) = provisioned();
    let on_radio = |command: &str| run(&laptop, &format!("{command} --port {}", radio.port));
    let state = || status(&laptop)["state"].take();

    on_radio(&format!("verify --user {}", user("medic1"))).exits(3);
    assert_eq!(state(), "up-to-date");
    let leaf = radio
        .values()
        .into_keys()
        .find(|uri| uri.ends_with("MaxCallN10"))
        .unwrap();
    radio.tamper(&leaf, "4");
    on_radio(&format!("verify --user {}", user("engine2"))).exits(3);
    assert_eq!(
        status(&laptop)["reason"],
        "job 3 found 1 value unlike the plan"
    );
    provision(&laptop, "engine2", &radio).done();
    assert_eq!(state(), "up-to-date");

    run(
        &laptop,
        &format!("assign --imei {ENGINE2} --user {}", user("medic1")),
    )
    .done();
    assert_eq!(
        status(&laptop)["reason"],
        format!("it holds the configuration of {}", user("engine2"))
    );
    run(&laptop, &format!("unassign {ENGINE2}")).done();
    assert_eq!(state(), "up-to-date");

    on_radio("wipe --yes").done();
    assert_eq!(
        (state(), status(&laptop)["verified"].take()),
        (json!("wiped"), Value::Null)
    );
    on_radio("restore --yes").done();
    assert_eq!(state(), "out-of-date");
}

#[test]
fn a_radio_whose_plan_is_gone_is_out_of_date_and_says_why() {
    let (laptop, _radio) = provisioned();
    laptop.write("rival.xml", laptop.read(HANDHELDS));
    let affected = json(&laptop, "import --dry-run rival.xml")["affected"].take();
    let code = &affected["radios"][0]["problem"]["code"];
    assert!(code.is_string(), "{affected}");
    run(&laptop, "import rival.xml").done();
    let tied = status(&laptop);
    assert_eq!(
        (&tied["state"], &tied["problem"]["code"]),
        (&json!("out-of-date"), code)
    );
}

#[test]
fn a_fetch_by_xcap_is_never_taken_for_a_read_back() {
    let laptop = Laptop::with_example();
    let server = Server::start(&laptop, []);
    let token = json(&laptop, &format!("token create --user {}", user("engine2")))["token"].take();
    let url = format!(
        "{}/xcap/org.3gpp.mcptt.ue-config/users/{}/urn:gsma:imei:35209900-180002-0",
        server.url,
        user("engine2")
    );
    let bearer = format!("Bearer {}", token.as_str().unwrap());
    assert_eq!(
        server
            .request("GET", &url)
            .header("Authorization", &bearer)
            .send("")
            .status,
        200
    );

    let fetched = status(&laptop);
    assert_eq!(
        (&fetched["state"], &fetched["verified"]),
        (&json!("fetched"), &Value::Null)
    );
    set_private_calls(&laptop, 3);
    run(&laptop, "import example").done();
    assert_eq!(status(&laptop)["state"], "out-of-date");
}
