//! `resolve`.

use serde_json::Value;

use super::{COMMAND_MASTER, ENGINE2, KEY, copy, each};
use crate::support::{Laptop, Ran};

fn resolve(laptop: &Laptop, user: &str, more: &[&str]) -> Ran {
    laptop.run([&["resolve", "--user", user], more].concat())
}

fn plan(laptop: &Laptop, user: &str, more: &[&str]) -> Value {
    let user = format!("{user}@fire.example.org");
    resolve(laptop, &user, &[more, &["--json"]].concat())
        .done()
        .json()
}

fn of_kind(plan: &Value, kind: &str) -> Value {
    let objects = plan["objects"].as_array().unwrap().iter();
    objects
        .filter(|object| object["kind"] == kind)
        .cloned()
        .collect()
}

#[test]
fn the_most_specific_master_wins_and_the_losers_are_named() {
    let laptop = Laptop::with_example();
    let uuid = "urn:uuid:7C1F4A52-93d0-4b6e-8a27-5e0d6c3b9f14";
    for (flag, radio, source, matched_by, losers) in [
        (
            "--imei",
            "352099001761507",
            "control-room",
            "instance-id",
            3,
        ),
        ("--instance-id", uuid, "control-room", "instance-id", 1),
        ("--imei", "352099110000177", "relays", "snr", 1),
        ("--imei", "35209900176000", "command", "snr-range", 2),
        (
            "--instance-id",
            "urn:gsma:imei:35209900-176199-0",
            "command",
            "snr-range",
            2,
        ),
        ("--imei", "35209900175999", "handhelds", "tac", 1),
        ("--imei", "35209900176200", "handhelds", "tac", 1),
        ("--imei", "490154203237518", "default", "default", 0),
    ] {
        let master = &of_kind(&plan(&laptop, "engine2", &[flag, radio]), "mcptt-ue-config")[0];
        assert_eq!(master["source"], format!("mcptt-{source}.xml"), "{radio}");
        assert_eq!(master["matched_by"], matched_by, "{radio}");
        assert_eq!(
            master["lost"].as_array().map_or(0, Vec::len),
            losers,
            "{radio}"
        );
    }
}

#[test]
fn nodes_have_a_path_format_and_value_and_hold_no_addressing() {
    let laptop = Laptop::with_example();
    let plan = plan(&laptop, "commander", &["--imei", "352099001761481"]);
    let nodes = &of_kind(&plan, "mcptt-ue-config")[0]["nodes"];
    let at = each(nodes, "path")
        .iter()
        .position(|path| *path == "Common/PrivateCall/MaxCallN10");
    let node = &nodes[at.unwrap()];
    assert_eq!([&node["format"], &node["value"]], ["int", "2"]);
    assert!(!nodes.to_string().contains("176000"));
    let mut kinds = each(&plan["objects"], "kind");
    kinds.dedup();
    assert_eq!(kinds.len(), 11);
}

#[test]
fn a_plan_has_the_users_profiles_the_default_one_and_their_groups() {
    let laptop = Laptop::with_example();
    let commander = plan(&laptop, "commander", &[]);
    let profiles = of_kind(&commander, "mcptt-user-profile");
    let sources = [
        "commander-mcptt.xml",
        "commander-mcptt-training.xml",
        "default-mcptt.xml",
    ];
    assert_eq!(each(&profiles, "source"), sources);
    assert_eq!(
        [&profiles[0]["preselected"], &profiles[1]["preselected"]],
        [true, false]
    );

    let engine = plan(&laptop, "engine2", &[]);
    let groups = [
        "all-call.xml",
        "fireground-1.xml",
        "fireground-2.xml",
        "training.xml",
    ];
    assert_eq!(each(&of_kind(&engine, "group"), "source"), groups);
    assert!(!each(&engine["objects"], "kind").contains(&"mcvideo-ue-config"));
}

#[test]
fn any_of_a_persons_ids_gives_the_same_plan() {
    let laptop = Laptop::with_example();
    let expected = &plan(&laptop, "commander", &[])["objects"];
    for id in [
        "SIP:commander@Fire.Example.ORG",
        "commander.video@fire.example.org",
    ] {
        assert_eq!(
            &resolve(&laptop, id, &["--json"]).done().json()["objects"],
            expected
        );
    }
    resolve(&laptop, "Commander@fire.example.org", &[])
        .exits(1)
        .says("mean sip:commander@");
}

#[test]
fn a_person_may_have_an_xui_per_service_but_a_radio_has_one_person() {
    let laptop = Laptop::with_example();
    let video = laptop
        .read("example/users/ladder1-mcvideo.xml")
        .replace("ladder1@", "camera@");
    laptop.write("camera.xml", video);
    laptop.run(["import", "camera.xml"]).done();

    let both = plan(&laptop, "engine2", &["--user", "camera@fire.example.org"]);
    assert_eq!(
        each(&of_kind(&both, "mcvideo-user-profile"), "source"),
        ["camera.xml"]
    );
    let two = ["--user", "engine1@fire.example.org"];
    resolve(&laptop, "engine2@fire.example.org", &two)
        .exits(1)
        .says("one person");
}

#[test]
fn a_tie_is_a_warning_at_import_and_an_error_at_resolve() {
    let laptop = Laptop::with_example();
    copy(
        &laptop,
        COMMAND_MASTER,
        "rival.xml",
        &[("176000", "176100"), ("176199", "176299")],
    );
    let findings = laptop.json(["import", "rival.xml"])["findings"].clone();
    assert_eq!(
        [each(&findings, "code"), each(&findings, "severity")],
        [["master-tie"], ["warning"]]
    );

    let engine = |imei| resolve(&laptop, "engine2@fire.example.org", &["--imei", imei]);
    engine("35209900176100")
        .exits(1)
        .says("mcptt-command.xml")
        .says("rival.xml");
    engine("35209900176099").done();
}

#[test]
fn what_is_missing_is_an_error_or_a_warning() {
    let laptop = Laptop::with_example();
    laptop.edit(ENGINE2, "<Status>true", "<Status>false");
    laptop.edit(ENGINE2, "sip:training@", "sip:nowhere@");
    laptop.run(["import", ENGINE2]).done();
    laptop.run(["delete", "mcptt-service"]).done();
    let warnings = plan(&laptop, "engine2", &[])["warnings"].to_string();
    for expected in ["disabled", "no MCPTT service configuration", "sip:nowhere@"] {
        assert!(warnings.contains(expected), "{warnings}");
    }

    laptop.run(["delete", "mcptt-default"]).done();
    let unmatched = resolve(
        &laptop,
        "engine2@fire.example.org",
        &["--imei", "490154203237518"],
    );
    unmatched
        .exits(1)
        .says("no MCPTT UE configuration")
        .says("Import one");
}

#[test]
fn with_several_domains_the_users_host_decides() {
    let laptop = Laptop::with_example();
    laptop.run(["org", "add", "police.example.org"]).done();
    assert_eq!(plan(&laptop, "engine2", &[])["domain"], "fire.example.org");
    let engine = |domain| resolve(&laptop, "engine2@fire.example.org", &["--domain", domain]);
    engine("police.example.org")
        .exits(1)
        .says("no initial configuration of police");
    engine("unknown.example")
        .exits(1)
        .says("not a known domain");

    copy(
        &laptop,
        ENGINE2,
        "tel.xml",
        &[("sip:engine2@fire.example.org", "tel:+15550100"); 2],
    );
    laptop.run(["import", "tel.xml"]).done();
    resolve(&laptop, "tel:+1-555-0100", &[])
        .exits(1)
        .says("--domain");
    resolve(
        &laptop,
        "tel:+1-555-0100",
        &["--domain", "fire.example.org"],
    )
    .done();
}

#[test]
fn every_format_masks_the_key_unless_asked() {
    let laptop = Laptop::with_example();
    for format in ["--json", "--verbose", "--format=tnds", "--format=xml"] {
        let shown = |more: &[&str]| {
            resolve(&laptop, "engine2@fire.example.org", more)
                .done()
                .stdout
        };
        let masked = shown(&[format]);
        assert!(
            masked.contains("********") && !masked.contains(KEY),
            "{format}"
        );
        assert!(shown(&[format, "--show-secrets"]).contains(KEY), "{format}");
        if format.starts_with("--format") {
            roxmltree::Document::parse(&masked).unwrap();
        }
    }
}

#[test]
fn verbose_lists_a_value_that_reaches_no_mo() {
    let laptop = Laptop::with_example();
    let extension = "<v:Colour xmlns:v='urn:example:v'>crimson</v:Colour></OffNetwork>";
    laptop.edit(ENGINE2, "</OffNetwork>", extension);
    laptop.run(["import", ENGINE2]).done();
    resolve(&laptop, "engine2@fire.example.org", &["--verbose"])
        .done()
        .says("Colour = crimson");
}

#[test]
fn a_wrong_check_digit_is_refused_and_a_spare_digit_warned_of() {
    let laptop = Laptop::with_example();
    let engine = |imei| {
        resolve(
            &laptop,
            "engine2@fire.example.org",
            &["--imei", imei, "--json"],
        )
    };
    engine("352099001761482").exits(1).says("check digit");
    let warnings = engine("352099001761480").done().json()["warnings"].to_string();
    assert!(warnings.contains("spare digit"), "{warnings}");
}

#[test]
fn a_default_profile_that_is_pre_selected_is_warned_of() {
    let laptop = Laptop::with_example();
    let marked = "</ProfileName><Pre-selected-indication/>";
    laptop.edit("example/users/default-mcptt.xml", "</ProfileName>", marked);
    laptop.run(["import", "example"]).done();
    let warnings = plan(&laptop, "commander", &[])["warnings"].to_string();
    assert!(
        warnings.contains("default-mcptt.xml is pre-selected"),
        "{warnings}"
    );
}

#[test]
fn a_radio_gets_the_master_of_the_instance_id_that_its_roster_row_gives() {
    let laptop = Laptop::with_example();
    let (imei, uuid) = (
        "35209900175999",
        "urn:uuid:7c1f4a52-93d0-4b6e-8a27-5e0d6c3b9f14",
    );
    let user = "engine2@fire.example.org";
    let roster = format!("IMEI,Instance ID,User\n{imei},{uuid},{user}\n");
    laptop.write("roster.csv", roster);
    laptop.run(["assign", "roster.csv"]).done();

    let master = &of_kind(
        &plan(&laptop, "engine2", &["--imei", imei]),
        "mcptt-ue-config",
    )[0];
    assert_eq!(master["source"], "mcptt-control-room.xml");
    resolve(&laptop, user, &["--imei", imei, "--format", "xml"])
        .done()
        .says("source=\"mcptt-control-room.xml\"");
}
