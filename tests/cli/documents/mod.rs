//! Storing, examining and resolving documents.

mod doctor;
mod history;
mod import;
mod resolve;

use crate::support::{Laptop, each};

const COMMAND_MASTER: &str = "example/masters/mcptt-command.xml";
const ENGINE2: &str = "example/users/engine2-mcptt.xml";
const KEY: &str = "example-key-replace-me";

/// Writes a changed copy of a file.
fn copy(laptop: &Laptop, from: &str, to: &str, changes: &[(&str, &str)]) {
    laptop.write(to, laptop.read(from));
    for (old, new) in changes {
        laptop.edit(to, old, new);
    }
}

#[cfg(unix)]
#[test]
fn the_manuals_examples_run() {
    crate::support::docs::run_page(&Laptop::new(), "store.md", str::to_owned);
}
