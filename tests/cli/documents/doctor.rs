//! `doctor`.

use super::{COMMAND_MASTER, ENGINE2, copy, each};
use crate::support::Laptop;

/// Imports the example after `change`, and expects `doctor` to give these codes for these files.
#[track_caller]
fn finds(change: impl FnOnce(&Laptop), expected: &[(&str, &str)]) {
    let laptop = Laptop::with_example_files();
    change(&laptop);
    laptop.run(["import", "example"]).done();
    let report = laptop.run(["doctor", "--strict", "--json"]);
    let findings = report.exits(i32::from(!expected.is_empty())).json()["findings"].clone();
    let found: Vec<_> = each(&findings, "code")
        .into_iter()
        .zip(each(&findings, "file"))
        .collect();
    assert_eq!(found, expected);
}

/// Replaces the first `from` after `marker` in Engine 2's profile.
fn edit_after(laptop: &Laptop, marker: &str, from: &str, to: &str) {
    let text = laptop.read(ENGINE2);
    let (head, tail) = text.split_at(text.find(marker).unwrap());
    laptop.write(ENGINE2, format!("{head}{}", tail.replacen(from, to, 1)));
}

#[test]
fn the_example_is_healthy() {
    finds(|_| {}, &[]);
}

#[test]
fn masters_that_tie() {
    let twin = |laptop: &Laptop| copy(laptop, COMMAND_MASTER, "example/masters/twin.xml", &[]);
    finds(twin, &[("master-tie", "twin.xml")]);
}

#[test]
fn a_master_that_narrower_ones_cover_whole() {
    let halves = |laptop: &Laptop| {
        copy(
            laptop,
            COMMAND_MASTER,
            "example/masters/low.xml",
            &[("176199", "176099")],
        );
        copy(
            laptop,
            COMMAND_MASTER,
            "example/masters/high.xml",
            &[("176000", "176100")],
        );
    };
    finds(halves, &[("master-never-wins", "mcptt-command.xml")]);
}

#[test]
fn a_range_that_is_upside_down() {
    finds(
        |laptop| laptop.edit(COMMAND_MASTER, "176000", "176200"),
        &["master-never-wins", "snr-range-reversed"].map(|code| (code, "mcptt-command.xml")),
    );
}

#[test]
fn an_emergency_or_implicit_group_that_is_not_in_the_list() {
    for (marker, code) in [
        (
            "Where the emergency button calls",
            "emergency-group-unlisted",
        ),
        ("<ImplicitAffiliations", "implicit-group-unlisted"),
    ] {
        finds(
            |laptop| edit_after(laptop, marker, "all-call@", "medical@"),
            &[code, "not-a-member"].map(|code| (code, "engine2-mcptt.xml")),
        );
    }
}

#[test]
fn a_user_who_is_not_a_member() {
    finds(
        |laptop| {
            laptop.edit(
                "example/groups/training.xml",
                "sip:engine2@",
                "sip:engine9@",
            )
        },
        &[("not-a-member", "engine2-mcptt.xml")],
    );
}

#[test]
fn a_group_with_no_document() {
    finds(
        |laptop| laptop.edit(ENGINE2, "sip:training@", "sip:nowhere@"),
        &[("group-missing", "engine2-mcptt.xml")],
    );
}

#[test]
fn an_off_network_group_with_no_prose_parameters() {
    finds(
        |laptop| edit_after(laptop, "<OffNetwork", "fireground-1@", "all-call@"),
        &[("group-no-prose", "engine2-mcptt.xml")],
    );
}

#[test]
fn an_alias_below_the_minimum_and_not_one_at_it() {
    let alias = |new: &'static str| move |laptop: &Laptop| laptop.edit(ENGINE2, "ENG-2", new);
    finds(alias("É2"), &[("alias-too-short", "engine2-mcptt.xml")]);
    finds(alias("EN2"), &[]);
}

#[test]
fn two_users_with_one_service_id() {
    finds(
        |laptop| edit_after(laptop, "<MCPTTUserID", "engine2@", "engine1@"),
        &["engine1-mcptt.xml", "engine2-mcptt.xml"].map(|file| ("service-id-shared", file)),
    );
}
