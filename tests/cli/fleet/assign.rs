use serde_json::json;

use super::{ENGINE1, ENGINE2, each, error_code, json, refusal, run, user};
use crate::support::Laptop;

#[test]
fn a_roster_is_previewed_stored_and_changed() {
    let laptop = Laptop::with_example();
    let preview = json(&laptop, "assign --dry-run example/roster.csv");
    assert_eq!(preview["assignments"][0]["imei"], "35209900176148");
    assert_eq!(preview["assignments"][0]["user"], user("commander"));
    assert_eq!(json(&laptop, "status")["total"], 0);

    run(&laptop, "assign example/roster.csv")
        .done()
        .says("6 new");
    let (two, medic) = (user("engine2"), user("medic1"));
    laptop.write(
        "next.csv",
        format!("IMEI,User\n{ENGINE1},{medic}\n{ENGINE2},{two}\n"),
    );
    let next = json(&laptop, "assign next.csv");
    assert_eq!(each(&next["assignments"], "change"), ["changed", "same"]);
    assert_eq!(next["assignments"][0]["previous_user"], user("engine1"));

    run(&laptop, &format!("unassign {ENGINE2}")).done();
    assert_eq!(
        error_code(&laptop, &format!("unassign {ENGINE2}")),
        "radio-unassigned"
    );
    assert_eq!(json(&laptop, "status")["counts"]["never-provisioned"], 5);
    let trail = json(
        &laptop,
        &format!("audit --action assignment --search {ENGINE1}"),
    );
    let details = [
        format!("to {medic}, was {}", user("engine1")),
        format!("to {}", user("engine1")),
    ];
    assert_eq!(each(&trail["entries"], "detail"), details);
    assert_eq!(json(&laptop, "audit --actor nobody")["entries"], json!([]));
    assert_eq!(
        json(&laptop, "audit --until 2020-01-01")["entries"],
        json!([])
    );
    assert_eq!(json(&laptop, "audit --since 1h --limit 1")["more"], true);
}

#[test]
fn all_bad_rows_are_reported_and_nothing_is_stored() {
    let laptop = Laptop::with_example();
    let (one, two) = (user("engine1"), user("engine2"));
    let rows = format!(
        "IMEI,User,MCPTT ID\n{ENGINE1},{one},\n3.5E+14,{one},\n{ENGINE1},{two},\n{ENGINE2},{one},{two}\n"
    );
    laptop.write("bad.csv", rows);
    let expected = ["3 imei-rounded", "4 radio-given-twice", "5 user-ambiguous"];
    assert_eq!(refusal(&laptop, "assign bad.csv"), expected);
    run(&laptop, "assign bad.csv")
        .exits(1)
        .says("bad.csv:3")
        .says("Format the column as Text");
    assert_eq!(json(&laptop, "status")["total"], 0);
}

#[test]
fn a_user_with_no_profile_is_a_warning_unless_strict() {
    let laptop = Laptop::with_example();
    laptop.write(
        "slip.csv",
        format!("IMEI,User\n{ENGINE1},comander@fire.example.org\n"),
    );
    assert_eq!(
        refusal(&laptop, "assign --strict slip.csv"),
        ["2 user-unknown"]
    );
    run(&laptop, "assign slip.csv")
        .done()
        .says("Did you mean sip:commander@");
    assert_eq!(
        json(&laptop, "status")["radios"][0]["problem"]["code"],
        "user-unknown"
    );
}

#[test]
fn a_radio_is_one_radio_under_either_of_its_names() {
    let laptop = Laptop::with_example();
    let (urn, one) = (
        "urn:uuid:7c1f4a52-93d0-4b6e-8a27-5e0d6c3b9f14",
        user("engine1"),
    );
    run(&laptop, &format!("assign --instance-id {urn} --user {one}")).done();
    run(
        &laptop,
        &format!("assign --instance-id {urn} --imei {ENGINE1} --user {one}"),
    )
    .done();
    run(
        &laptop,
        &format!("assign --imei {ENGINE1} --user {}", user("engine2")),
    )
    .done();
    let radios = json(&laptop, "status")["radios"].take();
    assert_eq!(each(&radios, "instance_id"), [urn]);
    assert_eq!(
        json(&laptop, &format!("status {urn}"))["user"],
        user("engine2")
    );
    let other = format!("assign --instance-id {urn} --imei {ENGINE2} --user {one}");
    assert_eq!(error_code(&laptop, &other), "device-mismatch");
}

#[test]
fn a_radio_that_told_both_its_names_has_one_user() {
    let laptop = Laptop::with_example();
    let (urn, one, two) = ("urn:uuid:7c1f4a52", user("engine1"), user("engine2"));
    let store = rusqlite::Connection::open(laptop.path("data/mcprov.db")).unwrap();
    let seen =
        "INSERT INTO devices (device, instance_id, first_seen, last_seen) VALUES (?, ?, '', '')";
    store.execute(seen, [&ENGINE1[..14], urn]).unwrap();
    laptop.write(
        "twice.csv",
        format!("IMEI,Instance ID,User\n{ENGINE1},,{one}\n,{urn},{two}\n"),
    );
    let refused = || refusal(&laptop, "assign twice.csv");
    assert_eq!(refused(), ["3 radio-given-twice"]);

    let names = [format!("--imei {ENGINE1}"), format!("--instance-id {urn}")];
    for (first, second) in [(&names[0], &names[1]), (&names[1], &names[0])] {
        run(&laptop, &format!("assign {first} --user {one}")).done();
        let again = json(&laptop, &format!("assign {second} --user {two}"));
        assert_eq!(again["assignments"][0]["previous_user"], one);
        assert_eq!(each(&json(&laptop, "status")["radios"], "user"), [&*two]);
        assert_eq!(refused(), ["3 radio-given-twice"]);
        run(&laptop, &format!("unassign {ENGINE1}")).done();
        assert_eq!(json(&laptop, "status")["counts"]["unassigned"], 1);
    }
}

#[test]
fn the_fleet_is_searched_and_paged() {
    let laptop = Laptop::with_example();
    run(&laptop, "assign example/roster.csv").done();
    let page = json(&laptop, "status --search ENGINE --offset 1 --limit 5");
    assert_eq!(
        (each(&page["radios"], "imei"), &page["total"]),
        (vec![&ENGINE2[..14]], &json!(2))
    );
    assert_eq!(
        json(&laptop, "status --search 35-209900-180001-6")["total"],
        1
    );
    let failed = json(&laptop, "status --state failed");
    assert_eq!(
        (&failed["total"], &failed["counts"]["never-provisioned"]),
        (&json!(0), &json!(6))
    );
}

#[test]
fn a_report_reads_back_as_a_roster() {
    let laptop = Laptop::with_example();
    run(&laptop, "assign example/roster.csv").done();
    run(
        &laptop,
        &format!("assign --imei 012345678901237 --user {}", user("engine2")),
    )
    .done();
    for file in ["report.csv", "report.xlsx"] {
        run(&laptop, &format!("report -o {file}"))
            .done()
            .says("7 radios");
        let again = json(&laptop, &format!("assign --strict {file}"));
        assert_eq!(each(&again["assignments"], "change"), ["same"; 7]);
    }
}
