//! JSON and JSON Lines: a list of records, bare or inside an object, or one record after another.
//!
//! Values are taken as they are written, so a long number that serves as an id loses no digit.

use std::collections::HashMap;
use std::fmt;

use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::instance::echo;
use crate::orders::mapping::Mapping;
use crate::orders::question::Error;
use crate::orders::table::{Cell, Table};

/// Objects within objects give columns such as `customer.name`, down to this depth.
const DEEPEST: usize = 3;

pub(super) fn tables(text: &str, mapping: &Mapping) -> Result<Vec<Table>, Error> {
    let values: Vec<&RawValue> = serde_json::Deserializer::from_str(text).into_iter().collect::<Result<_, _>>()?;
    let mut tables = Vec::new();
    match values[..] {
        [list] if list.get().starts_with('[') => tables.push(table(&parse::<Vec<_>>(list)?, mapping)?),
        [object] => {
            find_lists(object, 0, mapping, &mut tables)?;
            tables.push(table(&values, mapping)?);
        }
        _ => tables.push(table(&values, mapping)?),
    }
    Ok(tables)
}

fn find_lists(object: &RawValue, depth: usize, mapping: &Mapping, tables: &mut Vec<Table>) -> Result<(), Error> {
    for (key, value) in parse::<Fields>(object)?.0 {
        if value.get().starts_with('{') && depth < DEEPEST {
            find_lists(value, depth + 1, mapping, tables)?;
        } else if value.get().strip_prefix('[').is_some_and(|items| items.trim_start().starts_with(['{', '['])) {
            let mut list = table(&parse::<Vec<_>>(value)?, mapping)?;
            list.origin.name = Some(key);
            tables.push(list);
        }
    }
    Ok(())
}

/// Objects become rows under a header of their keys. Lists are rows as they stand.
fn table(records: &[&RawValue], mapping: &Mapping) -> Result<Table, Error> {
    let mut builder = Builder { table: Table::default(), columns: HashMap::new(), row: 0, room: mapping.max_bytes() };
    for record in records {
        builder.row += 1;
        match record.get().as_bytes().first() {
            Some(b'{') => builder.add_object(record, "", 0, mapping)?,
            Some(b'[') => (0..).zip(parse::<Vec<_>>(record)?).try_for_each(|(at, value)| builder.add(at, value))?,
            _ => return Err(Error::new(format!("row {}: {} is not a record", builder.row, echo(record.get())))),
        }
        builder.table.end_row(builder.row, 0);
    }
    let Builder { mut table, columns, .. } = builder;
    let mut keys: Vec<_> = columns.into_iter().map(|(key, (column, _))| (column, key)).collect();
    keys.sort_unstable();
    keys.iter().for_each(|(column, key)| table.push_text(*column, key));
    let records = table.rows.len();
    table.end_row(0, 0);
    table.rows.rotate_left(records);
    Ok(table)
}

struct Builder {
    table: Table,
    /// Each key's column, and the last row that had it.
    columns: HashMap<String, (u32, u32)>,
    row: u32,
    /// The bytes that joined keys may still take.
    room: u64,
}

impl Builder {
    fn add_object(&mut self, object: &RawValue, path: &str, depth: usize, mapping: &Mapping) -> Result<(), Error> {
        for (mut key, value) in parse::<Fields>(object)?.0 {
            self.room = self.room.checked_sub(path.len() as u64).ok_or_else(|| mapping.too_large("unpacks to"))?;
            key.insert_str(0, path);
            if value.get().starts_with('{') && depth < DEEPEST {
                self.add_object(value, &format!("{key}."), depth + 1, mapping)?;
                continue;
            }
            if self.columns.get(&key).is_some_and(|(_, last)| *last == self.row) {
                return Err(Error::new(format!("row {}: the key {} is there twice; remove one", self.row, echo(&key))));
            }
            let next = self.columns.len() as u32;
            let (column, last) = self.columns.entry(key).or_insert((next, 0));
            *last = self.row;
            let column = *column;
            self.add(column, value)?;
        }
        Ok(())
    }

    fn add(&mut self, column: u32, value: &RawValue) -> Result<(), Error> {
        match value.get().as_bytes().first() {
            Some(b'"') => self.table.push_text(column, &parse::<String>(value)?),
            Some(b'-' | b'0'..=b'9') => self.table.push(column, Cell::number(value.get())),
            Some(b'n') => {}
            _ => self.table.push_text(column, value.get()),
        }
        Ok(())
    }
}

fn parse<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Result<T, Error> {
    Ok(serde_json::from_str(value.get())?)
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::new(format!("the file is not valid JSON: {error}"))
    }
}

/// An object's fields in their order, with any that are repeated.
struct Fields<'a>(Vec<(String, &'a RawValue)>);

impl<'a> Deserialize<'a> for Fields<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Fields<'a> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(field) = map.next_entry()? {
            self.0.push(field);
        }
        Ok(self)
    }
}
