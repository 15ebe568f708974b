//! `upgrade`, on documents written to TS 24.384 V13.0.1 and to the MCData drafts.

use serde_json::{Value, json};

use crate::support::Laptop;

const INITIAL: &str = include_str!("initial.xml");
const UE: &str = include_str!("ue.xml");
const PROFILE: &str = include_str!("profile.xml");
const SERVICE: &str = include_str!("service.xml");
const MCDATA: &str = include_str!("mcdata.xml");
const EARLIER: [&str; 5] = [INITIAL, UE, PROFILE, SERVICE, MCDATA];

struct Upgraded {
    text: String,
    report: Value,
}

fn upgrade(old: &str) -> Upgraded {
    let laptop = Laptop::new();
    laptop.write("old.xml", old);
    let report = laptop.json(["upgrade", "old.xml", "--output", "new.xml"]);
    assert_eq!(laptop.read("old.xml"), old);
    let text = laptop.read("new.xml");
    Upgraded { text, report }
}

impl Upgraded {
    /// The texts of the elements whose path ends so, in document order.
    fn at(&self, ending: &str) -> Vec<String> {
        let xml = roxmltree::Document::parse(&self.text).unwrap();
        let ends_so = |node: &roxmltree::Node<'_, '_>| {
            let mut names = node.ancestors().map(|a| a.tag_name().name());
            ending.rsplit('/').all(|name| names.next() == Some(name))
        };
        let found = xml.descendants().filter(ends_so);
        found
            .map(|n| n.text().unwrap_or("").trim().into())
            .collect()
    }

    #[track_caller]
    fn holds(&self, values: &[(&str, &str)]) {
        for (ending, value) in values {
            assert_eq!(self.at(ending).join(" "), *value, "{ending}\n{}", self.text);
        }
    }

    /// Expects each of `words` in one list of the report.
    #[track_caller]
    fn lists(&self, list: &str, words: &[&str]) {
        let said = self.report[list].to_string();
        for word in words {
            assert!(said.contains(word), "no {word} in {list}: {said}");
        }
    }
}

#[test]
fn check_and_import_point_to_upgrade() {
    let laptop = Laptop::with_example();
    for old in EARLIER {
        laptop.write("old.xml", old);
        for command in ["check", "import"] {
            let refused = laptop.run([command, "old.xml"]).exits(1);
            refused.says("mcprov upgrade");
        }
    }
}

#[test]
fn an_initial_configuration_gets_elements_for_its_attributes() {
    let new = upgrade(INITIAL);
    new.holds(&[
        ("on-network/Timers/T132", "5"),
        ("off-network/Timers/TFP5", "600"),
        ("CFG12", "6"),
        ("gms", "https://gms.example.org/?a=1&b=2"),
    ]);
    for absent in ["T202", "common", "idms-auth-endpoint", "TFG13", "GMS-URI"] {
        assert_eq!(new.at(absent), [""; 0]);
    }
    new.lists("changes", &["T202", "common", "CFP12"]);
    new.lists("decisions", &["idms-token-endpoint", "units"]);
    new.lists("findings", &["TFG13", "TFB3", "GMS-URI", "http-proxy"]);
    assert_eq!(new.report["complete"], false);
}

#[test]
fn a_master_for_unreadable_radios_does_not_become_the_default() {
    let new = upgrade(INITIAL);
    assert_eq!(new.at("mcptt-UE-id"), [""]);
    assert!(new.text.contains("the red handhelds"));
    new.lists("decisions", &["matches none"]);
}

#[test]
fn priorities_keep_their_order_and_relaying_is_left_to_a_person() {
    let new = upgrade(UE);
    new.holds(&[
        ("MCPTT-Group-Priority/group-priority-hierarchy", "7 0"),
        (
            "on-network/Relayed-MCPTT-Group/Relay-Service-Code",
            "00A101",
        ),
    ]);
    assert_eq!(new.at("Relay-Service"), [""; 0]);
    assert_eq!(new.report["findings"].as_array().unwrap().len(), 1);
    new.lists("findings", &["Relay-Service"]);
    let extension = r#"<v:power xmlns:v="urn:example:vendor" unit="a&gt;b">high <v:boost/> always"#;
    assert!(new.text.contains(extension), "{}", new.text);

    let new = upgrade(&UE.replace("hierarchy=\"1\"", "hierarchy=\"0\""));
    new.holds(&[("group-priority-hierarchy", "7")]);
    new.lists("decisions", &["from 0 to 7"]);
}

#[test]
fn a_profile_is_rearranged() {
    let new = upgrade(PROFILE);
    let [all, command, control, commander] = ["all-call", "command", "dispatch", "commander"]
        .map(|n| format!("sip:{n}@fire.example.org"));
    new.holds(&[
        ("mcptt-user-profile/ProfileName", "Löschzug"),
        ("MCPTT-group-call/MaxSimultaneousCallsN6", "2"),
        ("OnNetwork/MaxSimultaneousTransmissionsN7", "3"),
        ("OnNetwork/MaxAffiliationsN2", "5"),
        ("OffNetwork/User-Info-ID", "00F1E0000042"),
        ("PrivateCallList/PrivateCallURI/uri-entry", &control),
        ("EmergencyCall/MCPTTGroupInitiation/entry/uri-entry", &all),
        (
            "ImminentPerilCall/MCPTTGroupInitiation/entry/uri-entry",
            &command,
        ),
        ("MCPTTPrivateRecipient/entry/uri-entry", &commander),
        ("EmergencyAlert/entry/uri-entry", &all),
        ("PrivateEmergencyAlert/entry/uri-entry", &control),
        (
            "MCPTTGroupInfo/entry/uri-entry",
            &format!("{all} {command}"),
        ),
        ("allow-cancel-group-emergency", "true"),
    ]);
    assert_eq!(new.at("OnNetwork").len(), 1);
    assert!(!new.text.contains("entry-info="));
    new.lists(
        "findings",
        &["Status", "ProSeUserID-entry", "MissionCritical"],
    );
}

#[test]
fn a_contact_in_both_lists_stands_once_only_if_nothing_is_lost() {
    let again = |name: &str| {
        let id = "<uri-entry>sip:dispatch@fire.example.org</uri-entry>";
        let list = format!("<PrivateCall><entry index=\"7\">{id}{name}</entry></PrivateCall>");
        upgrade(&PROFILE.replace("<UserInfoID>", &format!("{list}<UserInfoID>")))
    };
    assert_eq!(again("").at("PrivateCallURI").len(), 1);
    let new = again("<display-name>Control</display-name>");
    new.holds(&[("PrivateCallURI/display-name", "Control")]);
    new.lists("findings", &["item-repeated"]);
}

#[test]
fn a_joined_section_keeps_its_extension_attributes_or_asks() {
    let section =
        |value: &str| format!("<Common index=\"2\" xmlns:v=\"urn:v\" v:zone=\"{value}\"/>");
    let more = format!("</Common>{}{}", section("north"), section("south"));
    let new = upgrade(&PROFILE.replacen("</Common>", &more, 1));
    assert!(new.text.contains("v:zone=\"north\""), "{}", new.text);
    new.lists("decisions", &["differ in v:zone"]);
}

#[test]
fn a_completed_profile_imports_with_its_permissions() {
    let laptop = Laptop::with_example();
    laptop.write("new.xml", upgrade(PROFILE).text);
    let prose = "<ProSeUserID-entry><User-Info-ID>00F1E0000001</User-Info-ID></ProSeUserID-entry>";
    let end = "</MCPTTPrivateRecipient>";
    laptop.edit("new.xml", end, &format!("{prose}{end}"));
    laptop.run(["import", "new.xml"]).done();
    let user = "tanker@fire.example.org";
    let plan = laptop.json(["resolve", "--user", user, "--imei", "352099001761481"]);
    let objects = plan["objects"].as_array().unwrap().iter();
    let mut nodes = objects.flat_map(|object| object["nodes"].as_array().unwrap());
    let cancels = |path: &Value| path.as_str().unwrap().ends_with("/CancelMCPTTGroup");
    assert!(nodes.any(|node| cancels(&node["path"]) && node["value"] == "true"));
}

#[test]
fn where_the_old_form_has_several_answers_none_is_chosen() {
    let second = "<entry index=\"9\"><uri-entry>tel:+15550100</uri-entry></entry></Recipient>";
    let old = PROFILE.replace("</Recipient>", second);
    let new = upgrade(&old.replacen(">5<", ">6<", 1));
    for absent in ["MCPTTPrivateRecipient/entry", "MaxAffiliationsN2"] {
        assert_eq!(new.at(absent), [""; 0]);
    }
    assert_eq!(new.text.matches("tel:+15550100").count(), 2);
    new.lists(
        "decisions",
        &["one recipient", "limits differ", "if it is a group"],
    );
}

#[test]
fn a_service_configuration_keeps_its_alias_as_a_comment() {
    let new = upgrade(SERVICE);
    new.holds(&[("num-levels-priority-hierarchy", "4")]);
    assert_eq!(new.at("min-length-alias"), [""; 0]);
    assert!(new.text.contains("<alias>ABC</alias>"));
    assert_eq!(new.report["findings"], json!([]));
}

#[test]
fn a_note_has_the_old_files_line_with_any_line_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        let new = upgrade(&SERVICE.replace('\n', ending));
        assert_eq!(new.report["decisions"][0]["line"], 4, "{ending:?}");
    }
}

#[test]
fn the_draft_mcdata_profile_becomes_valid() {
    let new = upgrade(MCDATA);
    let crews = "sip:engine1@fire.example.org sip:medic1@fire.example.org";
    new.holds(&[
        ("FD-Cancel-List-Entry/MCData-ID/uri-entry", crews),
        ("GMS-App-Serv-Id/uri-entry", "https://gms.example.org"),
        ("IdMS-Token-Endpoint/uri-entry", "https://idms.example.org"),
        ("MaxTime1To1", "PT1M"),
    ]);
    assert_eq!(new.at("Common/One-to-One-Communication").len(), 1);
    new.lists("decisions", &["token endpoint"]);
    assert_eq!(new.report["findings"], json!([]));
}

#[test]
fn the_draft_mcdata_ue_configuration_is_read_as_it_is() {
    let laptop = Laptop::with_example();
    let file = "example/masters/mcdata-default.xml";
    let today = laptop.read(file);
    let draft = today
        .replace("urn:3gpp:mcdata:", "urn:3gpp:ns:")
        .replace("Reception-Nc4", "Receptions-Nc4");
    let (user, imei) = ("medic1@fire.example.org", "352099001761481");
    let resolve = [
        "resolve", "--user", user, "--imei", imei, "--format", "tnds",
    ];
    let before = laptop.run(resolve).done().stdout;
    laptop.write(file, &draft);
    laptop.run(["import", file]).done();
    assert_eq!(laptop.run(resolve).done().stdout, before);

    let new = upgrade(&draft);
    assert_eq!(new.report["complete"], true);
    assert!(new.text.ends_with(&today[today.find("<name").unwrap()..]));
}

#[test]
fn ids_wrapped_in_an_entry_as_the_prose_has_them_are_unwrapped() {
    let laptop = Laptop::with_example();
    let today = laptop.read("example/users/medic1-mcdata.xml");
    let wrapped = today
        .replace(
            "<MCDataUserID index=\"1\">",
            "<MCDataUserID><entry index=\"1\">",
        )
        .replace("</MCDataUserID>", "</entry></MCDataUserID>");
    laptop.write("old.xml", &wrapped);
    let refused = laptop.run(["check", "old.xml"]).exits(1);
    refused.says("mcprov upgrade");
    let new = upgrade(&wrapped);
    new.holds(&[("MCDataUserID/uri-entry", "sip:medic1@fire.example.org")]);
    assert_eq!(new.report["complete"], true);
}

#[test]
fn no_comment_is_lost_and_a_second_upgrade_changes_nothing() {
    for old in EARLIER {
        let mut commented = String::new();
        for (number, piece) in old.split_inclusive(">\n").enumerate() {
            commented += &format!("{piece}<!-- note {number} -->");
        }
        let new = upgrade(&commented);
        for number in 0..old.matches(">\n").count() {
            let note = format!(" note {number} ");
            assert_eq!(new.text.matches(&note).count(), 1, "{note}\n{}", new.text);
        }
        let again = upgrade(&new.text);
        assert_eq!(again.text, new.text);
        assert_eq!(again.report["changes"], json!([]));
    }
}

#[test]
fn an_unknown_namespace_is_put_to_a_person() {
    let today = upgrade(MCDATA).text;
    let new = upgrade(&today.replace("user-profile:1.0", "user-profile:2.0"));
    assert!(new.text.contains("user-profile:1.0"));
    new.lists("decisions", &["user-profile:2.0"]);
}

#[test]
fn nothing_is_overwritten_unasked() {
    let laptop = Laptop::new();
    laptop.write("old.xml", SERVICE);
    let printed = laptop.run(["upgrade", "old.xml"]).done().says("<alias>");
    let onto_itself = laptop.run(["upgrade", "old.xml", "--output", "old.xml"]);
    onto_itself.exits(1).says("--in-place");
    assert_eq!(laptop.read("old.xml"), SERVICE);

    laptop.run(["upgrade", "old.xml", "--in-place"]).done();
    assert_eq!(laptop.read("old.xml"), printed.stdout);
    assert_eq!(laptop.read("old.xml.bak"), SERVICE);
}

#[test]
fn a_key_is_not_printed_unasked() {
    let laptop = Laptop::new();
    laptop.run(["init"]).done();
    let file = "example/masters/initial-default.xml";
    for arguments in [&["upgrade", file][..], &["upgrade", file, "--json"]] {
        let refused = laptop.run(arguments).exits(2).says("--show-secrets");
        assert!(!refused.stdout.contains("example-key"));
    }
    let shown = laptop.run(["upgrade", file, "--show-secrets"]).done();
    assert_eq!(shown.stdout, laptop.read(file));
}

#[test]
fn an_old_file_in_utf_16_comes_out_as_utf_8() {
    let laptop = Laptop::new();
    let text = format!("\u{feff}{}", PROFILE.replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    laptop.write("old.xml", bytes);
    let new = laptop.run(["upgrade", "old.xml"]).done();
    assert_eq!(new.stdout, upgrade(PROFILE).text);
}

#[test]
fn what_is_no_document_is_refused() {
    let laptop = Laptop::new();
    for text in ["", "<user-profile>", "<shopping-list/>"] {
        laptop.write("old.xml", text);
        laptop.run(["upgrade", "old.xml", "-o", "new.xml"]).exits(1);
        assert!(!laptop.path("new.xml").exists());
    }
}
