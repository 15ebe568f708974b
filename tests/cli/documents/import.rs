//! `import`, `export`, `delete` and `org`, and the rules across documents.

use serde_json::{Value, json};

use super::{COMMAND_MASTER, ENGINE2, KEY, copy, each};
use crate::support::Laptop;

/// Imports, expects a refusal that changes nothing, and gives the findings.
#[track_caller]
fn refused(laptop: &Laptop, args: &[&str]) -> Value {
    let before = laptop.json(["list"]);
    let outcome = laptop.run([args, &["--json"]].concat()).exits(1).json();
    assert_eq!(laptop.json(["list"]), before);
    outcome["findings"].clone()
}

#[test]
fn one_bad_file_stores_nothing_and_every_fault_is_listed() {
    let laptop = Laptop::with_example_files();
    laptop.edit(COMMAND_MASTER, "<TAC>35209900", "<TAC>3520990");
    laptop.edit(ENGINE2, "<Priority>100", "<Priority>256");

    let findings = refused(&laptop, &["import", "example"]);

    assert_eq!(each(&findings, "file"), [COMMAND_MASTER, ENGINE2]);
    assert_eq!(laptop.json(["org"])["domains"], json!([]));
}

#[test]
fn importing_again_makes_no_revision() {
    let laptop = Laptop::with_example();
    let again = laptop.json(["import", "example"]);
    let changes = each(&again["documents"], "change");
    assert!(changes.len() > 30 && changes.iter().all(|change| *change == "unchanged"));
}

#[test]
fn a_dry_run_stores_nothing() {
    let laptop = Laptop::with_example();
    laptop.edit(ENGINE2, "<Priority>100", "<Priority>101");
    let before = laptop.json(["list"]);
    laptop
        .run(["import", "--dry-run", "example"])
        .done()
        .says("1 changed");
    assert_eq!(laptop.json(["list"]), before);
}

#[test]
fn a_missing_path_and_an_empty_folder_are_findings() {
    let laptop = Laptop::new();
    laptop.write("empty/notes.txt", "");
    assert_eq!(
        each(&refused(&laptop, &["import", "nowhere"]), "code"),
        ["file-error"]
    );
    assert_eq!(
        each(&refused(&laptop, &["import", "empty"]), "code"),
        ["no-documents"]
    );
}

#[test]
fn another_domain_must_be_added_first() {
    let laptop = Laptop::with_example();
    copy(
        &laptop,
        COMMAND_MASTER,
        "other.xml",
        &[("domain=\"fire.", "domain=\"Police.")],
    );

    let findings = refused(&laptop, &["import", "other.xml"]);
    assert_eq!(each(&findings, "phrase"), ["unknown domain name"]);
    assert_eq!(findings[0]["line"], 4);

    laptop.run(["org", "add", "police.example.org"]).done();
    laptop.run(["import", "other.xml"]).done();
    laptop
        .run(["org", "remove", "police.example.org"])
        .exits(1)
        .says("other.xml");
    laptop.run(["delete", "other.xml"]).done();
    let left = laptop.json(["org", "remove", "police.example.org"]);
    assert_eq!(left["domains"], json!(["fire.example.org"]));
}

#[test]
fn the_default_user_profile_must_exist() {
    let laptop = Laptop::with_example();
    let initial = "example/masters/initial-default.xml";
    for (from, to, phrase) in [
        (
            "sip:default@",
            "sip:nobody@",
            "No MCS User Profile configuration document exists",
        ),
        (
            "index=\"1\"",
            "index=\"2\"",
            "The user profile index does not identify",
        ),
    ] {
        copy(&laptop, initial, "initial-default.xml", &[(from, to)]);
        let findings = refused(&laptop, &["import", "initial-default.xml"]);
        assert!(
            each(&findings, "phrase")[0].starts_with(phrase),
            "{findings}"
        );
        assert_eq!(findings[0]["line"], 8);
    }
}

#[test]
fn only_one_profile_of_a_user_and_service_is_pre_selected() {
    let laptop = Laptop::with_example();
    let [first, second] =
        ["", "-training"].map(|n| format!("example/users/commander-mcptt{n}.xml"));
    laptop.edit(
        &second,
        "</ProfileName>",
        "</ProfileName><Pre-selected-indication/>",
    );

    let findings = refused(&laptop, &["import", &second]);
    let phrase = "Pre-selected User Profile Indication already exists in:";
    assert!(
        each(&findings, "phrase")[0].starts_with(phrase),
        "{findings}"
    );

    laptop.edit(&first, "<Pre-selected-indication/>", "");
    laptop.run(["import", &second, &first]).done();
}

#[test]
fn two_profiles_cannot_share_an_index() {
    let laptop = Laptop::with_example();
    copy(
        &laptop,
        ENGINE2,
        "twin.xml",
        &[("<Priority>100", "<Priority>101")],
    );
    let findings = refused(&laptop, &["import", ENGINE2, "twin.xml"]);
    assert_eq!(each(&findings, "code"), ["document-twice"]);

    let alone = laptop.json(["import", "twin.xml"]);
    assert_eq!(each(&alone["findings"], "code"), ["document-replaced"]);
}

#[test]
fn a_document_that_another_needs_cannot_be_deleted() {
    let laptop = Laptop::with_example();
    for (needed, by) in [
        ("default-mcptt.xml", "initial-default.xml"),
        ("medical.xml", "medic1-mcptt.xml"),
    ] {
        let findings = refused(&laptop, &["delete", needed]);
        assert!(each(&findings, "message")[0].contains(by), "{findings}");
    }
    let together = [
        "delete",
        "incident-video",
        "commander-mcvideo",
        "ladder1-mcvideo",
    ];
    laptop.run(together).done().says("3 deleted");
}

#[test]
fn an_export_is_what_was_imported_and_imports_again() {
    let laptop = Laptop::with_example();
    let extension = "<!-- kept --><v:Colour xmlns:v='urn:example:v'>red</v:Colour></on-network>";
    laptop.edit(COMMAND_MASTER, "</on-network>", extension);
    copy(
        &laptop,
        ENGINE2,
        "2/engine2-mcptt.xml",
        &[("profile-index=\"1\"", "profile-index=\"2\"")],
    );
    laptop.run(["import", "example", "2"]).done();

    laptop.run(["export", "out"]).done();

    assert_eq!(
        laptop.read("out/mcptt-ue-config/mcptt-command.xml"),
        laptop.read(COMMAND_MASTER)
    );
    laptop
        .run(["export", "out"])
        .exits(1)
        .says("already holds files");
    let other = Laptop::new();
    other.run(["import".into(), laptop.path("out")]).done();
    let digests = |laptop: &Laptop| each(&laptop.json(["list"])["documents"], "digest").join(" ");
    assert_eq!(digests(&other), digests(&laptop));
}

#[test]
fn a_masked_copy_cannot_replace_the_key() {
    let laptop = Laptop::with_example();
    let shown = laptop.run(["show", "initial-default"]).done().stdout;
    assert!(!shown.contains(KEY));
    laptop.write("initial-default.xml", shown);
    let findings = refused(&laptop, &["import", "initial-default.xml"]);
    assert_eq!(each(&findings, "code"), ["secret-masked"]);
    laptop
        .run(["show", "initial-default", "--show-secrets"])
        .done()
        .says(KEY);
}

#[test]
fn a_search_knows_capitals_beyond_ascii() {
    let laptop = Laptop::with_example();
    laptop.edit(ENGINE2, ">Engine 2</Name>", ">Émile</Name>");
    laptop.run(["import", ENGINE2]).done();
    laptop
        .run(["users", "list", "émile"])
        .done()
        .says("engine2@");
}

#[test]
fn a_file_whose_identity_was_edited_tells_of_the_document_that_it_leaves_behind() {
    let laptop = Laptop::with_example();
    laptop.edit(ENGINE2, "profile-index=\"1\"", "profile-index=\"2\"");
    let findings = laptop.json(["import", "example"])["findings"].clone();
    assert_eq!(each(&findings, "code"), ["document-left-behind"]);
}
