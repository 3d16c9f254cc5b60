//! What each column is taken for.

use super::choice::{Sheet, which_sheet};
use super::suggestion;
use crate::instance::echo;
use crate::notation::{WrittenDate, words};
use crate::orders::faults::Faults;
use crate::orders::header::{self, Column, Place, Role};
use crate::orders::mapping::Mapping;
use crate::orders::question::{Error, Question};
use crate::orders::report::is_own_plan;

#[derive(Debug)]
pub(in crate::orders) enum Work {
    Whole(Column),
    PerPiece { quantity: Column, time: Column, batch: Option<Column> },
    PerHour { quantity: Column, rate: Column },
}

/// A date, whose time of day may have a column of its own.
#[derive(Debug)]
pub(in crate::orders) struct DateColumns {
    pub day: Column,
    pub time: Option<Column>,
}

/// What only a plant's file has.
#[derive(Debug)]
pub(in crate::orders) struct StepColumns {
    pub id: Vec<Column>,
    pub wait: Option<Column>,
    pub lead_time: Option<Column>,
    pub eligible: Option<Column>,
    pub family: Option<Column>,
    /// In one of Dueline's own plans.
    pub planned_state: Option<Column>,
}

#[derive(Debug)]
pub(in crate::orders) struct Columns {
    pub id: Vec<Column>,
    pub work: Work,
    pub setup: Option<Column>,
    /// The unit of the work on each row, and then that of the set-up.
    pub units: Vec<Column>,
    pub due: DateColumns,
    pub mandatory: Option<Column>,
    pub weight: Option<Column>,
    pub release: Option<DateColumns>,
    /// The work centre.
    pub machine: Option<Column>,
    /// In one of Dueline's own plans: the machine within the work centre.
    pub planned_machine: Option<Column>,
    /// In one of Dueline's own plans: the date that a rescheduled job had at first.
    pub first_due: Option<DateColumns>,
    pub steps: Option<StepColumns>,
    pub labels: Vec<Column>,
    /// One for each `--where`.
    pub filtered: Vec<Column>,
    pub filled_down: Vec<Column>,
    /// All of those, each with its flag.
    pub roles: Vec<(&'static str, Column)>,
    /// Those among the first 200 that are not read.
    pub unused: Vec<Column>,
}

impl Work {
    /// The column of times or rates.
    pub fn time(&self) -> &Column {
        let (Self::Whole(time) | Self::PerPiece { time, .. } | Self::PerHour { rate: time, .. }) = self;
        time
    }

    /// The column that a row of totals adds up.
    pub fn amount(&self) -> &Column {
        let (Self::Whole(amount) | Self::PerPiece { quantity: amount, .. } | Self::PerHour { quantity: amount, .. }) =
            self;
        amount
    }
}

impl Columns {
    pub fn of(sheet: &Sheet, mapping: &Mapping) -> Result<Self, Error> {
        if let Some(objection) = &sheet.objection {
            return Err(objection.clone().into());
        }
        let mut finder = Finder::new(sheet);
        match finder.columns(mapping) {
            Some(columns) if finder.faults.is_empty() => Ok(columns),
            _ => {
                let advice = [Some(what_it_has(sheet)), other_sheets(sheet, mapping)].into_iter().flatten();
                Err(finder.faults.into_error(advice.chain(suggestion::flags(sheet, &finder.roles, mapping))))
            }
        }
    }

    /// Whether each of the lookup's rows for an order is a step of it.
    pub fn has_routings_in_lookup(&self) -> bool {
        let Some(steps) = &self.steps else { return false };
        steps.id.iter().chain(&self.machine).any(|column| matches!(column.place, Place::Lookup(_)))
    }

    /// The columns of `--step`.
    pub fn step_ids(&self) -> &[Column] {
        self.steps.as_ref().map_or(&[], |steps| &steps.id)
    }

    /// The columns of `--step`, and the unused ones that seem to number steps.
    pub fn like_steps(&self) -> impl Iterator<Item = &Column> {
        self.step_ids().iter().chain(self.unused.iter().filter(|column| column.is_like(words::LIKE_STEP)))
    }

    /// Each flag with its column, as far as the columns can be found.
    pub(super) fn roles_in(sheet: &Sheet, mapping: &Mapping) -> Vec<(&'static str, Column)> {
        let mut finder = Finder::new(sheet);
        finder.columns(mapping);
        finder.roles
    }
}

fn what_it_has(sheet: &Sheet) -> Question {
    let names: Vec<_> = sheet.header.columns().take(40).map(|column| echo(&column.name)).collect();
    let more = if sheet.header.columns().len() > names.len() { ", …" } else { "" };
    let place = match (sheet.header.number, &sheet.table.origin.name) {
        (0, _) => "the keys are".to_owned(),
        (row, Some(name)) => format!("row {row} of sheet {} has", echo(name)),
        (row, None) => format!("row {row} has"),
    };
    Question::new(format!("{place} {}{more}", names.join(", ")))
}

fn other_sheets(sheet: &Sheet, mapping: &Mapping) -> Option<Question> {
    let others: Vec<_> = sheet.names.iter().filter(|name| !sheet.table.is_called(name)).cloned().collect();
    if others.is_empty() || mapping.sheet.is_some() || mapping.lookup.is_some() {
        return None;
    }
    Some(which_sheet("times that are kept apart need --lookup, and the orders may be in", &others))
}

/// Looks for columns among the orders and then in the lookup, and keeps what it finds and misses.
struct Finder<'a> {
    sheet: &'a Sheet,
    roles: Vec<(&'static str, Column)>,
    faults: Faults,
}

impl<'a> Finder<'a> {
    fn new(sheet: &'a Sheet) -> Self {
        Self { sheet, roles: Vec::new(), faults: Faults::default() }
    }

    fn columns(&mut self, mapping: &Mapping) -> Option<Columns> {
        let id = self.required(header::ID, &mapping.id);
        let work = self.work(mapping);
        let due = self.required(header::DUE, &mapping.due).and_then(|columns| self.date("due", columns));
        let setup = self.value("setup", &mapping.setup);
        let units = self.several("unit-column", mapping.unit_column.iter());
        let mandatory = match &mapping.mandatory {
            Some(name) if self.is_none(name) => None,
            Some(name) => self.named("mandatory", name),
            None => self.usual(header::MANDATORY).flatten(),
        };
        let machine = match &mapping.machine {
            None if mapping.plant => self.own_as("machine", "work_centre"),
            name => name.as_ref().and_then(|name| self.named("machine", name)),
        };
        let steps = mapping.plant.then(|| self.steps(mapping));
        let first_due = self.of_own_plan("original_due").map(|day| DateColumns { day, time: None });
        // Elsewhere, "Weight" is often kilograms.
        let weight = match &mapping.weight {
            Some(name) if self.is_none(name) => None,
            Some(_) => self.value("weight", &mapping.weight),
            None => self.own("weight"),
        };
        let release = self.several("release", mapping.release.iter());
        let release = if mapping.release.is_none() { Vec::from_iter(self.own("release")) } else { release };
        let release = self.date("release", release);
        let planned_machine = self.of_own_plan("machine").filter(|own| machine.as_ref() != Some(own));
        let labels = self.several("label", mapping.label.iter());
        let filtered = mapping.filters.iter().filter_map(|filter| self.named("where", &filter.column)).collect();
        let filled_down = self.several("fill-down", mapping.fill_down.iter());
        self.check(mapping, due.as_ref());

        let is_read = |column: &Column| {
            let is_taken = |(flag, taken): &(&str, Column)| taken == column && !["label", "fill-down"].contains(flag);
            let planned_state = steps.as_ref().and_then(|steps| steps.planned_state.as_ref());
            self.roles.iter().any(is_taken) || [planned_machine.as_ref(), planned_state].contains(&Some(column))
        };
        let headers = [Some(&self.sheet.header), self.sheet.lookup.as_ref().map(|lookup| &lookup.header)];
        let all = headers.into_iter().flatten().flat_map(|header| header.columns().take(200));
        let unused = all.filter(|column| !is_read(column)).cloned().collect();
        Some(Columns {
            id: id?,
            work: work?,
            setup,
            units,
            due: due?,
            mandatory,
            weight,
            release,
            machine,
            planned_machine,
            first_due,
            steps,
            labels,
            filtered,
            filled_down,
            roles: self.roles.clone(),
            unused,
        })
    }

    fn steps(&mut self, mapping: &Mapping) -> StepColumns {
        let id = match &mapping.step {
            Some(_) => self.several("step", mapping.step.iter()),
            None => Vec::from_iter(self.own("step")),
        };
        let mut one = |flag: &'static str, asked: &Option<String>, own: &str| match asked {
            None => self.own_as(flag, own),
            // A wait for all steps may be written with its unit.
            Some(text)
                if flag == "wait" && text.starts_with(|it: char| it.is_ascii_digit()) && self.is_unknown(text) =>
            {
                Column::constant("0").map(|constant| self.keep(flag, Column { name: text.clone(), ..constant }))
            }
            Some(name) => self.named(flag, name),
        };
        StepColumns {
            id,
            wait: one("wait", &mapping.wait, "wait"),
            lead_time: one("lead-time", &mapping.lead_time, "lead_time"),
            eligible: one("eligible", &mapping.eligible, "eligible"),
            family: one("family", &mapping.family, "family"),
            planned_state: self.of_own_plan("step_state"),
        }
    }

    fn is_unknown(&self, name: &str) -> bool {
        let lookup = self.sheet.lookup.iter().map(|lookup| &lookup.header);
        lookup.chain([&self.sheet.header]).flat_map(|header| header.columns()).all(|column| column.name != name)
    }

    fn check(&mut self, mapping: &Mapping, due: Option<&DateColumns>) {
        let has = |flag: &str| self.roles.iter().any(|(taken_for, _)| *taken_for == flag);
        let reads_weights = mapping.weight_scale.is_some() || !mapping.weight_words.is_empty();
        let uses_lookup = self.roles.iter().any(|(_, column)| matches!(column.place, Place::Lookup(_)));
        let is_data = |name: &str| WrittenDate::parse(name).is_some() || name.parse::<f64>().is_ok();
        let faults = [
            (
                reads_weights && !has("weight") && mapping.weight.is_none(),
                "--weight-scale and --weight-words need a column; name it with --weight",
            ),
            (
                self.sheet.lookup.is_some() && !uses_lookup && self.faults.is_empty(),
                "no column is taken from --lookup; name one that only it has",
            ),
            (due.is_some_and(|due| is_data(&due.day.name)), "the file has no header; add a row that names the columns"),
        ];
        for (_, fault) in faults.into_iter().filter(|(applies, _)| *applies) {
            self.faults.add(|| Question::new(fault));
        }
    }

    fn work(&mut self, mapping: &Mapping) -> Option<Work> {
        let quantity = self.value("quantity", &mapping.quantity);
        match (&mapping.quantity, &mapping.per_piece, &mapping.per_hour) {
            (None, None, None) if mapping.duration.is_some() => {
                self.value("duration", &mapping.duration).map(Work::Whole)
            }
            (None, None, None) => self.required(header::DURATION, &None)?.pop().map(Work::Whole),
            (Some(_), Some(_), _) => {
                let time = self.value("per-piece", &mapping.per_piece);
                let batch = self.value("batch", &mapping.batch);
                Some(Work::PerPiece { quantity: quantity?, time: time?, batch })
            }
            (Some(_), _, Some(_)) => {
                Some(Work::PerHour { rate: self.value("per-hour", &mapping.per_hour)?, quantity: quantity? })
            }
            _ => self.faults.take(Err(Question::new("--quantity goes together with --per-piece or --per-hour"))),
        }
    }

    fn date(&mut self, flag: &str, columns: Vec<Column>) -> Option<DateColumns> {
        if columns.len() > 2 {
            self.faults
                .add(|| Question::new(format!("--{flag} takes a column, or one for the date and one for the time")));
        }
        let mut columns = columns.into_iter();
        Some(DateColumns { day: columns.next()?, time: columns.next() })
    }

    fn required(&mut self, role: Role, asked: &Option<String>) -> Option<Vec<Column>> {
        if let Some(names) = asked {
            let found: Vec<_> =
                self.sheet.header.split(names).into_iter().map(|name| self.named(role.flag, name)).collect();
            return found.into_iter().collect();
        }
        let what = if role.flag == header::DURATION.flag { "processing_time" } else { role.flag };
        let missing =
            || Question::new(format!("no column is called {what:?} or the like; name it with --{}", role.flag));
        let found = self.usual(role)?.ok_or_else(missing);
        self.faults.take(found).map(|column| vec![column])
    }

    /// `None` if it is unclear, and `Some(None)` if there is no such column.
    fn usual(&mut self, role: Role) -> Option<Option<Column>> {
        let found = match (self.sheet.header.usual(role), &self.sheet.lookup) {
            (Ok(None), Some(lookup)) if role.flag == header::DURATION.flag => lookup.header.usual(role),
            (found, _) => found,
        };
        self.faults.take(found).map(|found| found.map(|column| self.keep(role.flag, column.clone())))
    }

    /// The word "none" turns off a column that would be found or asked for.
    fn is_none(&self, name: &str) -> bool {
        name == "none" && self.sheet.header.named("", name).is_err()
    }

    fn several<'n>(&mut self, flag: &'static str, lists: impl Iterator<Item = &'n String>) -> Vec<Column> {
        let names: Vec<_> =
            lists.filter(|list| !self.is_none(list)).flat_map(|list| self.sheet.header.split(list)).collect();
        names.into_iter().filter_map(|name| self.named(flag, name)).collect()
    }

    /// A column, or one number for all rows.
    fn value(&mut self, flag: &'static str, asked: &Option<String>) -> Option<Column> {
        let asked = asked.as_ref()?;
        // "1.5" does not mean a column "15", as it would without punctuation.
        if let Some(constant) = Column::constant(asked)
            && self.sheet.header.columns().all(|column| column.name != *asked)
        {
            return Some(self.keep(flag, constant));
        }
        self.named(flag, asked)
    }

    fn named(&mut self, flag: &'static str, name: &str) -> Option<Column> {
        let found = match (self.sheet.header.find(flag, name), &self.sheet.lookup) {
            (Ok(None), Some(lookup)) => lookup.header.find(flag, name),
            (found, _) => found,
        };
        let column =
            self.faults.take(found.and_then(|found| found.ok_or_else(|| header::no_such_column(flag, name))))?;
        Some(self.keep(flag, column.clone()))
    }

    fn own(&mut self, flag: &'static str) -> Option<Column> {
        self.own_as(flag, flag)
    }

    fn own_as(&mut self, flag: &'static str, name: &str) -> Option<Column> {
        self.of_own_plan(name).map(|column| self.keep(flag, column))
    }

    /// A column of a plan that Dueline has written with weights and releases, or with steps.
    fn of_own_plan(&self, name: &str) -> Option<Column> {
        let header = &self.sheet.header;
        if is_own_plan(header) { header.columns().find(|column| column.name == name).cloned() } else { None }
    }

    fn keep(&mut self, flag: &'static str, column: Column) -> Column {
        self.roles.push((flag, column.clone()));
        column
    }
}
