//! The columns that are not read, and what they seem to hold.

use super::states::is_named_as_a_state;
use crate::instance::echo;
use crate::notation::{self, Unit, WrittenDate, words};
use crate::orders::header::Column;
use crate::orders::rows::Rows;

/// A column with more values than this has too many to show.
const FEW_VALUES: usize = 8;

pub(in crate::orders) struct Unused<'a> {
    pub name: &'a str,
    /// If it could matter to the plan: what it looks like, and the flag that would read it.
    pub hint: Option<(&'static str, &'static str)>,
    /// As they first appear. `None` if they are many.
    pub values: Option<Vec<&'a str>>,
}

impl<'a> Unused<'a> {
    /// The columns that the plan does not use. Labels and a lookup's keys are left out, unless they have a hint.
    pub fn all(rows: &'a Rows) -> Vec<Self> {
        let is_key = |column: &Column| {
            let mut names = rows.mapping.lookup_keys().flat_map(|(in_orders, in_lookup)| [in_orders, in_lookup]);
            names.any(|name| words::squeezed(name) == words::squeezed(&column.name))
        };
        let mut all = Vec::new();
        for column in &rows.columns.unused {
            let hint = hint(column, rows);
            if hint.is_some() || !rows.columns.labels.contains(column) && !is_key(column) {
                all.push(Self { name: &column.name, hint, values: few_values(column, rows) });
            }
        }
        all
    }

    /// `"Priority" (a priority, for --weight: "1", "2")`.
    pub fn describe(&self) -> String {
        let hint = self.hint.map(|(what, flag)| format!("{what}, for --{flag}"));
        let values = self.values.as_ref().map(|values| match values[..] {
            [] => "empty".to_owned(),
            _ => values.iter().map(|value| echo(value)).collect::<Vec<_>>().join(", "),
        });
        let details: Vec<_> = hint.into_iter().chain(values).collect();
        if details.is_empty() { echo(self.name) } else { format!("{} ({})", echo(self.name), details.join(": ")) }
    }
}

fn few_values<'a>(column: &'a Column, rows: &'a Rows) -> Option<Vec<&'a str>> {
    let mut values = Vec::new();
    for (_, cell) in rows.cells(column) {
        if !values.contains(&cell.text) {
            values.push(cell.text);
        }
        if values.len() > FEW_VALUES {
            return None;
        }
    }
    Some(values)
}

fn hint(column: &Column, rows: &Rows) -> Option<(&'static str, &'static str)> {
    let (_, first) = rows.cells(column).next()?;
    let columns = &rows.columns;
    let is_time = first.text.contains(':') && notation::time_of_day(first.text).is_some();
    let has_dates = || rows.cells(column).take(50).any(|(_, cell)| WrittenDate::parse(cell.text).is_some());
    let is_release = || words::squeezed(&column.name) == "release" || has_dates();
    // Outside a plant each step is a job, so its column is part of the id.
    let step_flag = if rows.mapping.plant { "step" } else { "id" };
    let kinds = [
        (is_named_as_a_state(column), "a state", "where"),
        (column.is_like_setup(), "a set-up", "setup"),
        (column.is_like(words::LIKE_UNIT) && Unit::written(first.text).is_some(), "a unit", "unit-column"),
        (columns.release.is_none() && column.is_like(words::LIKE_RELEASE) && is_release(), "a release", "release"),
        (columns.weight.is_none() && column.is_like(words::LIKE_PRIORITY), "a priority", "weight"),
        (column.is_like(words::LIKE_TIME_OF_DAY) && is_time, "a time", "due"),
        (column.is_like(words::LIKE_STEP) && columns.step_ids().is_empty(), "a step", step_flag),
        (column.is_like(words::LIKE_CENTRE) && columns.machine.is_none(), "a work centre", "machine"),
    ];
    kinds.into_iter().find(|(fits, ..)| *fits).map(|(_, what, flag)| (what, flag))
}
