//! Flags as someone wrote them. A mapping file keeps them that way, in TOML.

use toml::{Table, Value};

use super::{Arity, Flags, Usage, validate};
use crate::instance::echo;

/// A mapping file may give these as lists, where the command line has commas.
const COLUMN_LISTS: [&str; 7] = ["id", "step", "due", "release", "fill-down", "unit-column", "lookup-key"];

/// Each flag's name without dashes, and one value, which is empty for a switch.
#[derive(Clone, Debug, Default)]
pub(crate) struct Written(pub Vec<(String, String)>);

impl Written {
    /// Reads a mapping file that may hold the flags of `T`.
    pub fn from_toml<T: Flags>(table: Table) -> Result<Self, Usage> {
        let known = T::table();
        let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let mut written = Vec::new();
        for (key, value) in table {
            let name = key.replace('_', "-");
            let Some(flag) = known.iter().find(|flag| flag.name == name) else {
                return Err(Usage(format!("--mapping: {} is no flag that a mapping keeps", echo(&key))));
            };
            let texts = match (value, flag.arity) {
                (Value::Boolean(false), _) => Vec::new(),
                (Value::Boolean(true), Arity::Switch | Arity::SwitchOrRepeated) => vec![String::new()],
                (_, Arity::Switch) => return Err(Usage(format!("--mapping: {key} must be true or false"))),
                (Value::Boolean(true), _) => return Err(Usage(format!("--mapping: {key} needs a value"))),
                (Value::Array(parts), _) if COLUMN_LISTS.contains(&flag.name) => {
                    vec![parts.iter().map(text).collect::<Vec<_>>().join(",")]
                }
                (Value::Array(values), _) => values.iter().map(text).collect(),
                (value, _) => vec![text(&value)],
            };
            written.extend(texts.into_iter().map(|text| (name.clone(), text)));
        }
        Ok(Self(written))
    }

    /// The text of a mapping file, with the flags of `T` alone.
    pub fn to_toml<T: Flags>(&self) -> String {
        let mut table = Table::new();
        for flag in T::table() {
            let texts = self.0.iter().filter(|(name, _)| name == flag.name);
            let values: Vec<_> = texts.map(|(_, text)| Value::from(text.as_str())).collect();
            let value = match (values.first(), flag.arity) {
                (None, _) => continue,
                (Some(_), Arity::Switch) => Value::Boolean(true),
                (Some(value), Arity::Once) => value.clone(),
                (Some(_), Arity::Repeated | Arity::SwitchOrRepeated) => Value::Array(values),
            };
            table.insert(flag.name.to_owned(), value);
        }
        table.to_string()
    }

    pub fn has(&self, flag: &str) -> bool {
        self.0.iter().any(|(name, _)| name == flag)
    }

    pub fn remove(&mut self, flag: &str) {
        self.0.retain(|(name, _)| name != flag);
    }

    /// These flags, and those of `saved` that they do not replace.
    pub fn over(mut self, mut saved: Self) -> Self {
        saved.0.retain(|(name, _)| !self.has(name));
        self.0.append(&mut saved.0);
        self
    }

    /// The typed flags, each checked by itself.
    pub fn fill<T: Flags>(&self) -> Result<T, Usage> {
        let mut flags = T::default();
        for (name, text) in &self.0 {
            match flags.set(name, text) {
                Ok(true) => {}
                Ok(false) => return Err(Usage(format!("there is no flag {}", echo(name)))),
                Err(problem) => return Err(Usage(format!("--{name} {}: {problem}", echo(text)))),
            }
        }
        Ok(flags)
    }

    /// The typed flags, checked by themselves and together.
    pub fn parse<T: Flags>(&self) -> Result<T, Usage> {
        let flags = self.fill()?;
        validate(&flags)?;
        Ok(flags)
    }
}
