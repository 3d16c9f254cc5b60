//! Flags that can be given for each work centre: `--machines`, and in a plant `--changeover` and `--shift`.

use super::{Usage, Value};
use crate::instance::{Machine, echo};
use crate::planner::MAX_MACHINES;

/// The machines of a single work centre: `3`, or `left,right`.
pub(crate) fn parse(text: &str) -> Result<Machines, String> {
    match Machines::parse(text)? {
        Machines::Unlimited => Err(ONLY_IN_A_PLANT.to_owned()),
        machines => Ok(machines),
    }
}

pub(crate) const ONLY_IN_A_PLANT: &str = "only a work centre of a plant can be unlimited";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Machines {
    Count(usize),
    Names(Vec<String>),
    Unlimited,
}

impl Value for Machines {
    fn parse(text: &str) -> Result<Self, String> {
        match text.trim().parse::<i64>() {
            Ok(count) if (1..=MAX_MACHINES as i64).contains(&count) => Ok(Self::Count(count as usize)),
            Ok(count) => Err(format!("there must be 1 to {MAX_MACHINES} machines, not {count}")),
            Err(_) if text.trim() == "unlimited" => Ok(Self::Unlimited),
            Err(_) => Ok(Self::Names(text.split(',').map(|name| name.trim().to_owned()).collect())),
        }
    }
}

impl Machines {
    pub fn of_book(&self) -> Vec<Machine> {
        match self {
            Self::Count(count) => Machine::numbered(*count),
            Self::Names(names) => names.iter().map(Machine::new).collect(),
            Self::Unlimited => Vec::new(),
        }
    }
}

impl OfCentre<Machines> {
    /// The machines of this centre. Their names must be unique in the plant, so each gets the centre's name as a
    /// prefix, unless the flag listed the names for this very centre. A count of 1 gives the centre's name itself.
    pub fn in_plant(&self, centre: &str) -> Vec<Machine> {
        let is_named_for_this_centre = self.centre.is_some() && matches!(self.value, Machines::Names(_));
        let name = |machine: Machine| match self.value {
            Machines::Count(1) => centre.to_owned(),
            _ if is_named_for_this_centre => machine.name,
            _ => format!("{centre}-{}", machine.name),
        };
        self.value.of_book().into_iter().map(|machine| Machine::new(name(machine)).in_centre(centre)).collect()
    }
}

/// A value for one work centre, as in `Milling=3`, or for all that are not named.
#[derive(Clone, Debug)]
pub(crate) struct OfCentre<T> {
    pub centre: Option<String>,
    pub value: T,
}

impl<T: Value> Value for OfCentre<T> {
    fn parse(text: &str) -> Result<Self, String> {
        match text.rsplit_once('=') {
            Some((centre, value)) => Ok(Self { centre: Some(centre.trim().to_owned()), value: T::parse(value)? }),
            None => Ok(Self { centre: None, value: T::parse(text)? }),
        }
    }
}

impl<T> OfCentre<T> {
    pub fn names(&self, centre: &str) -> bool {
        self.centre.as_deref() == Some(centre)
    }

    /// The last that names the centre, or else the last that names none.
    pub fn find<'a>(all: &'a [Self], centre: &str) -> Option<&'a Self> {
        let last_for = |name: Option<&str>| all.iter().rfind(|it| it.centre.as_deref() == name);
        last_for(Some(centre)).or_else(|| last_for(None))
    }

    /// Checks the centres that a flag names against the file's `centres`, since a misspelt one would be planned
    /// without its value. A name that differs only in case is an error. Any other unknown name gets a note, as
    /// that centre may simply have no orders today.
    pub fn check(flag: &str, all: &[Self], centres: &[&str]) -> Result<Option<String>, Usage> {
        let unknown = || all.iter().filter_map(|it| it.centre.as_deref()).filter(|name| !centres.contains(name));
        for name in unknown() {
            if let Some(alike) = centres.iter().find(|centre| centre.to_lowercase() == name.to_lowercase()) {
                return Err(Usage(format!("{flag}: the file spells work centre {} as {}", echo(name), echo(alike))));
            }
        }
        let names: Vec<_> = unknown().map(echo).collect();
        if names.is_empty() {
            return Ok(None);
        }
        Ok(Some(format!("{flag} names {}, for which the file has no orders", names.join(", "))))
    }
}
