//! `--machines`: a count, or names.

use super::{Usage, Value};
use crate::instance::{Machine, echo};
use crate::planner::MAX_MACHINES;

pub(crate) type Machines = Vec<Machine>;

/// `3`, or `left,right`.
pub(crate) fn parse(text: &str) -> Result<Machines, String> {
    match text.trim().parse::<i64>() {
        Ok(count) if (1..=MAX_MACHINES as i64).contains(&count) => Ok(Machine::numbered(count as usize)),
        Ok(count) => Err(format!("there must be 1 to {MAX_MACHINES} machines, not {count}")),
        Err(_) => Ok(text.split(',').map(|name| Machine::new(name.trim())).collect()),
    }
}

/// The machines of one of a file's work centres, or of all that are not named.
#[derive(Clone, Debug)]
pub(crate) struct OfCentre {
    centre: Option<String>,
    machines: Machines,
}

impl Value for OfCentre {
    fn parse(text: &str) -> Result<Self, String> {
        let (centre, machines) = text.rsplit_once('=').map_or((None, text), |(centre, rest)| (Some(centre), rest));
        Ok(Self { centre: centre.map(|name| name.trim().to_owned()), machines: parse(machines)? })
    }
}

impl OfCentre {
    /// The last that names the centre, or else the last that names none.
    pub fn find(all: &[Self], centre: &str) -> Option<Machines> {
        let last_for = |name: Option<&str>| all.iter().rfind(|it| it.centre.as_deref() == name);
        last_for(Some(centre)).or_else(|| last_for(None)).map(|it| it.machines.clone())
    }

    /// A misspelt centre would be planned on one machine. But one may also have no orders today, so this
    /// fails only if a name is wrong beyond doubt, and otherwise returns a note.
    pub fn check(all: &[Self], centres: &[&str]) -> Result<Option<String>, Usage> {
        let unknown = || all.iter().filter_map(|it| it.centre.as_deref()).filter(|name| !centres.contains(name));
        for name in unknown() {
            if let Some(alike) = centres.iter().find(|centre| centre.to_lowercase() == name.to_lowercase()) {
                return Err(Usage(format!(
                    "--machines: the file spells work centre {} as {}",
                    echo(name),
                    echo(alike)
                )));
            }
        }
        let names: Vec<_> = unknown().map(echo).collect();
        Ok((!names.is_empty())
            .then(|| format!("--machines names {}, for which the file has no orders", names.join(", "))))
    }
}
