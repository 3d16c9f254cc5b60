//! The arguments that commands for a running daemon share.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;

use super::guards::Guards;
use super::print;
use crate::client::{self, Client, Config, Info, Options, Record, Remote};
use crate::flags::{Usage, Values};
use crate::instance::{Calendar, Command, InstanceUpdate};

pub(super) const DEFAULT_ADDRESS: &str = "127.0.0.1:7468";

#[derive(Args)]
pub(super) struct Connect {
    /// Print JSON, for programs
    #[arg(long)]
    pub json: bool,
    /// The daemon, as HOST:PORT or a URL; with several, the next is tried when one fails
    #[arg(long, env = "DUELINE_SERVER", default_value = DEFAULT_ADDRESS, value_delimiter = ',', value_name = "ADDRESS,…", help_heading = "Connection")]
    server: Vec<String>,
    /// The bearer token; the variable keeps it out of process lists
    #[arg(long, env = "DUELINE_TOKEN", hide_env_values = true, help_heading = "Connection")]
    token: Option<String>,
    /// Use TLS, and trust this authority (PEM)
    #[arg(long, env = "DUELINE_CA_CERT", value_name = "FILE", help_heading = "Connection")]
    ca_cert: Option<PathBuf>,
    /// Use TLS, with this client certificate (PEM)
    #[arg(
        long,
        env = "DUELINE_CLIENT_CERT",
        value_name = "FILE",
        requires = "client_key",
        help_heading = "Connection"
    )]
    client_cert: Option<PathBuf>,
    /// The client certificate's key (PEM)
    #[arg(
        long,
        env = "DUELINE_CLIENT_KEY",
        value_name = "FILE",
        requires = "client_cert",
        help_heading = "Connection"
    )]
    client_key: Option<PathBuf>,
}

impl Connect {
    pub fn client(&self) -> Result<Client> {
        let read = |path: &Path| std::fs::read(path).with_context(|| format!("cannot read {}", path.display()));
        let file = |path: &Option<PathBuf>| path.as_deref().map(read).transpose();
        let config = Config {
            token: self.token.clone().filter(|token| !token.is_empty()),
            ca_certificate: file(&self.ca_cert)?,
            identity: file(&self.client_cert)?.zip(file(&self.client_key)?),
            ..Config::default()
        };
        Ok(Client::with_config(&self.server, config).map_err(|error| Usage(error.to_string()))?)
    }
}

/// What to try after this error, in the command line's terms.
pub(super) fn hint(error: &anyhow::Error) -> Option<&'static str> {
    match error.downcast_ref::<client::Error>()? {
        client::Error::Unreachable { cause, .. } if cause.contains("refused") => {
            Some("Start one with `dueline serve`, or say where it is with --server.")
        }
        client::Error::Unreachable { .. } => {
            Some("Check --server. A daemon with TLS needs an https:// address or --ca-cert, and perhaps --client-cert.")
        }
        client::Error::Refused(refusal) => match refusal.reason.as_str() {
            "INSTANCE_NOT_FOUND" => Some("`dueline list` shows the instances, and `dueline create` makes one."),
            "TOKEN_REQUIRED" => Some("Put the token in DUELINE_TOKEN."),
            "CLOCK_BACKWARDS" => Some("The flag for that is --allow-backwards."),
            _ => match refusal.metadata.get("field")?.as_str() {
                "step" | "update.step" => Some("--step names a step of a plant's order, and `dueline why` lists them."),
                "job.steps" => Some("A plant's order takes --route for each step, or --like for another's steps."),
                _ => None,
            },
        },
        client::Error::Config(_) | client::Error::Protocol(_) => None,
    }
}

#[derive(Args)]
pub(super) struct ChosenInstance {
    /// The instance's name; not needed if the daemon has only one
    #[arg(env = "DUELINE_INSTANCE", allow_negative_numbers = true)]
    instance: Option<String>,
    #[command(flatten)]
    pub connect: Connect,
}

impl ChosenInstance {
    pub async fn open(&self) -> Result<Remote> {
        let client = self.connect.client()?;
        if let Some(name) = &self.instance {
            return Ok(client.instance(name).await?);
        }
        match &client.list().await?[..] {
            [only] => Ok(only.clone()),
            [] => bail!("the daemon has no instance yet; make one with `dueline create NAME`"),
            several => {
                let names = print::some_of(several.iter().map(|remote| remote.info().name.as_str()));
                Err(Usage(format!("say which instance: {names}. Its name comes first, and a job's id after it")).into())
            }
        }
    }
}

/// How often a change is tried when others write in between.
pub(super) const TRIES: usize = 50;

/// The arguments of a command that writes to one instance.
#[derive(Args)]
pub(super) struct Writing {
    #[command(flatten)]
    pub chosen: ChosenInstance,
    #[command(flatten)]
    pub guards: Guards,
}

impl Writing {
    /// Reads the command's values in the instance's terms, sends it, and prints the decisions.
    pub async fn send(&self, command: impl FnOnce(&Values) -> Result<Command>) -> Result<()> {
        let remote = self.chosen.open().await?;
        let record = self.apply(&remote, command(&Values::of(remote.info()))?, None).await?;
        self.report(&remote, &record)
    }

    /// Returns the whole event, unless it is a large one of a dry run.
    pub async fn apply(
        &self,
        remote: &Remote,
        command: Command,
        expected_calendar: Option<Calendar>,
    ) -> Result<Record, client::Error> {
        let forecast = !super::floor::moves_the_clock(&command);
        let options = |guards| Options { expected_calendar: expected_calendar.clone(), forecast, ..guards };
        let send = |guards| remote.apply_with(command.clone(), options(guards));
        let record = self.guards.send(send).await?;
        if record.continued
            && !self.guards.dry_run
            && let Ok(client::Update::Event(whole)) = remote.watch_after(record.revision - 1).next().await
        {
            return Ok(whole);
        }
        Ok(record)
    }

    /// Changes settings that must be sent whole. If anyone writes after they were read, it reads them again, so
    /// that it undoes no breakdown or holiday.
    pub async fn amend_setup(&self, change: impl Fn(&Info) -> Result<InstanceUpdate>) -> Result<()> {
        let mut tries = 1;
        loop {
            let remote = self.chosen.open().await?;
            let command = Command::UpdateInstance(change(remote.info())?);
            let send = |options: Options| {
                let expected_revision = options.expected_revision.or(Some(remote.info().revision));
                remote.apply_with(command.clone(), Options { expected_revision, forecast: true, ..options })
            };
            let may_repeat = self.guards.expect_revision.is_none() && tries < TRIES;
            match self.guards.send(send).await {
                Err(error) if may_repeat && error.reason() == Some("REVISION_MISMATCH") => tries += 1,
                answer => {
                    let record = answer?;
                    self.report(&remote, &record)?;
                    return super::floor::warn_of_paused_overruns(&record);
                }
            }
        }
    }

    pub fn report(&self, remote: &Remote, record: &Record) -> Result<()> {
        let units = &remote.info().units;
        if self.chosen.connect.json {
            return print::json::print(print::json::record(record, units));
        }
        let trial = if self.guards.dry_run { " (dry run: nothing has changed)" } else { "" };
        print::line(format_args!("{}{trial}", print::sentence(record, units)))
    }
}
