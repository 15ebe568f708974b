//! `report`.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::ValueEnum;
use serde_json::json;

use super::status::Filter;
use super::{Context, Exit};
use crate::cli::text::printable;
use crate::problem::{Problem, Result};
use crate::station::fleet::ReportFormat;
use crate::wording::count;

#[derive(clap::Args)]
pub(in crate::cli) struct Report {
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// `html` is a hand-over sheet to print [default: from the file's ending, else csv]
    #[arg(long)]
    format: Option<ReportFormat>,
    #[command(flatten)]
    filter: Filter,
}

impl Report {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let format = self.format(context)?;
        let (station, filter) = (context.station()?, self.filter.into());
        let Some(path) = self.output else {
            context.stream(|out| station.report(format, &filter, out).map(drop))?;
            return Ok(Exit::Done);
        };
        let radios = station.write_output(&path, |out| station.report(format, &filter, out))?;
        let file = path.display().to_string();
        context.print(&json!({"file": file, "radios": radios}), |out| {
            writeln!(
                out,
                "Wrote {} to {}.",
                count(radios, "radio"),
                printable(&file)
            )
        })?;
        Ok(Exit::Done)
    }

    fn format(&self, context: &Context) -> Result<ReportFormat> {
        match (self.format, &self.output) {
            (Some(ReportFormat::Xlsx), None) if std::io::stdout().is_terminal() => {
                Err(Problem::usage(
                    "output-missing",
                    "a workbook cannot be shown in a terminal",
                    "Name a file with --output.",
                ))
            }
            (Some(format), _) => Ok(format),
            (None, None) if context.json => Ok(ReportFormat::Json),
            (None, None) => Ok(ReportFormat::Csv),
            (None, Some(path)) => {
                let ending = path.extension().unwrap_or_default().to_string_lossy();
                ReportFormat::from_str(&ending, true).map_err(|_| {
                    let message = format!("the name {} does not tell a format", path.display());
                    let help = "End it in .csv, .xlsx, .json or .html, or give --format.";
                    Problem::usage("format-unknown", message, help)
                })
            }
        }
    }
}
