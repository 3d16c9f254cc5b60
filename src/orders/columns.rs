//! Finding the sheet, the header row and the columns that matter.

use super::faults::Faults;
use super::report::{COLUMNS, MORE_COLUMNS};
use super::table::{Row, Table};
use super::{Error, Mapping};
use crate::instance::echo;
use crate::notation::{Unit, WrittenDate};

/// The header is one of the first so many rows that are not empty.
pub(super) const HEADER_WITHIN: usize = 50;

/// What a column is for, and its common names without case or spacing. The first beats the others.
struct Role {
    flag: &'static str,
    names: &'static str,
}

const ID: Role = Role {
    flag: "--id",
    names: "id job jobid jobno jobnr jobnumber jobname order orderid orderno ordernr ordernumber workorder \
        workorderid workorderno workordernumber wo wono wonumber productionorder task taskid auftrag auftragsnummer",
};
const DURATION: Role = Role {
    flag: "--duration",
    names: "processingtime duration processtime proctime runtime worktime machinetime takes dauer",
};
const DUE: Role = Role {
    flag: "--due",
    names: "due duedate duetime dueby dueat dueon datedue deadline deliverydate requireddate reqddate needby \
        needbydate termin liefertermin",
};
const MANDATORY: Role = Role { flag: "--mandatory", names: "mandatory ismandatory promised firm" };
const MACHINE: Role = Role { flag: "--machine", names: "machine workcentre workcenter resource instance" };

#[derive(Clone, Debug)]
pub(super) struct Column {
    pub at: u32,
    pub name: String,
}

#[derive(Debug)]
pub(super) enum Work {
    Whole(Column),
    PerPiece { quantity: Column, time: Column },
    PerHour { quantity: Column, rate: Column },
}

#[derive(Debug)]
pub(super) struct Columns {
    /// Its place among the table's rows.
    pub header: usize,
    pub id: Vec<Column>,
    pub work: Work,
    pub setup: Option<Column>,
    pub due: Column,
    pub mandatory: Option<Column>,
    pub weight: Option<Column>,
    pub release: Option<Column>,
    /// The work centre.
    pub machine: Option<Column>,
    /// In one of Dueline's own plans: the machine within the work centre.
    pub planned_machine: Option<Column>,
    pub labels: Vec<Column>,
    /// One that looks as if it names work centres, though it was not asked for.
    pub unused_machine: Option<Column>,
}

impl Column {
    /// The unit in a name such as `Hours` or `Duration (min)`.
    pub fn unit(&self) -> Option<Unit> {
        let name = self.name.to_lowercase();
        // A lone letter may mean anything, unless it is in brackets or is an "h".
        let telling = |word: &&str| {
            word.len() > 1
                || *word == "h"
                || name.trim_end_matches([')', ']']).ends_with(&format!("({word}"))
                || name.ends_with(&format!("[{word}]"))
        };
        let mut units = name.split(|letter: char| !letter.is_alphanumeric()).filter(telling).filter_map(Unit::named);
        units.next().filter(|first| units.all(|other| other == *first))
    }

    /// Its name without case, spacing or a unit.
    fn stem(&self) -> String {
        let name = self.name.to_lowercase();
        name.split(|letter: char| !letter.is_alphanumeric())
            .filter(|word| *word != "in" && Unit::named(word).is_none())
            .collect()
    }
}

impl Columns {
    /// The rows below the header, without the copies of it that head each page of a report.
    pub fn body<'a>(&self, table: &'a Table) -> impl Iterator<Item = &'a Row> {
        let header = &table.rows[self.header];
        table.rows[self.header + 1..].iter().filter(move |row| !table.cells(row).eq(table.cells(header)))
    }
}

fn squeezed(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn listed<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    let more = if names.len() > 40 { ", …" } else { "" };
    names.take(40).map(echo).collect::<Vec<_>>().join(", ") + more
}

/// The one table that has the columns.
pub(super) fn choose(mut tables: Vec<Table>, mapping: &Mapping) -> Result<(Table, Columns), Error> {
    let names =
        |tables: &[Table]| listed(tables.iter().filter_map(|it| it.name.as_deref()).collect::<Vec<_>>().into_iter());
    if let Some(asked) = mapping.sheet.as_ref().filter(|_| tables.iter().any(|table| table.name.is_some())) {
        let all = names(&tables);
        tables.retain(|table| table.name.as_ref().is_some_and(|name| name.to_lowercase() == asked.to_lowercase()));
        if tables.is_empty() {
            return Err(Error(format!("there is no sheet {} for --sheet; the file has {all}", echo(asked))));
        }
    }
    let (mut fitting, others): (Vec<_>, Vec<_>) = tables.into_iter().partition(|table| find(table, mapping).is_ok());
    if fitting.len() > 1 {
        return Err(Error(format!("there are orders in {}; choose one with --sheet", names(&fitting))));
    }
    let nearest = || others.into_iter().max_by_key(|table| fit(table, mapping));
    let table = fitting.pop().or_else(nearest).unwrap_or_default();
    find(&table, mapping).map(|columns| (table, columns))
}

/// How much the best of a table's first rows looks like the header.
pub(super) fn fit(table: &Table, mapping: &Mapping) -> (usize, usize) {
    headers(table).map(|header| header.fit(mapping)).max().unwrap_or_default()
}

fn headers(table: &Table) -> impl DoubleEndedIterator<Item = Header> {
    table.rows.iter().take(HEADER_WITHIN).enumerate().map(|(index, row)| {
        let columns: Vec<_> = table.cells(row).map(|(at, cell)| Column { at, name: cell.text.to_owned() }).collect();
        let squeezed = columns.iter().map(|column| squeezed(&column.name)).collect();
        Header { index, number: row.number, columns, squeezed }
    })
}

fn find(table: &Table, mapping: &Mapping) -> Result<Columns, Error> {
    if let Some(columns) = headers(table).find_map(|header| header.resolve(mapping).ok()) {
        return Ok(columns);
    }
    let nearest = headers(table).rev().max_by_key(|header| header.fit(mapping));
    nearest.ok_or_else(|| Error("the file is empty".into()))?.resolve(mapping)
}

/// A row that may be the header.
struct Header {
    index: usize,
    number: u32,
    columns: Vec<Column>,
    squeezed: Vec<String>,
}

impl Header {
    /// How many of the needed columns it has, and how many in all.
    fn fit(&self, mapping: &Mapping) -> (usize, usize) {
        let found = [self.id(mapping).is_ok(), self.work(mapping).is_ok(), self.required(&DUE, &mapping.due).is_ok()];
        (found.into_iter().filter(|found| *found).count(), self.columns.len())
    }

    fn resolve(&self, mapping: &Mapping) -> Result<Columns, Error> {
        fn kept<T>(faults: &mut Faults, found: Result<T, String>) -> Option<T> {
            found.map_err(|fault| faults.add(|| fault)).ok()
        }
        let mut faults = Faults::default();
        let asked = |flag, name: &Option<String>| name.as_ref().map(|name| self.named(flag, name)).transpose();
        let id = kept(&mut faults, self.id(mapping));
        let work = kept(&mut faults, self.work(mapping));
        let due = kept(&mut faults, self.required(&DUE, &mapping.due));
        let setup = kept(&mut faults, asked("--setup", &mapping.setup)).flatten();
        let mandatory = kept(&mut faults, self.optional(&MANDATORY, &mapping.mandatory)).flatten();
        let machine = kept(&mut faults, asked("--machine", &mapping.machine)).flatten();
        // Elsewhere, "Weight" is often kilograms.
        let own =
            |name: &str| self.columns.iter().find(|column| column.name == name).filter(|_| self.is_own_plan()).cloned();
        let weight = kept(&mut faults, asked("--weight", &mapping.weight)).flatten().or_else(|| own("weight"));
        let release = kept(&mut faults, asked("--release", &mapping.release)).flatten().or_else(|| own("release"));
        if weight.is_none()
            && mapping.weight.is_none()
            && (mapping.weight_scale.is_some() || !mapping.weight_words.is_empty())
        {
            faults.add(|| "--weight-scale and --weight-words need a column; name it with --weight".to_owned());
        }
        let labels = mapping.label.iter().filter_map(|names| kept(&mut faults, self.several("--label", names)));
        let labels = labels.flatten().collect();
        if due.as_ref().is_some_and(|due| WrittenDate::parse(&due.name).is_some() || due.name.parse::<f64>().is_ok()) {
            faults.add(|| "the file has no header; add a row that names the columns".to_owned());
        }
        let place = if self.number == 0 { "the keys are".to_owned() } else { format!("row {} has", self.number) };
        faults.check(Some(format!("{place} {}", listed(self.columns.iter().map(|column| column.name.as_str())))))?;

        let (id, (work, due)) = id.zip(work.zip(due)).ok_or_else(|| Error("the file has no header".into()))?;
        let centre = own("instance").or_else(|| self.optional(&MACHINE, &None).ok().flatten());
        let unused_machine = centre.filter(|_| machine.is_none());
        let planned_machine = own("machine").filter(|own| machine.as_ref().is_none_or(|centre| centre.at != own.at));
        Ok(Columns {
            header: self.index,
            id,
            work,
            setup,
            due,
            mandatory,
            weight,
            release,
            machine,
            planned_machine,
            labels,
            unused_machine,
        })
    }

    /// Whether it is the header of a plan that Dueline has written with weights and releases.
    fn is_own_plan(&self) -> bool {
        let names = self.columns.iter().map(|column| column.name.as_str());
        names.take(COLUMNS.len() + MORE_COLUMNS.len()).eq(COLUMNS.into_iter().chain(MORE_COLUMNS))
    }

    fn id(&self, mapping: &Mapping) -> Result<Vec<Column>, String> {
        mapping.id.as_ref().map_or_else(|| Ok(vec![self.required(&ID, &None)?]), |names| self.several(ID.flag, names))
    }

    fn work(&self, mapping: &Mapping) -> Result<Work, String> {
        let quantity = mapping.quantity.as_ref().map(|name| self.named("--quantity", name)).transpose()?;
        match (quantity, &mapping.per_piece, &mapping.per_hour) {
            (None, None, None) => self.required(&DURATION, &mapping.duration).map(Work::Whole),
            (Some(quantity), Some(time), _) => Ok(Work::PerPiece { quantity, time: self.named("--per-piece", time)? }),
            (Some(quantity), _, Some(rate)) => Ok(Work::PerHour { quantity, rate: self.named("--per-hour", rate)? }),
            _ => Err("--quantity goes together with --per-piece or --per-hour".to_owned()),
        }
    }

    fn required(&self, role: &Role, asked: &Option<String>) -> Result<Column, String> {
        let what = if role.flag == DURATION.flag { "processing_time" } else { &role.flag[2..] };
        self.optional(role, asked)?
            .ok_or_else(|| format!("no column is called {what:?} or the like; name it with {}", role.flag))
    }

    fn optional(&self, role: &Role, asked: &Option<String>) -> Result<Option<Column>, String> {
        if let Some(name) = asked {
            return self.named(role.flag, name).map(Some);
        }
        let known = |name: &str| role.names.split(' ').any(|known| known == name);
        let timed = |column: &Column| column.unit().is_some() && (known(&column.stem()) || column.stem().is_empty());
        let usual = |column: &Column, name: &str| known(name) || role.flag == DURATION.flag && timed(column);
        match self.only(role.flag, |_, name| role.names.split(' ').next() == Some(name))? {
            None => self.only(role.flag, usual),
            found => Ok(found),
        }
    }

    /// By its name as it stands, by that without case and spacing, or by its number: `#3`.
    fn named(&self, flag: &str, asked: &str) -> Result<Column, String> {
        let (asked, loose) = (asked.trim(), squeezed(asked));
        let number = asked.strip_prefix('#').and_then(|number| number.parse::<u32>().ok()?.checked_sub(1));
        let found = match self.only(flag, |column, _| column.name == asked)? {
            None if number.is_some() => self.only(flag, |column, _| Some(column.at) == number)?,
            None => self.only(flag, |_, name| !loose.is_empty() && name == loose)?,
            found => found,
        };
        found.ok_or_else(|| format!("there is no column {} for {flag}", echo(asked)))
    }

    /// Names with commas between them, unless the whole is one name.
    fn several(&self, flag: &str, names: &str) -> Result<Vec<Column>, String> {
        match self.named(flag, names) {
            Ok(one) if one.name.contains(',') => Ok(vec![one]),
            _ => names.split(',').map(|name| self.named(flag, name)).collect(),
        }
    }

    fn only(&self, flag: &str, wanted: impl Fn(&Column, &str) -> bool) -> Result<Option<Column>, String> {
        let mut found = self.columns.iter().zip(&self.squeezed).filter(|(column, name)| wanted(column, name));
        match (found.next(), found.next()) {
            (Some((one, _)), Some((other, _))) => {
                let [one, other] = [one, other].map(|column| format!("{} (#{})", echo(&column.name), column.at + 1));
                Err(format!("columns {one} and {other} both fit; give {flag} the name or number of one"))
            }
            (found, _) => Ok(found.map(|(column, _)| column.clone())),
        }
    }
}
