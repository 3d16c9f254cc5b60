//! Offers a table of [`Flags`] on the command line.

use std::ops::Deref;

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

use crate::flags::{Arity, Flag, Flags, Written};

/// The flags of `T` that the command line has, each checked by itself.
pub(super) struct Given<T> {
    flags: T,
    pub written: Written,
}

impl<T> Deref for Given<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.flags
    }
}

impl<T: Flags> FromArgMatches for Given<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut written = Written::default();
        for Flag { name, arity, .. } in T::table() {
            let texts = match arity {
                Arity::Switch if matches.get_flag(name) => vec![String::new()],
                Arity::Switch => Vec::new(),
                Arity::Once | Arity::Repeated | Arity::SwitchOrRepeated => {
                    matches.get_many(name).into_iter().flatten().cloned().collect()
                }
            };
            written.0.extend(texts.into_iter().map(|text| (name.to_owned(), text)));
        }
        let flags = written.fill().map_err(|usage| clap::Error::raw(ErrorKind::ValueValidation, usage))?;
        Ok(Self { flags, written })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl<T: Flags> Args for Given<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::table().into_iter().map(argument))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

fn argument(Flag { name, placeholder, heading, help, arity, choices }: Flag) -> Arg {
    let mut argument = Arg::new(name).long(name).help(help.trim());
    if !heading.is_empty() {
        argument = argument.help_heading(heading);
    }
    argument = match arity {
        Arity::Switch => return argument.action(ArgAction::SetTrue),
        Arity::Once => argument.action(ArgAction::Set),
        Arity::Repeated => argument.action(ArgAction::Append),
        Arity::SwitchOrRepeated => argument.action(ArgAction::Append).num_args(0..=1).default_missing_value(""),
    };
    if !choices.is_empty() {
        let choice = |spellings: &&[&'static str]| PossibleValue::new(spellings[0]).aliases(spellings[1..].to_vec());
        argument = argument.value_parser(PossibleValuesParser::new(choices.iter().map(choice)));
    }
    argument.value_name(placeholder).allow_negative_numbers(true)
}
