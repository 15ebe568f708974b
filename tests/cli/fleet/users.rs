use serde_json::json;

use super::{each, json, refusal, run, user};
use crate::support::Laptop;

fn text(laptop: &Laptop, document: &str) -> String {
    run(laptop, &format!("show {document}")).done().stdout
}

/// The values in a user's plan at the paths that hold `part`, outside the default user's profile.
fn planned(laptop: &Laptop, name: &str, source: &str, part: &str) -> Vec<String> {
    let plan = json(laptop, &format!("resolve --user {}", user(name)));
    let mut objects = plan["objects"].as_array().unwrap().iter();
    let nodes = objects.find(|object| object["source"] == source).unwrap()["nodes"].as_array();
    let nodes = nodes
        .unwrap()
        .iter()
        .filter(|node| node["path"].as_str().unwrap().contains(part));
    nodes
        .map(|node| node["value"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn nothing_of_the_template_s_identity_is_left_in_the_copies() {
    let laptop = Laptop::with_example();
    let file = "example/users/commander-mcptt.xml";
    let condition = format!(
        "<cp:conditions><cp:identity><cp:one id=\"{}\"/></cp:identity></cp:conditions><cp:actions>",
        user("commander")
    );
    laptop.edit(file, "<cp:actions>", &condition);
    let extensions = format!(
        "</cp:ruleset><x:v xmlns:x=\"urn:x\"><x:box owner=\"{}\"/><x:tag>IC-1</x:tag><x:keep>7</x:keep></x:v>",
        user("commander")
    );
    laptop.edit(file, "</cp:ruleset>", &extensions);
    laptop.edit(
        file,
        "</UserAlias>",
        "<alias-entry index=\"2\">Gold</alias-entry></UserAlias>",
    );
    run(&laptop, "import example").done();
    let roster = format!(
        "User,MCVideo ID,Name,Alias\n{},{},Zoë <&>,DEP-1\n",
        user("zoe"),
        user("zoe.cam")
    );
    laptop.write("new.csv", roster);

    let like = format!("users create --like {} new.csv", user("commander.video"));
    let created = json(&laptop, &like);

    let names = each(&created["profiles"], "source");
    assert_eq!(
        names,
        [
            "zoe-mcptt-1.xml",
            "zoe-mcptt-2.xml",
            "zoe-mcvideo.xml",
            "zoe-mcdata.xml"
        ]
    );
    for name in names {
        let copy = text(&laptop, name).to_lowercase();
        for mark in [
            "commander@",
            "commander.",
            "incident command<",
            "ic-1",
            "gold",
            "00f1e0000001",
        ] {
            assert!(!copy.contains(mark), "{name} holds {mark}");
        }
    }
    let copy = text(&laptop, "zoe-mcptt-1.xml");
    assert!(
        copy.contains("<x:keep>7<") && copy.contains("<!-- Where the emergency button calls. -->")
    );
    let value = |source, part| planned(&laptop, "zoe", source, part);
    assert_eq!(value("zoe-mcvideo.xml", "MCVideoUserID"), [user("zoe.cam")]);
    assert_eq!(value("zoe-mcptt-1.xml", "UserAliases"), ["DEP-1"]);
    assert_eq!(
        value("zoe-mcptt-1.xml", "MCPTTGroupCall/EmergencyCall/Enabled"),
        ["true"]
    );
    assert!(
        created["not_carried_over"]
            .to_string()
            .contains("User Info ID")
    );

    assert_eq!(
        each(&json(&laptop, &like)["findings"], "code"),
        ["user-exists"]
    );
}

#[test]
fn talkgroups_bring_their_emergency_group_and_memberships_along() {
    let laptop = Laptop::with_example();
    let (medical, ground) = (user("medical"), user("fireground-2"));
    let row = format!(
        "{};MED-7;{medical}, {ground};{medical};00f1e0000107",
        user("medic7")
    );
    laptop.write(
        "new.csv",
        format!("User;Call sign;Talkgroups;Emergency group;User Info ID\n{row}\n"),
    );
    let like = format!("users create --like {} new.csv", user("engine1"));
    assert_eq!(
        json(&laptop, &format!("{like} --dry-run"))["users"],
        json!([user("medic7")])
    );
    run(&laptop, &format!("resolve --user {}", user("medic7"))).exits(1);

    run(&laptop, &like)
        .done()
        .says("the implicit affiliation to sip:all-call@");

    let values = |part| planned(&laptop, "medic7", "medic7-mcptt.xml", part);
    let groups = |part| Vec::from_iter(values(part).into_iter().filter(|v| v.starts_with("sip:")));
    assert_eq!(groups("OnNetwork/MCPTTGroupList"), [&*ground, &*medical]);
    assert_eq!(groups("OffNetwork/MCPTTGroupInfo"), [&*ground]);
    assert_eq!(groups("MCPTTGroupCall"), [&*medical; 3]);
    assert_eq!(values("OffNetwork/UserInfoID"), ["00F1E0000107"]);
    assert_eq!(
        planned(&laptop, "medic7", "medical.xml", "AllowedEmergencyCall"),
        ["true"]
    );
    assert_eq!(json(&laptop, "doctor")["findings"], json!([]));
}

#[test]
fn a_row_that_would_hurt_refuses_the_whole_roster() {
    let laptop = Laptop::with_example();
    let (medical, data) = (user("medical"), user("commander.data"));
    let rows = [
        format!("{},,,,", user("fine")),
        format!("{},{medical},,,", user("no-emergency")),
        format!("{},,{medical},,", user("stray")),
        format!("{},,,00F1E0000003,", user("twin")),
        format!("{},,,,{data}", user("thief")),
    ];
    let header = "User,Talkgroups,Emergency group,User Info ID,MCData ID";
    laptop.write("new.csv", format!("{header}\n{}\n", rows.join("\n")));
    let expected = [
        "3 emergency-group-unlisted",
        "4 emergency-group-unlisted",
        "5 user-info-id-taken",
        "6 user-id-taken",
    ];
    assert_eq!(
        refusal(
            &laptop,
            &format!("users create --like {} new.csv", user("engine1"))
        ),
        expected
    );
    assert_eq!(json(&laptop, "users list fine")["users"], json!([]));
}

#[test]
fn a_template_that_is_its_own_emergency_contact_stays_that_of_the_copies() {
    let laptop = Laptop::with_example();
    let file = "example/users/engine2-mcptt.xml";
    laptop.write(
        file,
        laptop.read(file).replace("sip:dispatch@", "sip:engine2@"),
    );
    run(&laptop, "import example").done();
    laptop.write("new.csv", format!("User\n{}\n", user("bob")));
    let like = format!("users create --no-join --like {} new.csv", user("engine2"));
    run(&laptop, &like).done().says("the copies call that user");
    let recipient = planned(
        &laptop,
        "bob",
        "bob-mcptt.xml",
        "MCPTTPrivateRecipient/Entry/ID",
    );
    assert_eq!(recipient, [user("engine2")]);
    assert!(!text(&laptop, "all-call.xml").contains("bob"));
}

#[test]
fn an_emergency_group_that_nothing_would_call_is_refused() {
    let laptop = Laptop::with_example();
    let file = "example/users/engine2-mcptt.xml";
    let text = laptop.read(file);
    let (before, rest) = text.split_once("<!-- Where the emergency").unwrap();
    let (_, after) = rest.split_once("</EmergencyAlert>").unwrap();
    laptop.write(file, format!("{before}{after}"));
    run(&laptop, &format!("import {file}")).done();
    let row = format!("{},{}", user("bob"), user("fireground-1"));
    laptop.write("new.csv", format!("User,Emergency group\n{row}\n"));
    let like = format!("users create --like {} new.csv", user("engine2"));
    assert_eq!(refusal(&laptop, &like), ["2 template-unfit"]);
}

#[test]
fn the_template_s_emergency_contact_is_warned_that_a_copy_would_call_itself() {
    let laptop = Laptop::with_example();
    let file = "example/users/engine2-mcptt.xml";
    laptop.write(
        file,
        laptop.read(file).replace("sip:dispatch@", "sip:chief@"),
    );
    laptop.run(["import", file]).done();
    let roster = format!("User\n{}\n{}\n", user("crew"), user("chief"));
    laptop.write("people.csv", roster);

    let created = json(
        &laptop,
        &format!("users create people.csv --like {}", user("engine2")),
    );

    let mut findings = created["findings"].as_array().unwrap().clone();
    findings.retain(|finding| finding["code"] == "emergency-calls-self");
    assert_eq!(findings.len(), 1, "{created}");
    assert_eq!(findings[0]["line"], 3);
}
