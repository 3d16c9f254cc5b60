//! Durations that may be in another unit.

use super::Findings;
use crate::instance::echo;
use crate::notation::{Clock, Scale, Unit, words};
use crate::orders::header::{Column, Place};
use crate::orders::question::Question;
use crate::orders::rows::Rows;
use crate::orders::sheet::Work;
use crate::orders::style::Style;
use crate::orders::table::{Cell, Kind};

const CLOCKS: &[(&str, &str)] = &[("m:ss", "minutes and seconds"), ("h:mm", "hours and minutes")];

/// A column of times, and how it is read.
struct Times<'a> {
    rows: &'a Rows<'a>,
    column: &'a Column,
    scale: Scale,
    /// The flag for its unit.
    flag: &'static str,
    has_flag: bool,
}

pub(super) fn check(rows: &Rows, style: &Style, findings: &mut Findings) {
    let Rows { columns, mapping, .. } = rows;
    let work = match columns.work {
        Work::PerHour { .. } => None,
        Work::Whole(_) | Work::PerPiece { .. } => Some(Times {
            rows,
            column: columns.work.time(),
            scale: style.work,
            flag: "unit",
            has_flag: mapping.unit.is_some(),
        }),
    };
    let setup = columns.setup.as_ref().map(|column| Times {
        rows,
        column,
        scale: style.setup,
        flag: "setup-unit",
        has_flag: mapping.setup_unit.is_some(),
    });
    for times in work.iter().chain(&setup) {
        findings
            .warn([times.against_name(), times.against_format(), times.minutes_and_seconds()].into_iter().flatten());
    }
    unused_units(rows, work.as_ref(), setup.as_ref(), findings);
}

impl Times<'_> {
    fn against_name(&self) -> Option<Question> {
        let heading = self.column.heading();
        let name = echo(&self.column.name);
        let flag = self.flag;
        let (named, read) = (heading.unit?, self.scale.unit?);
        let (short, long) = (read.symbol(), read.plural());
        if heading.is_unit_ambiguous && !self.has_flag {
            let question = Question::new(format!("column {name} is read in hours, as \"Std\" may mean Stunden"));
            return Some(question.choices(flag, &[("h", "hours"), ("min", "minutes")]));
        }
        if named == read || heading.is_unit_ambiguous {
            return None;
        }
        let question = Question::new(format!("column {name} is read in {long} by --{flag} {short}, against its name"));
        Some(question.answer(flag, named.symbol(), named.plural()))
    }

    fn against_format(&self) -> Option<Question> {
        let unit = self.scale.unit?;
        self.rows.cells(self.column).find_map(|(row, cell)| {
            let Kind::Number(Some(shown)) = cell.kind else { return None };
            (shown != unit).then(|| {
                let name = echo(&self.column.name);
                let value = cell.text;
                let (shown, unit) = (shown.plural(), unit.plural());
                Question::new(format!(
                    "row {}, column {name}: {value} is read in {shown}, as its format shows, and not in {unit}",
                    row.number
                ))
            })
        })
    }

    /// `45:30` is more likely a cycle than two days of work. A spreadsheet turns a typed `45:30` into `45:30:00`.
    fn minutes_and_seconds(&self) -> Option<Question> {
        let heading = self.column.heading();
        let mapping = self.rows.mapping;
        let names_minutes =
            heading.clock == Some(Clock::MinutesAndSeconds) || heading.unit.is_some_and(|unit| unit < Unit::Hours);
        let reads_hours = mapping.colon.is_none()
            && heading.clock.is_none()
            && heading.unit.is_none()
            && mapping.unit != Some(Unit::Hours);
        let is_short =
            mapping.unit.is_some_and(|unit| unit < Unit::Hours) || self.flag == "unit" && mapping.per_piece.is_some();
        let may_be_misread = |text: &str| match text.split(':').map(str::parse::<u32>).collect::<Vec<_>>()[..] {
            [Ok(first), Ok(second)] => reads_hours && (first > 0 || second > 0) && (is_short || first >= 24),
            [Ok(hours), Ok(_), Ok(0)] => names_minutes && hours >= if heading.clock.is_some() { 1 } else { 10 },
            _ => false,
        };
        let (row, cell) =
            self.rows.cells(self.column).find(|(_, cell)| cell.text.contains(':') && may_be_misread(cell.text))?;
        let question = Question::new(format!(
            "row {}, column {}: {} is read as hours and minutes",
            row.number,
            echo(&self.column.name),
            echo(cell.text)
        ));
        Some(if reads_hours { question.choices("colon", CLOCKS) } else { question })
    }

    /// The unused column that seems to hold its units: one named after it, or the nearest after it, or else
    /// the nearest before it.
    fn unit_column(&self) -> Option<&Column> {
        let next = match self.column.place {
            Place::Sheet(at) => Place::Sheet(at + 1),
            Place::Lookup(at) => Place::Lookup(at + 1),
            Place::Constant => return None,
        };
        let holds_units = |column: &&Column| {
            let mut texts = self.rows.cells(column).map(|(_, cell)| cell.text).take(50);
            // Lone letters may be metres or sizes, unless the times have no other unit.
            let needs_one =
                column.place == next && column.is_like(words::LIKE_UNIT) && self.column.heading().unit.is_none();
            let is_sure = |text: &str| text.len() > 1 || text.eq_ignore_ascii_case("h") || needs_one;
            (column.place == next || column.is_like(words::LIKE_UNIT))
                && (self.flag == "setup-unit" || !column.is_like_setup())
                && 2 * texts.clone().filter(|text| Unit::written(text).is_some()).count() > texts.clone().count()
                && texts.any(is_sure)
        };
        let candidates: Vec<_> = self.rows.columns.unused.iter().filter(holds_units).collect();
        let named = candidates.iter().find(|column| column.is_like_setup());
        // Where the first of them stands before all times, each stands before its own.
        let times = [Some(self.rows.columns.work.time()), self.rows.columns.setup.as_ref()];
        let stand_before =
            candidates.first().is_some_and(|first| times.iter().flatten().all(|it| first.place < it.place));
        let after = candidates.iter().find(|column| column.place > self.column.place);
        let before = candidates.iter().rfind(|column| column.place < self.column.place);
        named.or(if stand_before && candidates.len() == 2 { before } else { after.or(before) }).copied()
    }

    /// The first row whose plain number that column would have read otherwise.
    fn disagrees_with<'b>(&'b self, units: &'b Column) -> Option<(u32, Cell<'b>)> {
        let is_plain = |text: &str| {
            text.contains(|it: char| ('1'..='9').contains(&it))
                && !text.contains(|it: char| it.is_alphabetic() || it == ':')
        };
        let differs = |cell: &Cell| Unit::written(cell.text).is_some_and(|unit| Some(unit) != self.scale.unit);
        let found =
            self.rows.cells(units).find(|(row, unit)| differs(unit) && is_plain(self.rows.cell(row, self.column).text));
        found.map(|(row, cell)| (row.number, cell))
    }
}

fn unused_units(rows: &Rows, work: Option<&Times>, setup: Option<&Times>, findings: &mut Findings) {
    let Some(work) = work else { return };
    let given = rows.columns.units.first();
    let of_work = if given.is_none() && rows.mapping.unit_column.is_none() { work.unit_column() } else { given };
    let setup =
        setup.filter(|setup| rows.columns.units.len() < 2 && !setup.has_flag && setup.column.heading().unit.is_none());
    let of_setup = setup.and_then(|setup| setup.unit_column().or(of_work));
    let Some(of_work) = of_work else { return };
    let in_work = if given.is_none() { work.disagrees_with(of_work).map(|found| (work, of_work, found)) } else { None };
    let in_setup = || setup.zip(of_setup).and_then(|(setup, units)| Some((setup, units, setup.disagrees_with(units)?)));
    let Some((times, units, (row, unit))) = in_work.or_else(in_setup) else { return };
    let (name, of) = (echo(&units.name), echo(&times.column.name));
    let question = Question::new(format!("row {row}, column {name}: {} may be the unit of {of}", echo(unit.text)));
    let question = question.answer("unit-column", rows.references([of_work].into_iter().chain(of_setup)), "it is");
    match (given, times.column.heading().unit) {
        (None, None) => findings.ask([question.answer("unit-column", "none", "it is not")]),
        (Some(_), _) => {
            findings.ask([question.choices("setup-unit", &[("h", "all in hours"), ("min", "all in minutes")])])
        }
        (None, Some(_)) => findings.warn([question]),
    }
}
