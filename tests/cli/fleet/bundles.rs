use serde_json::{Value, json};

use super::{ENGINE1, ENGINE2, each, error_code, json, run, set_private_calls, user};
use crate::support::server::Server;
use crate::support::{Laptop, Ran};

pub(super) fn trust(laptop: &Laptop, name: &str, other: &Laptop) {
    let key = json(other, "bundle key")["key"].take();
    laptop
        .run(["bundle", "trust", name, key.as_str().unwrap()])
        .done();
}

/// A laptop with the example and its roster, and an empty one, which trust each other.
fn base_and_van() -> (Laptop, Laptop) {
    let (base, van) = (Laptop::with_example(), Laptop::new());
    run(&base, "assign example/roster.csv").done();
    run(&van, "init example").done();
    trust(&base, "van", &van);
    trust(&van, "base", &base);
    (base, van)
}

/// Exports a bundle into the other laptop's folder.
fn carry(from: &Laptop, to: &Laptop, name: &str) {
    from.run(["bundle", "export", to.path(name).to_str().unwrap()])
        .done();
}

fn send(from: &Laptop, to: &Laptop, flags: &str) -> Ran {
    carry(from, to, "b");
    run(to, format!("bundle import b --json --yes {flags}").trim())
}

fn actions(sent: &Ran) -> Vec<String> {
    let changes = sent.json()["changes"].take();
    let pairs = each(&changes, "action")
        .into_iter()
        .zip(each(&changes, "name"));
    pairs
        .map(|(action, name)| format!("{action} {name}"))
        .collect()
}

fn plan(laptop: &Laptop) -> Vec<Value> {
    let plan = json(
        laptop,
        &format!(
            "resolve --show-secrets --user {} --imei {ENGINE1}",
            user("engine1")
        ),
    );
    let objects = plan["objects"].as_array().unwrap().iter();
    objects.map(|object| object["nodes"].clone()).collect()
}

#[test]
fn a_bundle_carries_everything_and_then_its_removal() {
    let (base, van) = base_and_van();
    let credentials = format!("device credentials --imei {ENGINE1}");
    let account = json(&base, &credentials);
    base.write(
        "data/device-profiles/rugged.toml",
        "description = \"Rugged\"\n",
    );
    carry(&base, &van, "first");
    let bytes = std::fs::read(van.path("first")).unwrap();
    assert!(bytes.starts_with(b"age-encryption.org/v1\n"));

    assert_eq!(
        json(&van, "bundle import --dry-run first")["changes"]
            .as_array()
            .unwrap()
            .len(),
        1 + 33 + 1 + 6 + 1
    );
    run(&van, "bundle import first")
        .exits(1)
        .says("rugged")
        .says("not confirmed");
    assert!(!van.path("data/device-profiles/rugged.toml").exists());
    assert_eq!(json(&van, "status")["total"], 0);

    run(&van, "bundle import --yes first").done();
    assert_eq!(plan(&van), plan(&base));
    assert_eq!(json(&van, "status"), json(&base, "status"));
    assert_eq!(json(&van, &credentials), account);
    run(&van, "profile show rugged").done().says("Rugged");
    run(&van, "bundle import first").done().says("nothing new");

    run(&base, "delete mcptt-relays.xml").done();
    run(&base, &format!("unassign {ENGINE2}")).done();
    run(&base, "profile remove rugged").done();
    let removed = [
        "remove mcptt-relays.xml",
        "remove rugged",
        "remove 35209900180002",
    ];
    assert_eq!(actions(&send(&base, &van, "").done()), removed);
    assert!(!van.path("data/device-profiles/rugged.toml").exists());
    assert_eq!(json(&van, "status")["total"], 5);
    assert_eq!(
        error_code(&van, "bundle import --yes first"),
        "bundle-older"
    );
}

#[test]
fn an_altered_untrusted_or_misaddressed_bundle_is_refused() {
    let (base, van) = base_and_van();
    carry(&base, &van, "good");
    let mut bytes = std::fs::read(van.path("good")).unwrap();
    let middle = bytes.len() / 2;
    van.write("short", &bytes[..middle]);
    bytes[middle] ^= 1;
    van.write("altered", &bytes);
    let refusal = |laptop, file: &str| error_code(laptop, &format!("bundle import --yes {file}"));
    assert_eq!(refusal(&van, "short"), "bundle-altered");
    assert_eq!(refusal(&van, "altered"), "bundle-altered");
    assert_eq!(refusal(&van, "example/roster.csv"), "bundle-unreadable");

    let other = Laptop::new();
    trust(&other, "base", &base);
    carry(&base, &other, "b");
    assert_eq!(refusal(&other, "b"), "bundle-not-for-us");
    run(&van, "bundle untrust base").done();
    assert_eq!(refusal(&van, "good"), "bundle-untrusted");
    assert_eq!(json(&van, "status")["total"], 0);
}

#[test]
fn no_edit_is_lost_unless_the_operator_chooses_so() {
    let (base, van) = base_and_van();
    run(&van, "import example").done();
    send(&base, &van, "").done();
    let edit = |laptop, calls| {
        set_private_calls(laptop, calls);
        run(laptop, "import example").done();
    };

    edit(&van, 2);
    assert_eq!(
        actions(&send(&base, &van, "").done()),
        ["keep mcptt-handhelds.xml"]
    );
    edit(&base, 3);
    run(&base, &format!("unassign {ENGINE2}")).done();
    let before = plan(&van);
    let refused = send(&base, &van, "").exits(1).says("2 here, 3 there");
    assert_eq!(refused.json()["refused"]["code"], "bundle-conflict");
    assert_eq!(
        (plan(&van), json(&van, "status")["total"].take()),
        (before.clone(), json!(6))
    );

    send(&base, &van, "--prefer mine").done();
    assert_eq!(
        actions(&send(&van, &base, "").done()),
        ["replace mcptt-handhelds.xml"]
    );
    assert_eq!((plan(&base), plan(&van)), (before.clone(), before));

    // Back to a text that both have had before.
    edit(&base, 1);
    assert_eq!(
        actions(&send(&base, &van, "").done()),
        ["replace mcptt-handhelds.xml"]
    );
    assert_eq!(plan(&van), plan(&base));
}

#[test]
fn edits_that_are_each_right_and_together_wrong_are_refused() {
    let (base, van) = base_and_van();
    send(&base, &van, "").done();
    let second = base
        .read("example/users/commander-mcptt.xml")
        .replace("sip:commander@", "sip:bob@");
    base.write("one.xml", &second);
    van.write(
        "two.xml",
        second.replace("user-profile-index=\"1\"", "user-profile-index=\"2\""),
    );
    run(&base, "import one.xml").done();
    run(&van, "import two.xml").done();
    assert_eq!(
        send(&base, &van, "").exits(1).json()["refused"]["code"],
        "bundle-breaks-rules"
    );
    run(&van, "show one.xml").exits(1);
}

#[cfg(unix)]
#[test]
fn results_travel_back_and_are_counted_once() {
    let (base, van) = base_and_van();
    send(&base, &van, "").done();
    super::provision(
        &van,
        "engine2",
        &crate::support::radio::Radio::plug(&van, ENGINE2),
    )
    .done();
    van.run([
        "bundle",
        "export",
        "--results-only",
        base.path("results").to_str().unwrap(),
    ])
    .done();

    assert_eq!(json(&base, "bundle import --yes results")["jobs"], 1);
    assert_eq!(send(&van, &base, "").done().json()["jobs"], 0);
    assert_eq!(send(&base, &van, "").done().json()["jobs"], 0);

    let status = || json(&base, &format!("status {ENGINE2}"));
    assert_eq!(
        [&status()["state"], &status()["verified"]["laptop"]],
        ["up-to-date", "van"]
    );
    assert_eq!(json(&base, "jobs")["jobs"].as_array().unwrap().len(), 1);
    set_private_calls(&base, 2);
    run(&base, "import example").done();
    assert_eq!(each(&status()["changes"][0]["settings"], "held"), ["1"]);
}

#[test]
fn a_backup_is_made_while_the_server_runs_and_is_restored() {
    let (base, van) = base_and_van();
    base.write(
        "data/device-profiles/rugged.toml",
        "description = \"Rugged\"\n",
    );
    let server = Server::start(&base, []);
    run(&base, "assign example/roster.csv").done();
    run(&base, "backup base.zip").done();
    assert_eq!(
        error_code(&base, "backup --restore base.zip"),
        "data-folder-in-use"
    );

    let spare = Laptop::new();
    let mut bytes = std::fs::read(base.path("base.zip")).unwrap();
    spare.write("good.zip", &bytes);
    bytes[2_000] ^= 1;
    spare.write("bad.zip", &bytes);
    assert_eq!(
        error_code(&spare, "backup --restore bad.zip"),
        "backup-unreadable"
    );
    assert!(!spare.path("data").exists());
    run(&spare, "backup --restore good.zip").done();

    assert_eq!(plan(&spare), plan(&base));
    assert_eq!(json(&spare, "status"), json(&base, "status"));
    assert_eq!(spare.read("data/admin-token").trim(), server.token);
    assert!(!spare.path("data/server.json").exists());
    run(&spare, "profile show rugged").done();
    send(&spare, &van, "").done();
}

#[test]
fn a_backup_neither_lands_in_the_data_folder_nor_is_made_of_none() {
    let laptop = Laptop::with_example();
    assert_eq!(
        error_code(&laptop, "backup data/mcprov.db"),
        "backup-in-data-folder"
    );
    assert_eq!(
        error_code(&laptop, "--data typo backup all.zip"),
        "no-data-folder"
    );
    run(&laptop, "list").done().says("engine2-mcptt.xml");
}

#[test]
fn an_output_replaces_any_file_but_the_store_s_own() {
    let (base, _van) = base_and_van();
    let _server = Server::start(&base, ["--device-listen", "127.0.0.1:0"]);
    let entries = base.path("data").read_dir().unwrap();
    let mut own: Vec<String> = entries
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter(|name| !name.starts_with('.'))
        .collect();
    assert!(own.contains(&"mcprov.db".to_owned()));
    base.write("data/device-profiles/rugged.toml", "");
    own.push("device-profiles/rugged.toml".to_owned());
    for name in own {
        for command in ["report --format csv -o", "bundle export"] {
            let line = format!("{command} example/../data/{name}");
            assert_eq!(error_code(&base, &line), "output-in-store", "{line}");
        }
    }

    base.write("data/fleet.csv", "old");
    run(&base, "report -o data/fleet.csv").done();
    assert!(base.read("data/fleet.csv").contains(ENGINE1));
    base.write("monday", "old");
    run(&base, "bundle export --to nobody monday").exits(1);
    assert_eq!(base.read("monday"), "old");
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let laptop = Laptop::with_example();
    std::os::unix::fs::symlink(laptop.write("real.zip", ""), laptop.path("link.zip")).unwrap();
    run(&laptop, "backup link.zip").done();
    std::fs::create_dir(laptop.path("empty")).unwrap();
    std::os::unix::fs::symlink("empty", laptop.path("linked")).unwrap();
    run(&laptop, "--data linked backup --restore real.zip").done();
    run(&laptop, "--data empty list")
        .done()
        .says("engine2-mcptt.xml");
}

#[cfg(unix)]
#[test]
fn a_backup_is_restored_into_the_current_folder() {
    let laptop = Laptop::with_example();
    run(&laptop, "backup all.zip").done();
    std::fs::create_dir(laptop.path("here")).unwrap();
    let mut restore = laptop.command("--data . backup --restore ../all.zip".split(' '));
    Ran::from(restore.current_dir(laptop.path("here"))).done();
    run(&laptop, "--data here audit")
        .done()
        .says("backup.restored");
}
