//! The flags that describe a kind of order file, and the files that keep them for the next time.
//!
//! A mapping file is those flags in TOML. It is read by turning it back into flags, so it knows
//! every one of them, and checks it the same way.

use std::path::Path;

use anyhow::{Context, Result};
use clap::parser::ValueSource;
use clap::{ArgAction, ArgMatches, Args, Command, CommandFactory, FromArgMatches, Parser};
use toml::{Table, Value};

use super::hours::Hours;
use super::machines::OfCentre;
use super::usage::Usage;
use crate::orders::Mapping;

#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(crate) struct Flags {
    #[command(flatten)]
    pub mapping: Mapping,
    /// The instance's name, for a file of one work centre [default: the file's name]
    #[arg(long, value_name = "NAME", conflicts_with = "machine")]
    pub instance: Option<String>,
    /// The machines of each work centre, or of one: 3, left,right or Milling=3 [default: 1]
    #[arg(long, value_name = "[CENTRE=]N|NAME,…", value_parser = OfCentre::parse)]
    pub machines: Vec<OfCentre>,
    /// Load the fewest promises that cannot hold as optional jobs, and list them
    #[arg(long)]
    pub relax_promises: bool,
    /// The zone of the file's dates, such as Europe/Berlin [default: UTC]
    #[arg(long, value_name = "ZONE", help_heading = "Calendar")]
    pub time_zone: Option<String>,
    #[command(flatten)]
    pub hours: Hours,
}

/// [`Flags`] as they were written, by their long names.
#[derive(Clone)]
pub(crate) struct Written(Table);

impl Written {
    /// These flags, and those in the file that they do not replace.
    pub fn over(mut self, path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
        let saved: Table = text.parse().with_context(|| format!("{} is not a mapping", path.display()))?;
        for (key, value) in saved {
            self.0.entry(key.replace('_', "-")).or_insert(value);
        }
        Ok(self)
    }

    /// The text of a mapping file.
    pub fn to_toml(&self) -> String {
        self.0.to_string()
    }

    pub fn parse(&self) -> Result<Flags> {
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let arguments = self.0.iter().flat_map(|(flag, value)| match value {
            Value::Boolean(set) => Vec::from_iter(set.then(|| format!("--{flag}"))),
            Value::Array(parts)
                if ["id", "due", "release", "fill-down", "unit-column", "lookup-key"].contains(&flag.as_str()) =>
            {
                vec![format!("--{flag}={}", Vec::from_iter(parts.iter().map(text)).join(","))]
            }
            Value::Array(values) => values.iter().map(|value| format!("--{flag}={}", text(value))).collect(),
            value => vec![format!("--{flag}={}", text(value))],
        });
        Flags::try_parse_from(arguments).map_err(|error| Usage(format!("--mapping: {}", cause(&error))).into())
    }
}

/// What clap has to say, without its advice on usage.
pub(crate) fn cause(error: &clap::Error) -> String {
    error.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().trim().to_owned()
}

impl FromArgMatches for Written {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let (command, mut flags) = (Flags::command(), Table::new());
        let given = |id: &str| matches.value_source(id) == Some(ValueSource::CommandLine);
        for flag in command.get_arguments().filter(|flag| given(flag.get_id().as_str())) {
            let values = matches.get_raw(flag.get_id().as_str()).into_iter().flatten();
            let mut values = values.map(|value| Value::from(value.to_string_lossy().into_owned()));
            let value = match flag.get_action() {
                ArgAction::SetTrue => Some(Value::Boolean(true)),
                ArgAction::Append => Some(Value::Array(values.collect())),
                _ => values.next(),
            };
            flags.extend(flag.get_long().map(str::to_owned).zip(value));
        }
        Ok(Self(flags))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

impl Args for Written {
    fn augment_args(command: Command) -> Command {
        command.args(Flags::command().get_arguments())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
