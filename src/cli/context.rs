//! The global flags, and the ways in which a command reaches the store and the terminal.

use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::text::{self, BAD, WARN, printable};
use crate::identity::{Device, Imei};
use crate::problem::{Problem, Result};
use crate::station::Station;

#[derive(Clone, clap::Args)]
#[command(next_help_heading = "Global options")]
pub(super) struct Context {
    /// The data folder [default: the platform's, such as ~/.local/share/mcprov]
    #[arg(long, global = true, env = "MCPROV_DATA", value_name = "DIR")]
    data: Option<PathBuf>,
    /// Print results as JSON
    #[arg(long, global = true)]
    pub(super) json: bool,
    /// Print keys and passwords instead of masking them
    #[arg(long, global = true)]
    pub(super) show_secrets: bool,
    /// Who is working, for the audit trail and reports [default: your login name]
    #[arg(long, global = true, env = "MCPROV_OPERATOR", value_name = "NAME")]
    operator: Option<String>,
}

impl Context {
    pub(super) fn data_folder(&self) -> Result<PathBuf> {
        let usual = || Some(dirs::data_local_dir()?.join("mcprov"));
        self.data.clone().or_else(usual).ok_or_else(|| {
            Problem::usage(
                "no-data-folder",
                "this account has no home folder to keep data in",
                "Name a folder with --data or MCPROV_DATA.",
            )
        })
    }

    pub(super) fn station(&self) -> Result<Station> {
        self.station_in(&self.data_folder()?)
    }

    pub(super) fn station_in(&self, folder: &Path) -> Result<Station> {
        let login = || std::env::var("USER").or(std::env::var("USERNAME")).ok();
        let operator = self.operator.clone().or_else(login);
        Station::open(folder, operator.as_deref().unwrap_or("operator"))
    }

    /// Prints a result to standard output: `value` under `--json`, else what `plain` writes.
    pub(super) fn print(
        &self,
        value: &impl Serialize,
        plain: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        if self.json {
            return self.print_raw(|out| {
                serde_json::to_writer_pretty(&mut *out, value)?;
                writeln!(out)
            });
        }
        finish(anstream::stdout().lock(), plain)
    }

    /// Prints a file's bytes to standard output, exactly as `write` gives them.
    pub(super) fn print_raw(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        finish(io::stdout().lock(), write)
    }

    /// Streams a result to standard output, which a reader such as `head` may close early.
    pub(super) fn stream(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let mut filled = Ok(());
        self.print_raw(|out| {
            filled = fill(out);
            // If it was the output that failed, this fails the same way.
            out.flush().inspect_err(|_| filled = Ok(()))
        })?;
        filled
    }

    /// A line for the person, on standard error.
    pub(super) fn say(&self, message: impl Display) {
        text::to_stderr(format_args!("{}", printable(message)));
    }

    pub(super) fn warn(&self, message: impl Display) {
        text::to_stderr(format_args!(
            "{WARN}warning{WARN:#}: {}",
            printable(message)
        ));
    }

    /// Tells the person of a problem, on standard error.
    pub(super) fn complain(&self, problem: &Problem) {
        text::to_stderr(format_args!(
            "{BAD}error{BAD:#}: {}\n help: {}",
            printable(&problem.message),
            printable(&problem.help)
        ));
    }

    /// Reports the problem that ended the command.
    pub(super) fn report(&self, problem: &Problem) {
        self.complain(problem);
        if self.json {
            // Standard error has it too, so a closed pipe loses nothing.
            let _ = self.print(&serde_json::json!({"error": problem}), |_| Ok(()));
        }
    }

    /// Asks before something is lost, unless `yes`. With no answer, as in a script, it refuses.
    pub(super) fn confirm(&self, question: &str, yes: bool) -> Result<()> {
        if yes {
            return Ok(());
        }
        let _ = write!(io::stderr(), "{} [y/N] ", printable(question));
        let mut answer = String::new();
        let answered = io::stdin().read_line(&mut answer).is_ok();
        if !io::stdin().is_terminal() {
            text::to_stderr(format_args!(""));
        }
        if answered && matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
            return Ok(());
        }
        Err(Problem::input(
            "not-confirmed",
            "not confirmed, so nothing was changed",
            "Answer y, or give --yes.",
        ))
    }

    /// Reads an IMEI that the person typed, warning if it could not be checked.
    pub(super) fn imei(&self, typed: &str) -> Result<Imei> {
        let (imei, warning) = Imei::parse_typed(typed)?;
        if let Some(warning) = warning {
            self.warn(warning);
        }
        Ok(imei)
    }

    /// The radio named by `--imei` and `--instance-id`, if either is given.
    pub(super) fn device(&self, imei: Option<&str>, urn: Option<&str>) -> Result<Option<Device>> {
        let imei = imei.map(|typed| self.imei(typed)).transpose()?;
        Device::new(imei, urn.map(str::parse).transpose()?)
    }

    /// Sends our own log to standard error, at the level in `MCPROV_LOG`. Other crates' logs stay
    /// off, because they may print tokens.
    pub(super) fn start_log(&self) {
        use tracing_subscriber::prelude::*;
        let level = std::env::var("MCPROV_LOG")
            .ok()
            .and_then(|l| l.parse().ok());
        let ours = tracing_subscriber::filter::Targets::new()
            .with_target("mcprov", level.unwrap_or(tracing::Level::WARN));
        let lines = tracing_subscriber::fmt::layer().with_writer(io::stderr);
        tracing_subscriber::registry().with(lines).with(ours).init();
    }
}

fn finish(out: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(out);
    match write(&mut out).and_then(|()| out.flush()) {
        // The reader, such as `head`, has seen enough.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        done => done.map_err(output_failed),
    }
}

pub(super) fn output_failed(error: io::Error) -> Problem {
    Problem::file("write", Path::new("standard output"), &error)
}
