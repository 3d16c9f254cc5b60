//! The command line: arguments in, text out. It is no part of the library's API.

#[cfg(unix)]
mod allocators;
mod calendar;
mod centres;
mod completions;
mod configure;
mod connect;
mod demo;
mod export;
mod floor;
mod given;
mod guards;
mod import;
mod import_target;
mod instances;
mod jobs;
mod order_file;
mod output;
mod pins;
mod print;
mod questions;
mod reschedule;
mod routing;
mod serve;
mod solve;
mod stores;
mod token;

use std::io::{self, Write};
use std::pin::Pin;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::flags::Usage;
use crate::import::Fault;

/// Keeps the largest possible set of a machine's jobs on time, while orders arrive and change.
#[derive(Parser)]
#[command(name = "dueline", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  dueline solve orders.csv
  dueline serve
  dueline create mill --time-zone Europe/Berlin --shift 'Mon-Fri 08:00-16:00' --follow-clock
  dueline add mill shaft --takes 1h30m --due 'tomorrow 14:00'
  dueline watch mill

Exit codes: 0 done (late jobs are a result), 1 failed, 2 wrong usage.";

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "a process has only one")]
enum Command {
    Solve(solve::Solve),
    Serve(serve::Serve),
    Import(import::Import),
    Export(export::Export),
    Create(instances::Create),
    Configure(configure::Configure),
    List(instances::List),
    Delete(instances::Delete),
    Add(jobs::Add),
    Update(jobs::Update),
    Promise(jobs::Promise),
    Reschedule(reschedule::Reschedule),
    Remove(jobs::Remove),
    Pin(pins::Pin),
    Unpin(pins::Unpin),
    Freeze(pins::Freeze),
    Plan(questions::Plan),
    Watch(questions::Watch),
    Quote(questions::Quote),
    Why(questions::Why),
    Start(floor::Start),
    Pause(floor::Pause),
    Done(floor::Done),
    Advance(floor::Advance),
    Calendar(calendar::ChangeCalendar),
    Down(calendar::Down),
    Token(token::Token),
    Backup(stores::Backup),
    Restore(stores::Restore),
    Copy(stores::CopyStore),
    Completions(completions::Completions),
}

/// Runs the command in the process's arguments.
pub fn main() -> ExitCode {
    let Err(error) = run(Arguments::parse().command) else { return ExitCode::SUCCESS };
    if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let lines: Vec<_> = format!("{error:#}").lines().map(print::plain).collect();
    _ = writeln!(io::stderr(), "dueline: {}", lines.join("\n"));
    if let Some(hint) = connect::hint(&error) {
        _ = writeln!(io::stderr(), "{hint}");
    }
    let is_usage = error.is::<Usage>() || matches!(error.downcast_ref(), Some(Fault::Usage(_)));
    ExitCode::from(if is_usage { 2 } else { 1 })
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Solve(command) => command.run(),
        Command::Serve(command) => command.run(),
        Command::Import(command) => block_on(command.run()),
        Command::Export(command) => block_on(command.run()),
        Command::Create(command) => block_on(command.run()),
        Command::Configure(command) => block_on(command.run()),
        Command::List(command) => block_on(command.run()),
        Command::Delete(command) => block_on(command.run()),
        Command::Add(command) => block_on(command.run()),
        Command::Update(command) => block_on(command.run()),
        Command::Promise(command) => block_on(command.run()),
        Command::Reschedule(command) => block_on(command.run()),
        Command::Remove(command) => block_on(command.run()),
        Command::Pin(command) => block_on(command.run()),
        Command::Unpin(command) => block_on(command.run()),
        Command::Freeze(command) => block_on(command.run()),
        Command::Plan(command) => block_on(command.run()),
        Command::Watch(command) => block_on(command.run()),
        Command::Quote(command) => block_on(command.run()),
        Command::Why(command) => block_on(command.run()),
        Command::Start(command) => block_on(command.run()),
        Command::Pause(command) => block_on(command.run()),
        Command::Done(command) => block_on(command.run()),
        Command::Advance(command) => block_on(command.run()),
        Command::Calendar(command) => block_on(command.run()),
        Command::Down(command) => block_on(command.run()),
        Command::Token(command) => command.run(),
        Command::Backup(command) => block_on(command.run()),
        Command::Restore(command) => block_on(command.run()),
        Command::Copy(command) => block_on(command.run()),
        Command::Completions(command) => command.run(),
    }
}

fn block_on(command: impl Future<Output = Result<()>>) -> Result<()> {
    // As a trait object, so that the runtime is compiled once and not for each command.
    let command: Pin<Box<dyn Future<Output = Result<()>>>> = Box::pin(command);
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(command)
}

#[test]
fn the_arguments_are_consistent() {
    <Arguments as clap::CommandFactory>::command().debug_assert();
}
