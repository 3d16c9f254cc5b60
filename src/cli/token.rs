//! `token`: the entries of a token file.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, Subcommand};

use super::print::{self, Table};
use crate::server::access::{self, Access};

/// Make, list and withdraw the tokens of `serve --tokens`
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline token add erp --tokens tokens.jsonl\n  \
    dueline token add wall --read-only --instance mill --tokens tokens.jsonl\n  \
    dueline token add tablet --floor --tokens tokens.jsonl")]
pub(super) struct Token {
    #[command(subcommand)]
    action: Action,
}

#[derive(Args)]
struct File {
    /// The token file; a running daemon reads it again by itself
    #[arg(long, env = "DUELINE_TOKENS", value_name = "FILE")]
    tokens: PathBuf,
}

#[derive(Subcommand)]
enum Action {
    /// Make a token and print it. The file keeps only its hash
    Add {
        /// Who it is for; events record this name
        name: String,
        /// Allow no writes
        #[arg(long)]
        read_only: bool,
        /// Allow only reports from the floor: starts, pauses, completions, work left and breakdowns
        #[arg(long, conflicts_with = "read_only")]
        floor: bool,
        /// Limit it to these instances
        #[arg(long, value_name = "NAME")]
        instance: Option<Vec<String>>,
        #[command(flatten)]
        file: File,
    },
    /// List the tokens' names and rights
    List(File),
    /// Withdraw a token, which also ends its watches
    Remove {
        /// Its name
        name: String,
        #[command(flatten)]
        file: File,
    },
}

impl Token {
    pub fn run(self) -> Result<()> {
        match self.action {
            Action::Add { name, read_only, floor, instance, file } => {
                let access = match (read_only, floor) {
                    (true, _) => Access::Read,
                    (false, true) => Access::Floor,
                    (false, false) => Access::Write,
                };
                print::line(access::add_token(&file.tokens, &name, access, instance)?)?;
                Ok(writeln!(std::io::stderr(), "Keep this token now: it cannot be shown again.")?)
            }
            Action::List(file) => {
                let mut table = Table::new(&["TOKEN", "ACCESS", "INSTANCES"]);
                for grant in access::read_tokens(&file.tokens)? {
                    let access = match grant.access {
                        Access::Read => "read-only",
                        Access::Floor => "floor",
                        Access::Write => "read-write",
                    };
                    let instances = grant.instances.map_or("all".to_owned(), |names| names.join(", "));
                    table.push([&*grant.name, access, &instances]);
                }
                table.print()
            }
            Action::Remove { name, file } => {
                access::remove_token(&file.tokens, &name)?;
                print::line(format_args!("removed {}", print::plain(&name)))
            }
        }
    }
}
