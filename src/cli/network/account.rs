//! `device credentials` and `device account`.

use std::path::PathBuf;

use serde_json::json;

use super::Named;
use crate::cli::Context;
use crate::cli::text::printable;
use crate::dm::Scheme;
use crate::problem::{Problem, Result};
use crate::station::network::{self, AccountOptions};

#[derive(clap::Args)]
pub(in crate::cli) struct Credentials {
    #[command(flatten)]
    radio: Named,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
struct Options {
    /// Replace the passwords. The radio cannot log in until it has the new ones
    #[arg(long)]
    renew: bool,
    /// From now on, the weakest way in which the radio may log in. Basic needs TLS
    #[arg(long, value_enum)]
    scheme: Option<Scheme>,
}

#[derive(clap::Args)]
struct Server {
    /// This laptop's address as the radio sees it [default: that of the running server]
    #[arg(long)]
    url: Option<String>,
}

#[derive(clap::Subcommand)]
pub(in crate::cli) enum Command {
    /// Save the account as the standard DMAcc object (TNDS), for a vendor's tool to load
    Export(Export),
    /// Write the account to a radio on a serial port
    Write(Write),
    /// End the account, so that the radio can no longer log in
    Revoke(Revoke),
}

#[derive(clap::Args)]
pub(in crate::cli) struct Export {
    #[command(flatten)]
    radio: Named,
    #[command(flatten)]
    server: Server,
    /// The file to write [default: standard output, with --show-secrets]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

#[derive(clap::Args)]
pub(in crate::cli) struct Write {
    /// The radio's serial port, such as /dev/ttyACM0 or COM3
    #[arg(long, value_name = "PATH")]
    port: String,
    /// Do nothing unless the radio has this IMEI
    #[arg(long, value_name = "N")]
    imei: Option<String>,
    /// The device profile to use [default: the one that matches the radio]
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    #[command(flatten)]
    server: Server,
    /// From now on, the weakest way in which the radio may log in. Basic needs TLS
    #[arg(long, value_enum)]
    scheme: Option<Scheme>,
}

#[derive(clap::Args)]
pub(in crate::cli) struct Revoke {
    #[command(flatten)]
    radio: Named,
    /// Do not ask first
    #[arg(long, short)]
    yes: bool,
}

impl From<Options> for AccountOptions {
    fn from(Options { renew, scheme }: Options) -> Self {
        Self { renew, scheme }
    }
}

impl Credentials {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        let device = self.radio.device(context)?;
        let station = context.station()?;
        print(context, &station.credentials(&device, self.options.into())?)
    }
}

pub(super) fn print(context: &Context, account: &network::Credentials) -> Result<()> {
    context.print(account, |out| {
        let rows = [
            ("Radio", account.device.clone()),
            ("Server ID", account.server_id.clone()),
            ("Server password", account.server_password.clone()),
            ("Server nonce", format!("{} (base64)", account.server_nonce)),
            ("Client name", account.client_name.clone()),
            ("Client password", account.client_password.clone()),
            ("Client nonce", format!("{} (base64)", account.client_nonce)),
        ];
        let scheme = account.scheme.map(|s| ("Weakest login", s.name().into()));
        let mut rows = rows.into_iter().chain(scheme);
        rows.try_for_each(|(label, value)| writeln!(out, "{label:17}{}", printable(value)))
    })
}

impl Command {
    pub(super) fn run(self, context: &Context) -> Result<()> {
        match self {
            Self::Export(command) => command.run(context),
            Self::Write(command) => command.run(context),
            Self::Revoke(command) => command.run(context),
        }
    }
}

impl Export {
    fn run(self, context: &Context) -> Result<()> {
        let device = self.radio.device(context)?;
        if self.output.is_none() && !context.show_secrets {
            let message = "the account holds passwords, so it is not printed unasked";
            let help = "Give --output FILE, or --show-secrets.";
            return Err(Problem::usage("output-missing", message, help));
        }
        let (station, url) = (context.station()?, self.server.url.as_deref());
        let tnds = station.export_account(&device, url, self.options.into())?;
        let Some(path) = self.output else {
            let value = json!({"device": device.key(), "tnds": tnds});
            return context.print(&value, |out| out.write_all(tnds.as_bytes()));
        };
        station.write_output(&path, |out| {
            let written = out.write_all(tnds.as_bytes());
            written.map_err(|error| Problem::file("write", &path, &error))
        })?;
        let file = path.display().to_string();
        context.print(&json!({"device": device.key(), "file": file}), |out| {
            let file = printable(&file);
            writeln!(
                out,
                "Wrote {file}. It holds passwords: delete it after use."
            )
        })
    }
}

impl Write {
    fn run(self, context: &Context) -> Result<()> {
        let expected = context.device(self.imei.as_deref(), None)?;
        let (profile, url) = (self.profile.as_deref(), self.server.url.as_deref());
        let station = context.station()?;
        let written =
            station.write_account(&self.port, expected.as_ref(), profile, url, self.scheme)?;
        context.print(&written, |out| {
            let (device, url) = (printable(&written.device), &written.url);
            writeln!(out, "Radio {device} has its account for {url}.")?;
            writeln!(
                out,
                "A radio does not give passwords back, so its first call will prove them."
            )
        })
    }
}

impl Revoke {
    fn run(self, context: &Context) -> Result<()> {
        let device = self.radio.device(context)?;
        context.confirm(&format!("End the account of radio {device}?"), self.yes)?;
        context.station()?.revoke_account(&device)?;
        context.print(&json!({"revoked": device.key()}), |out| {
            writeln!(out, "Radio {device} can no longer log in.")
        })
    }
}
