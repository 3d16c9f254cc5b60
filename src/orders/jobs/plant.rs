//! The open rows into the orders of one plant. Each row is a step.

use std::collections::{HashMap, HashSet};

use super::cells::{Reader, as_name};
use super::collector::Collector;
use super::routing::{Assembler, StepRow};
use super::{Jobs, refuse_if_any, report};
use crate::instance::{Step, echo};
use crate::notation::counted;
use crate::orders::centre::{Centre, Destination, WorkCentreUse};
use crate::orders::faults::Faults;
use crate::orders::question::{Error, Question};
use crate::orders::rows::Rows;
use crate::orders::sheet::StepColumns;
use crate::orders::style::{Style, says_no_date};

pub(super) fn read<'a>(
    rows: &'a Rows,
    columns: &'a StepColumns,
    style: &'a Style,
    destination: &Destination,
) -> Result<Jobs<'a>, Error> {
    let mut collector = Collector::default();
    let mut faults = Faults::default();
    let mut has_bad_rows = false;
    let mut skipped = Vec::new();
    let mut incomplete = HashSet::new();
    let mut steps = Vec::new();
    let mut text_bytes = 0;
    for row in rows.iter() {
        let mut reader = Reader::new(rows, style, row);
        let id = reader.id();
        let row_fault = reader.row_fault();
        let step = if row_fault.is_none() { reader.step(id.clone(), columns, destination) } else { None };
        if let Some(step) = step {
            text_bytes += step.text_bytes();
            if text_bytes as u64 > 2 * rows.mapping.max_bytes() {
                return Err(rows.mapping.too_large("has ids and labels of"));
            }
            steps.push(step);
        } else if rows.mapping.skip_bad_rows && reader.is_only_wrong() {
            skipped.extend(row_fault.or_else(|| Some(reader.faults.first()?.in_row(row.number).text)));
            incomplete.extend(id.clone());
            collector.note_unread(if reader.overflow().is_some() { None } else { id });
        } else {
            has_bad_rows |= reader.is_only_wrong();
            report(&reader, row_fault, &mut faults);
        }
    }

    // An order that lacks a step would be planned too early, so it goes with its skipped row.
    let rows_read = steps.len();
    steps.retain(|step| !incomplete.contains(&step.order.id));
    let work_centres = work_centres(&steps, rows, destination, &mut faults);
    let mut assembler = Assembler::new(rows, !columns.id.is_empty());
    assembler.ignored_lead_times = steps.iter().filter(|step| step.lead_time > 0 && !step.is_outside()).count();
    let left_out = rows_read - steps.len();
    for (order, row) in by_order(steps).into_iter().filter_map(|steps| assembler.order(steps, &mut faults)) {
        collector.add(order, row, rows);
    }
    refuse_if_any(faults, has_bad_rows)?;

    let (plant, first_rows) = collector.finish(destination.name, rows);
    let plant = Centre {
        work_centres,
        tells_step_ids: !columns.id.is_empty(),
        tells_waits: columns.wait.is_some(),
        tells_eligible: columns.eligible.is_some(),
        tells_families: columns.family.is_some(),
        ..plant
    };
    let (merged, mut remarks) = assembler.finish();
    if left_out > 0 {
        remarks.push(format!("left out {} more, as their orders have a skipped row", counted(left_out, "step")));
    }
    Ok(Jobs { centres: vec![plant], first_rows: vec![first_rows], merged, skipped, warnings: Vec::new(), remarks })
}

impl<'a> Reader<'a> {
    fn step(&mut self, id: Option<String>, columns: &'a StepColumns, plant: &Destination) -> Option<StepRow<'a>> {
        let centre = self.rows.columns.machine.as_ref().map_or(Some(plant.name), |column| self.name(column));
        let step_id = if columns.id.is_empty() { Some(String::new()) } else { self.joined_name(&columns.id) };
        let wait = self.elapsed("wait", columns.wait.as_ref(), &plant.units);
        let lead_time = self.elapsed("lead-time", columns.lead_time.as_ref(), &plant.units);
        let machines = columns.eligible.as_ref().map_or(Some(Vec::new()), |column| {
            self.cell(column, |cell| {
                let names = cell.text.split([',', ';']).map(str::trim).filter(|name| !name.is_empty());
                names.map(|name| as_name(name).map(|()| name.to_owned())).collect()
            })
        });
        let family = columns.family.as_ref().filter(|column| !self.rows.cell(self.row, column).is_empty());
        let family = family.map_or(Some(""), |column| self.name(column));
        let order = self.job(id, plant)?;

        let work = Step::new(centre?, order.processing_time);
        let step = Step { id: step_id?, wait: wait?, machines: machines?, family: family?.to_owned(), ..work };
        let due = self.rows.cell(self.row, &self.rows.columns.due.day).text;
        let has_own_date = self.rows.mapping.blank_due.is_none() || !says_no_date(due);
        Some(StepRow { row: self.row, order, step, lead_time: lead_time?, has_own_date })
    }
}

/// The rows of each order. Orders stay as they first appear.
fn by_order(steps: Vec<StepRow>) -> Vec<Vec<StepRow>> {
    let mut places = HashMap::new();
    let mut orders: Vec<Vec<StepRow>> = Vec::new();
    for step in steps {
        let place = *places.entry(step.order.id.clone()).or_insert(orders.len());
        match orders.get_mut(place) {
            Some(order) => order.push(step),
            None => orders.push(vec![step]),
        }
    }
    orders
}

fn work_centres(steps: &[StepRow], rows: &Rows, plant: &Destination, faults: &mut Faults) -> Vec<WorkCentreUse> {
    let mut places = HashMap::new();
    let mut centres: Vec<WorkCentreUse> = Vec::new();
    for read in steps {
        let StepRow { row, step, .. } = read;
        let place = *places.entry(&step.work_centre).or_insert(centres.len());
        if place == centres.len() {
            centres.push(WorkCentreUse { name: step.work_centre.clone(), ..WorkCentreUse::default() });
        }
        let centre = &mut centres[place];
        if read.is_outside() {
            centre.outside_row.get_or_insert(row.number);
        } else if step.processing_time > 0 {
            centre.work_row.get_or_insert(row.number);
        }
        let planned = rows.columns.planned_machine.as_ref().map(|column| rows.cell(row, column).text);
        centre.has_no_machine |= planned == Some("");
        for machine in step.machines.iter().map(String::as_str).chain(planned).filter(|name| !name.is_empty()) {
            centre.machines.entry(machine.to_owned()).or_insert(row.number);
        }
    }
    for centre in &centres {
        if let Some((outside, work)) = centre.outside_row.zip(centre.work_row) {
            let advice = "give the outside work a centre of its own, or make it a wait with --wait";
            let name = echo(&centre.name);
            faults.add(|| {
                Question::new(format!(
                    "row {outside} has only a lead time at {name}, but row {work} has work there; {advice}"
                ))
            });
        }
    }
    if centres.is_empty() {
        centres.push(WorkCentreUse { name: plant.name.to_owned(), ..WorkCentreUse::default() });
    }
    centres
}
