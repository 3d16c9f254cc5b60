//! The flags that guard a write.

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};
use ring::digest::{Context, SHA256};

use crate::client::{Error, Options};

/// The arguments that an [`Intent`] leaves out, as they only say how a write is sent and shown.
const NO_PART_OF_THE_WRITE: [&str; 10] = [
    "json",
    "server",
    "token",
    "ca_cert",
    "client_cert",
    "client_key",
    "dry_run",
    "expect_revision",
    "request_id",
    "instance",
];

#[derive(Args, Clone)]
pub(super) struct Guards {
    /// Show what would happen, and change nothing
    #[arg(long, help_heading = "Guards")]
    pub dry_run: bool,
    /// Refuse unless the instance is at this revision
    #[arg(long, value_name = "N", help_heading = "Guards")]
    pub expect_revision: Option<u64>,
    /// With the same id, a repeat of the command gets the first answer and changes nothing
    #[arg(long, value_name = "ID", help_heading = "Guards")]
    pub request_id: Option<String>,
    #[command(flatten)]
    intent: Intent,
}

impl Guards {
    pub async fn send<T, F: Future<Output = Result<T, Error>>>(
        &self,
        write: impl Fn(Options) -> F,
    ) -> Result<T, Error> {
        let options = Options {
            request_id: self.request_id.clone(),
            expected_revision: self.expect_revision,
            validate_only: self.dry_run,
            ..Options::default()
        };
        if self.request_id.is_none() {
            return write(options).await;
        }
        match write(Options { intent: Some(self.intent.0.clone()), ..options.clone() }).await {
            // The id may have been first used without an intent. Sent without one, the write is compared by content.
            Err(error) if error.reason() == Some("REQUEST_ID_REUSED") => write(options).await,
            answer => answer,
        }
    }
}

/// A hash of a command's arguments as they were typed. By it the daemon recognises a repeated command, even
/// though a relative time such as `+45m` has another value each time.
#[derive(Clone)]
struct Intent(String);

impl FromArgMatches for Intent {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_given = |id: &&str| matches.value_source(id) == Some(ValueSource::CommandLine);
        let mut ids: Vec<_> = matches.ids().map(|id| id.as_str()).filter(is_given).collect();
        // Each struct of flags has a group of its name, whose values are the names of its flags. New groups
        // have capitals too, so that a command keeps the intent that an earlier version gave it.
        ids.retain(|id| !NO_PART_OF_THE_WRITE.contains(id) && !id.starts_with(char::is_uppercase));
        ids.sort_unstable();
        let mut hash = Context::new(&SHA256);
        for id in ids {
            let values: Vec<_> = matches.get_raw(id).into_iter().flatten().collect();
            hash.update(format!("{id}={values:?};").as_bytes());
        }
        Ok(Self(hex::encode(hash.finish())))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|intent| *self = intent)
    }
}

impl Args for Intent {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
