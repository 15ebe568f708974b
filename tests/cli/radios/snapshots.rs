//! `read`, `restore` and `wipe`.

use super::*;

#[test]
fn read_shows_what_the_radio_holds_and_restore_goes_back_to_it() {
    let laptop = Laptop::with_example();
    let radio = Radio::plug(&laptop, ENGINE2.0);
    provision(&laptop, &radio, ENGINE2.1, &[]).done();
    let before = radio.values();
    let read = on(&laptop, &radio, &["read"]).done().json();
    let objects = read["objects"].as_array().unwrap().iter();
    let nodes = objects.map(|object| object["nodes"].as_array().unwrap().len());
    assert_eq!(nodes.sum::<usize>(), before.len());
    provision(&laptop, &radio, ENGINE1.1, &[]).done();
    on(&laptop, &radio, &["wipe", "--yes"]).done();
    assert_eq!(radio.values(), BTreeMap::new());

    let job = read["job"].to_string();
    on(&laptop, &radio, &["restore", "--yes", "--job", &job]).done();

    assert_eq!(radio.values(), before);
}

#[test]
fn restore_undoes_the_last_write_however_many_attempts_it_took() {
    let laptop = Laptop::with_example();
    let radio = Radio::plug(&laptop, ENGINE2.0);
    provision(&laptop, &radio, ENGINE2.1, &[]).done();
    let before = radio.values();
    drop(radio);
    let switches = ["--max-message-size", "3000", "--unplug-at"];
    // Ever later, until a cable is pulled with the radio partly written.
    for message in (5..).step_by(4) {
        let message = message.to_string();
        let radio = Radio::with(&laptop, ENGINE2.0, &[&switches[..], &[&message]].concat());
        provision(&laptop, &radio, COMMANDER.1, &[]).exits(3);
        if radio.values() != before {
            break;
        }
    }
    let radio = Radio::plug(&laptop, ENGINE2.0);
    assert_eq!(
        provision(&laptop, &radio, COMMANDER.1, &[]).done().json()["wrote"],
        true
    );

    on(&laptop, &radio, &["restore", "--yes"]).done();
    assert_eq!(radio.values(), before);
    let again = on(&laptop, &radio, &["restore", "--yes"]).done().json();
    assert_eq!(again["wrote"], false);
}

#[test]
fn restore_goes_back_past_an_attempt_that_was_rolled_back_to_a_damaged_radio() {
    let laptop = Laptop::with_example();
    let radio = Radio::plug(&laptop, ENGINE2.0);
    provision(&laptop, &radio, ENGINE2.1, &[]).done();
    let before = radio.values();
    drop(radio);
    let capacity = (before.len() + 20).to_string();
    for (fault, rolled_back) in [
        (["--lie", "Emergency"], false),
        (["--capacity", &capacity], true),
    ] {
        let radio = Radio::with(&laptop, ENGINE2.0, &fault);
        let job = provision(&laptop, &radio, COMMANDER.1, &[]).exits(3).json();
        assert_eq!(job["rolled_back"], rolled_back);
        assert_ne!(radio.values(), before);
    }
    let radio = Radio::plug(&laptop, ENGINE2.0);
    provision(&laptop, &radio, COMMANDER.1, &[]).done();

    on(&laptop, &radio, &["restore", "--yes"]).done();

    assert_eq!(radio.values(), before);
}

#[test]
fn a_snapshot_does_not_go_onto_another_radio() {
    let laptop = Laptop::with_example();
    let [first, second] = [ENGINE1, ENGINE2].map(|(imei, _)| Radio::plug(&laptop, imei));
    provision(&laptop, &first, ENGINE1.1, &[]).done();
    on(&laptop, &first, &["read"]).done();

    on(&laptop, &second, &["restore", "--yes", "--job", "2"])
        .exits(3)
        .says("wrong-radio");
    on(&laptop, &second, &["restore", "--yes"])
        .exits(1)
        .says("nothing to undo");
    on(&laptop, &second, &["restore", "--yes", "--job", "99"]).exits(1);

    assert_eq!(second.count("values_written"), 0);
}

#[test]
fn wipe_and_restore_ask_first() {
    let laptop = Laptop::with_example();
    let radio = Radio::plug(&laptop, ENGINE2.0);
    provision(&laptop, &radio, ENGINE2.1, &[]).done();
    for command in ["wipe", "restore"] {
        on(&laptop, &radio, &[command]).exits(1).says("[y/N]");
    }
    assert_eq!(radio.count("values_deleted"), 0);

    let yes = std::fs::File::open(laptop.write("answer", "y\n")).unwrap();
    Ran::from(laptop.command(["wipe", "--port", &radio.port]).stdin(yes)).done();
    assert_eq!(radio.values(), BTreeMap::new());
}
