//! Rosters, the fleet's state, reports, bundles and backups.

mod assign;
mod bundles;
#[cfg(unix)]
mod crate_of_radios;
mod formats;
#[cfg(unix)]
mod manual;
#[cfg(unix)]
mod status;
mod users;

use serde_json::Value;

use crate::support::{Laptop, Ran, each};

const ENGINE1: &str = "352099001800016";
const ENGINE2: &str = "352099001800024";
const HANDHELDS: &str = "example/masters/mcptt-handhelds.xml";

fn user(name: &str) -> String {
    format!("sip:{name}@fire.example.org")
}

/// Runs a command line whose arguments hold no spaces.
fn run(laptop: &Laptop, line: &str) -> Ran {
    laptop.run(line.split(' '))
}

fn json(laptop: &Laptop, line: &str) -> Value {
    laptop.json(line.split(' '))
}

/// The line and code of each finding of a command that is refused.
fn refusal(laptop: &Laptop, line: &str) -> Vec<String> {
    let printed = run(laptop, &format!("{line} --json")).exits(1).json();
    let findings = printed["findings"].as_array().unwrap().iter();
    findings
        .map(|f| format!("{} {}", f["line"], f["code"].as_str().unwrap()))
        .collect()
}

fn error_code(laptop: &Laptop, line: &str) -> Value {
    run(laptop, &format!("{line} --json")).exits(1).json()["error"]["code"].take()
}

/// Sets the handhelds' number of private calls at once, in their file.
fn set_private_calls(laptop: &Laptop, calls: u8) {
    let text = laptop.read(HANDHELDS);
    let (before, after) = text.split_once("<Max-Simul-Call-N10>").unwrap();
    laptop.write(
        HANDHELDS,
        format!("{before}<Max-Simul-Call-N10>{calls}{}", &after[1..]),
    );
}

#[cfg(unix)]
fn provision(laptop: &Laptop, name: &str, radio: &crate::support::radio::Radio) -> Ran {
    laptop.run(["provision", "--user", &user(name), "--port", &radio.port])
}
