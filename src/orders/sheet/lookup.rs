//! A second table with what is kept apart from the orders, such as a rate for each part.

use std::collections::HashMap;

use crate::instance::{MAX_STEPS, echo};
use crate::notation::{some_of, words};
use crate::orders::formats;
use crate::orders::header::{self, Header, Place};
use crate::orders::mapping::Mapping;
use crate::orders::question::Question;
use crate::orders::table::{Cell, Row, Table};

pub(in crate::orders) struct Lookup {
    pub table: Table,
    pub header: Header,
    /// The key's columns among the orders.
    pub key: Vec<u32>,
    rows: HashMap<String, Entry>,
}

struct Entry {
    /// The places of the rows that have the key.
    places: Vec<usize>,
    /// The number of the first row that has the key again, with other values.
    contradicted_in: Option<u32>,
}

/// The tables that `--lookup` names: one of the file's `sheets`, which is taken from them, or those of `file`.
pub(super) fn tables(
    sheets: &mut Vec<Table>,
    file: Option<&[u8]>,
    mapping: &Mapping,
) -> Result<Option<Vec<Table>>, Question> {
    let Some(name) = &mapping.lookup else { return Ok(None) };
    if sheets.len() > 1
        && let Some(at) = sheets.iter().position(|sheet| sheet.is_called(name))
    {
        return Ok(Some(vec![sheets.remove(at)]));
    }
    let file =
        file.ok_or_else(|| Question::new(format!("there is no other sheet and no file {} for --lookup", echo(name))))?;
    let tables = formats::tables(file, &mapping.for_lookup());
    tables.map(Some).map_err(|error| Question::new(format!("--lookup {}: {error}", echo(name))))
}

impl Lookup {
    /// Of several tables, it takes the one that has most of the wanted columns.
    pub(super) fn new(tables: Vec<Table>, mapping: &Mapping) -> Result<Self, Question> {
        let own_mapping = mapping.for_lookup();
        let found =
            tables.into_iter().rev().filter_map(|table| header::find(&table, &own_mapping).map(|it| (table, it)));
        let (table, header) =
            found.max_by_key(|(_, header)| header.fit).ok_or_else(|| Question::new("--lookup names an empty table"))?;
        Ok(Self { table, header: header.of_lookup(), key: Vec::new(), rows: HashMap::new() })
    }

    /// Finds the key on both sides.
    pub(super) fn join(&mut self, orders: &Header, mapping: &Mapping) -> Result<(), Question> {
        let mut own_key = Vec::new();
        for (name, own_name) in mapping.lookup_keys() {
            self.key.extend(position(orders.named("lookup-key", name)?.place));
            own_key.extend(position(
                self.header.find("lookup-key", own_name)?.ok_or_else(|| self.which_key(orders))?.place,
            ));
        }
        if own_key.is_empty() {
            return Err(self.which_key(orders));
        }
        self.index(&own_key, orders, mapping);
        Ok(())
    }

    fn which_key(&self, orders: &Header) -> Question {
        let names = some_of(self.header.columns().map(|column| echo(&column.name)), 0);
        let question =
            Question::new(format!("--lookup-key COL, or COL=COL, must name one of the lookup's columns: {names}"));
        let shared = self.header.columns().take(200).filter(|column| orders.named("", &column.name).is_ok());
        shared.take(4).fold(question, |question, column| question.answer("lookup-key", &column.name, &column.name))
    }

    fn index(&mut self, key: &[u32], orders: &Header, mapping: &Mapping) {
        let Self { table, header, rows, .. } = self;
        let named = mapping.column_names().filter_map(|names| header.several("", names).ok()).flatten();
        // Two steps of one part are not one, even if they take equally long.
        let steps = header.columns().find(|column| column.is_like(words::LIKE_STEP));
        let found = header.usual(header::DURATION).ok().flatten();
        let telling: Vec<_> = named.chain(steps).chain(found).filter_map(|column| position(column.place)).collect();
        let own_filters = mapping.filters.iter().filter(|filter| matches!(orders.find("", &filter.column), Ok(None)));
        let own_filters: Vec<_> =
            own_filters.filter_map(|it| Some((it, position(header.named("", &it.column).ok()?.place)?))).collect();
        let passes = |row: &Row| own_filters.iter().all(|(filter, column)| filter.keeps(table.cell(row, *column).text));
        let body = table.rows.iter().enumerate().skip(header.rows.end);
        let (chosen, others): (Vec<_>, Vec<_>) = body.partition(|(_, row)| passes(row));
        for (at, row) in chosen {
            let entry =
                rows.entry(joined(table, row, key)).or_insert(Entry { places: Vec::new(), contradicted_in: None });
            entry.places.push(at);
            let first = &table.rows[entry.places[0]];
            if telling.iter().any(|&column| table.cell(row, column).text != table.cell(first, column).text) {
                entry.contradicted_in.get_or_insert(row.number);
            }
        }
        // A key of which no row passes keeps one, by which its orders are then left out.
        for (at, row) in others {
            rows.entry(joined(table, row, key)).or_insert(Entry { places: vec![at], contradicted_in: None });
        }
    }

    /// One of the `orders` once for each of its steps. If it has none or too many, its one row is a fault.
    pub fn routing(&self, orders: &Table, order: &Row) -> impl Iterator<Item = Row> {
        let count = self.rows.get(&joined(orders, order, &self.key)).map_or(1, |entry| entry.places.len());
        let count = if count > MAX_STEPS { 1 } else { count as u8 };
        (0..count).map(|place| order.with_routing_place(place))
    }

    /// The row for one of the `orders`, or why there is none.
    pub fn row_for(&self, orders: &Table, order: &Row) -> Result<&Row, String> {
        let key = joined(orders, order, &self.key);
        let shown = || echo(&key.replace('\0', "/"));
        let is_blank = key.bytes().all(|byte| byte == 0);
        let entry = if is_blank { None } else { self.rows.get(&key) };
        match entry {
            None => Err(format!("{} is not in the lookup, where keys must be written just the same", shown())),
            Some(Entry { places, .. }) if places.len() > MAX_STEPS && order.routing_place.is_some() => {
                Err(format!("{} has {} steps in the lookup, but {MAX_STEPS} is the most", shown(), places.len()))
            }
            Some(Entry { places, contradicted_in }) if order.routing_place.is_some() || contradicted_in.is_none() => {
                Ok(&self.table.rows[places[usize::from(order.routing_place.unwrap_or(0))]])
            }
            Some(Entry { places, contradicted_in }) => Err(format!(
                "{} is in rows {} and {} of the lookup, which differ; add a column to --lookup-key, or give --plant if those are its steps",
                shown(),
                self.table.rows[places[0]].number,
                contradicted_in.unwrap_or_default()
            )),
        }
    }

    pub(super) fn cell(&self, orders: &Table, order: &Row, column: u32) -> Cell<'_> {
        self.row_for(orders, order).map(|row| self.table.cell(row, column)).unwrap_or_default()
    }
}

fn position(place: Place) -> Option<u32> {
    match place {
        Place::Sheet(at) | Place::Lookup(at) => Some(at),
        Place::Constant => None,
    }
}

fn joined(table: &Table, row: &Row, columns: &[u32]) -> String {
    columns.iter().map(|&column| table.cell(row, column).text).collect::<Vec<_>>().join("\0")
}
