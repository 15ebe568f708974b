//! Shell completions and manual pages, made from the command line's own definition.

use std::path::PathBuf;

use clap::CommandFactory;
use serde_json::json;

use super::{Arguments, Context, Exit};
use crate::problem::{Problem, Result};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages into a folder
    #[command(hide = true)]
    ManPages { folder: PathBuf },
}

impl Command {
    pub(super) fn run(self, context: &Context) -> Result<Exit> {
        let mut command = Arguments::command();
        match self {
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut command, "mcprov", &mut script);
                context.print_raw(|out| out.write_all(&script))?;
            }
            Self::ManPages { folder } => {
                std::fs::create_dir_all(&folder)
                    .and_then(|()| clap_mangen::generate_to(command, &folder))
                    .map_err(|error| Problem::file("write", &folder, &error))?;
                context.print(&json!({"folder": folder.to_string_lossy()}), |out| {
                    writeln!(out, "Wrote the manual pages to {}", folder.display())
                })?;
            }
        }
        Ok(Exit::Done)
    }
}
