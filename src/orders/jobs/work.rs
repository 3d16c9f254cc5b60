//! How long a row's job takes: a duration, or pieces and their time or rate, and a set-up.

use super::cells::{OVERRUN, Reader, filled};
use super::due::KINDS_OF_NUMBER;
use crate::instance::{Units, check_duration};
use crate::notation::{self, Choice, Decimal, Scale, Unit, Unread};
use crate::orders::header::Column;
use crate::orders::rows::Rows;
use crate::orders::sheet::Work;
use crate::orders::table::Kind;

const NOT_TICKS: Unread =
    Unread::unclear("is not whole ticks, as it must be while due dates are plain numbers", "due-as", KINDS_OF_NUMBER);
const ENDLESS: Unread = Unread::Wrong("is zero, so the job would never end");

/// Seconds are rounded. Ticks must be whole, or else this is `None`.
fn seconds_or_ticks(length: Decimal, units: &Units) -> Option<i64> {
    if units.zone().is_some() { Some(length.rounded()) } else { length.whole() }
}

impl<'a> Reader<'a> {
    pub fn processing_time(&mut self, units: &Units) -> Option<i64> {
        let Rows { columns, .. } = self.rows;
        let scale = self.scale(self.style.work, columns.units.first())?;
        let work = self.work(&scale, units);
        let setup = match columns.setup.as_ref().filter(|column| !self.rows.cell(self.row, column).is_empty()) {
            Some(column) => self.setup(column, scale.unit, units),
            None => Some(Decimal::ZERO),
        };
        let total = work?.plus(setup?);
        self.cell(columns.work.time(), |_| match seconds_or_ticks(total, units) {
            Some(total) if check_duration("", total).is_ok() => Ok(total),
            Some(_) => Err(Unread::Wrong("makes the job longer than 10^12")),
            None => Err(NOT_TICKS),
        })
    }

    fn work(&mut self, scale: &Scale, units: &Units) -> Option<Decimal> {
        let Rows { columns, mapping, .. } = self.rows;
        let style = self.style;
        let counts_ticks = units.zone().is_none();
        let amount = columns.work.amount();
        if style.is_below_zero(amount, self.rows.cell(self.row, amount)) {
            return self.cell(amount, |_| if mapping.remaining { Ok(Decimal::ZERO) } else { Err(OVERRUN) });
        }
        match &columns.work {
            Work::Whole(time) => self.length(time, scale, units),
            Work::PerPiece { quantity, time, batch } => {
                let (pieces, each) = self.count(quantity).zip(self.length(time, scale, units))?;
                let size = batch.as_ref().map_or(Some(Decimal::of(style.batch)), |batch| self.count(batch))?;
                let work = match mapping.whole_batches {
                    true => pieces.over(size).map(|batches| batches.rounded_up().times(each)),
                    false => pieces.times(each).over(size),
                };
                self.cell(batch.as_ref().unwrap_or(time), |_| work.ok_or(ENDLESS))
            }
            Work::PerHour { rate, .. } if counts_ticks => self.cell(rate, |_| Err(NOT_TICKS)),
            Work::PerHour { quantity, rate } => {
                let (pieces, per_period) = self.count(quantity).zip(self.count(rate))?;
                let (count, unit) = style.rate_period;
                self.cell(rate, |_| {
                    scale.seconds(pieces.times(Decimal::of(count)), unit)?.over(per_period).ok_or(ENDLESS)
                })
            }
        }
    }

    fn setup(&mut self, column: &'a Column, work_unit: Option<Unit>, units: &Units) -> Option<Decimal> {
        let scale = self.scale(self.style.setup, self.rows.columns.units.get(1))?;
        if units.zone().is_none() && work_unit.zip(scale.unit).is_some_and(|(work, setup)| work != setup) {
            return self.cell(column, |_| Err(NOT_TICKS));
        }
        let setup = self.length(column, &scale, units);
        // To answer with --unit would change the durations too.
        if setup.is_none()
            && let Some(fault) = self.faults.last_mut()
            && let Unread::Unclear(choice @ Choice { flag: "unit", .. }) = &mut fault.why
        {
            choice.flag = "setup-unit";
        }
        setup
    }

    /// Whether the row is a step with a lead time, and with no work written down.
    pub fn has_only_lead_time(&self) -> bool {
        let Rows { columns, .. } = self.rows;
        let text = |column| self.rows.cell(self.row, column).text;
        let is_some = |column| text(column).contains(|letter| ('1'..='9').contains(&letter));
        let is_none = |column| text(column).chars().all(|letter| "0.,:-".contains(letter));
        let lead_time = columns.steps.as_ref().and_then(|steps| steps.lead_time.as_ref());
        lead_time.is_some_and(is_some) && is_none(columns.work.time()) && columns.setup.as_ref().is_none_or(is_none)
    }

    /// A wait or a lead time. An empty cell is none.
    pub fn elapsed(&mut self, flag: &str, column: Option<&'a Column>, units: &Units) -> Option<i64> {
        let Some(column) = column.filter(|column| !self.rows.cell(self.row, column).is_empty()) else { return Some(0) };
        let length = self.length(column, &self.style.elapsed(flag, column, self.rows.mapping), units)?;
        self.cell(column, |_| match seconds_or_ticks(length, units) {
            Some(length) if check_duration("", length).is_ok() => Ok(length),
            Some(_) => Err(Unread::Wrong("is longer than 10^12")),
            None => Err(NOT_TICKS),
        })
    }

    /// The scale of a whole column, with the unit of this row if that has one.
    fn scale(&mut self, scale: Scale, unit_column: Option<&'a Column>) -> Option<Scale> {
        let Some(column) = unit_column else { return Some(scale) };
        let unit = self.cell(column, |cell| match cell.text {
            "" => Ok(scale.unit),
            text => Unit::written(text).map(Some).ok_or(Unread::Wrong("is not a unit of time such as h, min or s")),
        })?;
        // Beside "MIN", 7:30 is as unclear as in a column of minutes.
        let is_unclear = unit.is_some_and(|unit| unit < Unit::Hours) && self.rows.mapping.colon.is_none();
        let clock = if is_unclear { None } else { scale.clock };
        Some(Scale { unit, clock, ..scale })
    }

    /// Seconds or ticks.
    fn length(&mut self, column: &'a Column, scale: &Scale, units: &Units) -> Option<Decimal> {
        let style = self.style;
        let has_unit_column = !self.rows.columns.units.is_empty();
        self.cell(column, |cell| {
            let text = filled(cell.text)?;
            let marks = style.marks(column, cell);
            let shown_unit = if let Kind::Number(unit) = cell.kind { unit } else { None };
            if units.zone().is_some() {
                return notation::length(text, &Scale { unit: shown_unit.or(scale.unit), ..*scale }, &marks);
            }
            let ticks = notation::length(text, &Scale::of(Some(Unit::Seconds)), &marks);
            if has_unit_column || marks.number(text).is_err() && !matches!(ticks, Err(Unread::Wrong(_))) {
                Err(NOT_TICKS)
            } else {
                ticks
            }
        })
    }

    fn count(&mut self, column: &'a Column) -> Option<Decimal> {
        let style = self.style;
        self.cell(column, |cell| {
            let count = style.marks(column, cell).number(filled(cell.text)?)?;
            if count < Decimal::ZERO { Err(Unread::Wrong("is below zero")) } else { Ok(count) }
        })
    }
}
