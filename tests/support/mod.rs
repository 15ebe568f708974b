//! What the tests of the binary share.

// Each test binary uses its own part of this.
#![allow(dead_code)]

pub(crate) mod corpus;
pub(crate) mod docs;
pub(crate) mod plan;
pub(crate) mod radio;
pub(crate) mod server;
pub(crate) mod xcap;

use std::ffi::OsStr;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

/// The mcprov under test: the one in `MCPROV_BIN`, else the one that Cargo built for the tests.
fn binary() -> String {
    std::env::var("MCPROV_BIN").unwrap_or_else(|_| env!("CARGO_BIN_EXE_mcprov").to_owned())
}

/// A provisioning laptop: a scratch folder with a data folder inside it.
pub(crate) struct Laptop {
    folder: TempDir,
    /// A shell's `ulimit` flags, for every command.
    limit: Option<String>,
}

impl Laptop {
    pub(crate) fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            limit: None,
        }
    }

    /// The same laptop, on which a process that takes more memory than this dies.
    pub(crate) fn with_memory(self, megabytes: u32) -> Self {
        Self {
            limit: Some(format!("-d {}", megabytes * 1024)),
            ..self
        }
    }

    /// A laptop with the example organisation written to `example/`.
    pub(crate) fn with_example_files() -> Self {
        let laptop = Self::new();
        laptop.run(["init", "example"]).done();
        laptop
    }

    /// The same, with the example imported too.
    pub(crate) fn with_example() -> Self {
        let laptop = Self::with_example_files();
        laptop.run(["import", "example"]).done();
        laptop
    }

    /// A path in the scratch folder, which is also where commands run.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Replaces the first `from` in a file, which must hold it.
    pub(crate) fn edit(&self, name: &str, from: &str, to: &str) {
        let text = self.read(name);
        assert!(text.contains(from), "{name} does not hold {from}");
        self.write(name, text.replacen(from, to, 1));
    }

    pub(crate) fn command(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Command {
        let mut command = Command::new(binary());
        command
            .args(args)
            .current_dir(self.folder.path())
            .env("MCPROV_DATA", self.path("data"))
            .env("MCPROV_OPERATOR", "tester")
            .stdin(Stdio::null());
        let Some(limit) = &self.limit else {
            return command;
        };
        // Threads' stacks count, so the number of cores must not.
        command.envs([("RAYON_NUM_THREADS", "2"), ("TOKIO_WORKER_THREADS", "2")]);
        limited(&command, limit)
    }

    pub(crate) fn run(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Ran {
        Ran::from(&mut self.command(args))
    }

    /// Runs with `--json`, expects exit 0 and gives what was printed.
    pub(crate) fn json(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Value {
        Ran::from(self.command(args).arg("--json")).done().json()
    }
}

/// A laptop's command under a shell's `ulimit` flags. A write past `-f` fails, as on a full disk.
pub(crate) fn limited(command: &Command, limit: &str) -> Command {
    let script = format!("trap '' XFSZ; ulimit {limit} && exec \"$@\"");
    let variables = command
        .get_envs()
        .map(|(name, value)| (name, value.unwrap()));
    let mut shell = Command::new("sh");
    shell
        .args(["-c", &script, "sh"])
        .arg(command.get_program())
        .args(command.get_args())
        .current_dir(command.get_current_dir().unwrap())
        .envs(variables)
        .stdin(Stdio::null());
    shell
}

/// One text field of each item in a JSON array.
pub(crate) fn each<'a>(items: &'a Value, field: &str) -> Vec<&'a str> {
    let items = items.as_array().unwrap().iter();
    items
        .map(|item| item[field].as_str().unwrap_or_default())
        .collect()
}

/// A finished command.
#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<&mut Command> for Ran {
    fn from(command: &mut Command) -> Self {
        let output = command.output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        Self {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

impl Ran {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn done(self) -> Self {
        self.exits(0)
    }

    /// Expects `text` on standard output or standard error.
    #[track_caller]
    pub(crate) fn says(self, text: &str) -> Self {
        let said = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(said, "no {text:?} in:\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

/// A process that is killed when the test ends.
pub(crate) struct Running(pub(crate) Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Polls until `check` gives something. The limit only keeps a broken test from hanging.
#[track_caller]
pub(crate) fn eventually<T>(what: &str, mut check: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = check() {
            return value;
        }
        assert!(
            start.elapsed().as_secs() < 120,
            "gave up waiting for {what}"
        );
        std::thread::sleep(Duration::from_millis(50));
    }
}
