//! Durations that may be in another unit, or may not be all of the work.

use super::Doubts;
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

pub(super) fn check(rows: &Rows, style: &Style, doubts: &mut Doubts) {
    let Rows { columns, mapping, .. } = rows;
    let work =
        Times { rows, column: columns.work.time(), scale: style.work, flag: "unit", has_flag: mapping.unit.is_some() };
    let work = Some(work).filter(|_| !matches!(columns.work, Work::PerHour { .. }));
    let (flag, has_flag) = ("setup-unit", mapping.setup_unit.is_some());
    let setup = columns.setup.as_ref().map(|column| Times { rows, column, scale: style.setup, flag, has_flag });
    for times in work.iter().chain(&setup) {
        doubts.warn([times.against_name(), times.against_format(), times.minutes_and_seconds()].into_iter().flatten());
    }
    unused_units(rows, work.as_ref(), setup.as_ref(), doubts);
    doubts.ask(rate_or_time(rows));
    doubts.warn([unused_setup(rows), unused_quantity(rows), merged_work(rows)].into_iter().flatten());
}

impl Times<'_> {
    fn against_name(&self) -> Option<Question> {
        let (heading, name, flag) = (self.column.heading(), echo(&self.column.name), self.flag);
        let (named, read) = (heading.unit?, self.scale.unit?);
        let (short, long) = (read.symbol(), read.plural());
        if heading.is_doubtful && !self.has_flag {
            let question = Question::new(format!("column {name} is read in hours, as \"Std\" may mean Stunden"));
            return Some(question.choices(flag, &[("h", "hours"), ("min", "minutes")]));
        }
        (Some(named) != self.scale.unit && !heading.is_doubtful).then(|| {
            let question =
                Question::new(format!("column {name} is read in {long} by --{flag} {short}, against its name"));
            question.answer(flag, named.symbol(), named.plural())
        })
    }

    fn against_format(&self) -> Option<Question> {
        let unit = self.scale.unit?;
        self.rows.cells(self.column).find_map(|(row, cell)| {
            let Kind::Number(Some(shown)) = cell.kind else { return None };
            (shown != unit).then(|| {
                let (name, value, shown, unit) = (echo(&self.column.name), cell.text, shown.plural(), unit.plural());
                Question::new(format!(
                    "row {}, column {name}: {value} is read in {shown}, as its format shows, and not in {unit}",
                    row.number
                ))
            })
        })
    }

    /// `45:30` is more likely a cycle than two days of work. A spreadsheet turns a typed `45:30` into `45:30:00`.
    fn minutes_and_seconds(&self) -> Option<Question> {
        let (heading, mapping) = (self.column.heading(), self.rows.mapping);
        let names_minutes =
            heading.clock == Some(Clock::MinutesAndSeconds) || heading.unit.is_some_and(|unit| unit < Unit::Hours);
        let reads_hours = mapping.colon.is_none()
            && heading.clock.is_none()
            && heading.unit.is_none()
            && mapping.unit != Some(Unit::Hours);
        let is_short =
            mapping.unit.is_some_and(|unit| unit < Unit::Hours) || self.flag == "unit" && mapping.per_piece.is_some();
        let is_doubtful = |text: &str| match text.split(':').map(str::parse::<u32>).collect::<Vec<_>>()[..] {
            [Ok(first), Ok(second)] => {
                reads_hours && first + second > 0 && (is_short || (24..=60).contains(&first) && second % 15 != 0)
            }
            [Ok(hours), Ok(_), Ok(0)] => names_minutes && hours > 0,
            _ => false,
        };
        let (row, cell) =
            self.rows.cells(self.column).find(|(_, cell)| cell.text.contains(':') && is_doubtful(cell.text))?;
        let question = Question::new(format!(
            "row {}, column {}: {} is read as hours and minutes",
            row.number,
            echo(&self.column.name),
            echo(cell.text)
        ));
        Some(if reads_hours { question.choices("colon", CLOCKS) } else { question })
    }

    /// The unused column that seems to hold its units: the nearest after it, or else the nearest before it.
    fn unit_column(&self) -> Option<&Column> {
        let Place::Sheet(own) = self.column.place else { return None };
        let holds_units = |column: &&Column| {
            let mut texts = self.rows.cells(column).map(|(_, cell)| cell.text);
            let is_beside = column.place == Place::Sheet(own + 1);
            // Lone letters may be metres or sizes.
            let is_sure = |text: &str| text.len() > 1 || text.eq_ignore_ascii_case("h");
            (is_beside || column.is_like(words::LIKE_UNIT))
                && (self.flag == "setup-unit" || !column.is_like_setup())
                && texts.clone().take(50).filter(|text| Unit::written(text).is_some()).count() * 2
                    > texts.clone().take(50).count()
                && texts.any(is_sure)
        };
        let candidates = || self.rows.columns.unused.iter().filter(holds_units);
        candidates().find(|column| column.place > self.column.place).or_else(|| candidates().next_back())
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

fn unused_units(rows: &Rows, work: Option<&Times>, setup: Option<&Times>, doubts: &mut Doubts) {
    let Some(work) = work else { return };
    let given = rows.columns.units.first();
    let of_work = given.or_else(|| work.unit_column().filter(|_| rows.mapping.unit_column.is_none()));
    let setup =
        setup.filter(|setup| rows.columns.units.len() < 2 && !setup.has_flag && setup.column.heading().unit.is_none());
    let of_setup = setup.and_then(|setup| setup.unit_column().or(of_work));
    let Some(of_work) = of_work else { return };
    let in_work = work.disagrees_with(of_work).filter(|_| given.is_none()).map(|found| (work, of_work, found));
    let in_setup = || setup.zip(of_setup).and_then(|(setup, units)| Some((setup, units, setup.disagrees_with(units)?)));
    let Some((times, units, (row, unit))) = in_work.or_else(in_setup) else { return };
    let (name, of) = (echo(&units.name), echo(&times.column.name));
    let question = Question::new(format!("row {row}, column {name}: {} may be the unit of {of}", echo(unit.text)));
    let question = question.answer("unit-column", rows.references([of_work].into_iter().chain(of_setup)), "it is");
    match (given, times.column.heading().unit) {
        (None, None) => doubts.ask([question.answer("unit-column", "none", "it is not")]),
        (Some(_), _) => {
            doubts.ask([question.choices("setup-unit", &[("h", "all in hours"), ("min", "all in minutes")])])
        }
        (None, Some(_)) => doubts.warn([question]),
    }
}

/// To take one for the other is wrong by the square of the value.
fn rate_or_time(rows: &Rows) -> Option<Question> {
    let (column, heading) = (rows.columns.work.time(), rows.columns.work.time().heading());
    let (what, instead, given) = match rows.columns.work {
        Work::PerPiece { .. } if heading.per.is_some() && heading.unit.is_none() => ("a rate", "per-hour", "per-piece"),
        Work::PerHour { .. } if heading.pieces.is_some() && heading.unit.is_some() => {
            ("a time", "per-piece", "per-hour")
        }
        _ => return None,
    };
    Some(Question::new(format!(
        "column {} is {what} by its name; give it to --{instead}, and not to --{given}",
        echo(&column.name)
    )))
}

fn has_amounts(rows: &Rows, column: &Column) -> bool {
    rows.cells(column).any(|(_, cell)| cell.is_value() && cell.text.contains(|it: char| ('1'..='9').contains(&it)))
}

fn unused_setup(rows: &Rows) -> Option<Question> {
    let includes_it = rows.columns.setup.is_some() || rows.columns.work.time().is_like(words::TOTALS);
    let column = rows
        .columns
        .unused
        .iter()
        .filter(|_| !includes_it)
        .filter(|column| column.is_like_setup())
        .find(|column| has_amounts(rows, column))?;
    let question = Question::new(format!("column {} is not added to the durations", echo(&column.name)));
    Some(question.answer("setup", rows.references([column]), "add it").answer("setup", "0", "they include it"))
}

fn unused_quantity(rows: &Rows) -> Option<Question> {
    let Work::Whole(time) = &rows.columns.work else { return None };
    let is_per_piece = time.heading().pieces.is_some() || time.is_like(words::LIKE_PER_PIECE);
    let mut quantities =
        rows.columns.unused.iter().filter(|column| is_per_piece && column.is_like(words::LIKE_QUANTITY));
    let quantity = quantities.find(|column| has_amounts(rows, column))?;
    Some(Question::new(format!(
        "column {} is taken for the whole job; if it is for one piece, give it to --per-piece in place of --duration, and {} to --quantity",
        echo(&time.name),
        echo(&quantity.name)
    )))
}

/// A time that is merged over several rows may be for each of them, or for all together.
fn merged_work(rows: &Rows) -> Option<Question> {
    let Work::Whole(time) = &rows.columns.work else { return None };
    let (row, cell) = rows.cells(time).find(|(_, cell)| cell.is_copy && !rows.columns.filled_down.contains(time))?;
    let (name, value) = (echo(&time.name), echo(cell.text));
    Some(Question::new(format!(
        "row {}, column {name}: {value} is merged with the cell above, and counts for each job",
        row.number
    )))
}
