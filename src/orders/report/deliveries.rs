//! What was delivered, as CSV or XLSX.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use super::cells::{SheetWriter, Value};
use super::{FileType, MAX_LABEL_COLUMNS, OTHER_LABELS, Unwritten, other_labels};
use crate::instance::{Completion, Deliveries, Units};
use crate::notation::counted;

const COLUMNS: [&str; 8] = ["instance", "id", "start", "finish", "due", "original_due", "delay", "on_time"];

/// The deliveries of one period, from any number of instances. A job's delay, and whether it was on time, go by
/// its first date.
#[derive(Default)]
pub(crate) struct DeliveryReport {
    parts: Vec<Part>,
}

struct Part {
    instance: String,
    units: Units,
    deliveries: Deliveries,
}

impl DeliveryReport {
    pub fn add(&mut self, instance: &str, units: &Units, deliveries: Deliveries) {
        self.parts.push(Part { instance: instance.to_owned(), units: units.clone(), deliveries });
    }

    fn jobs(&self) -> impl Iterator<Item = (&Part, &Completion)> {
        self.parts.iter().flat_map(|part| part.deliveries.jobs.iter().map(move |job| (part, job)))
    }

    /// With the share on time, which is rounded down so that only all jobs are 100%.
    pub fn summary(&self) -> String {
        let count = self.jobs().count();
        let on_time = self.jobs().filter(|(_, job)| job.is_on_time()).count();
        match (100 * on_time).checked_div(count) {
            Some(percent) => format!("{} delivered, {on_time} on time ({percent}%)", counted(count, "job")),
            None => "no job delivered".to_owned(),
        }
    }

    /// What the instances no longer know.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for Part { instance, units, deliveries } in &self.parts {
            if let Some(until) = deliveries.incomplete_until {
                let until = units.time(until);
                warnings
                    .push(format!("{instance}: jobs up to {until} may be missing, as only the last 10,000 are kept"));
            }
            let unlabelled = deliveries.jobs.iter().filter(|job| job.labels().is_none()).count();
            if unlabelled > 0 {
                warnings.push(format!("{instance}: the labels of {} are no longer known", counted(unlabelled, "job")));
            }
        }
        warnings
    }

    pub fn write(&self, kind: FileType) -> Result<Vec<u8>, Unwritten> {
        let keys = self.jobs().filter_map(|(_, job)| job.labels()).flat_map(|labels| labels.into_keys());
        let mut keys = Vec::from_iter(keys.collect::<BTreeSet<_>>());
        let has_others = keys.len() > MAX_LABEL_COLUMNS;
        keys.truncate(MAX_LABEL_COLUMNS);
        let columns = LabelColumns { keys, has_others };
        match kind {
            FileType::Csv => Ok(self.csv(&columns)?),
            FileType::Xlsx => Ok(self.xlsx(&columns)?),
        }
    }

    fn csv(&self, columns: &LabelColumns) -> csv::Result<Vec<u8>> {
        let mut out = csv::Writer::from_writer(Vec::new());
        out.write_record(columns.header().map(|name| Value::Text(name).for_csv(&Units::default())))?;
        for (part, job) in self.jobs() {
            out.write_record(columns.values(part, job).into_iter().map(|value| value.for_csv(&part.units)))?;
        }
        Ok(out.into_inner().map_err(|error| error.into_error())?)
    }

    fn xlsx(&self, columns: &LabelColumns) -> Result<Vec<u8>, XlsxError> {
        let mut sheet = Worksheet::new();
        sheet.set_name("Deliveries")?;
        let mut sheet = SheetWriter::new(sheet, 0, columns.header().map(|name| (name, 18)))?;
        for (part, job) in self.jobs() {
            sheet.push(columns.values(part, job), &part.units)?;
        }
        let mut workbook = Workbook::new();
        workbook.push_worksheet(sheet.finish()?);
        let summary = workbook.add_worksheet().set_name("Summary")?;
        summary.write_column(0, 0, [self.summary()].into_iter().chain(self.warnings()))?;
        workbook.save_to_buffer()
    }
}

struct LabelColumns {
    keys: Vec<String>,
    /// Whether there are more labels than have a column.
    has_others: bool,
}

impl LabelColumns {
    fn header(&self) -> impl Iterator<Item = Cow<'_, str>> {
        let is_taken = |key: &str| COLUMNS.iter().chain([&OTHER_LABELS]).any(|name| name.eq_ignore_ascii_case(key));
        let labels =
            self.keys.iter().map(move |key| if is_taken(key) { format!("label {key}").into() } else { key.into() });
        COLUMNS.into_iter().map(Cow::from).chain(labels).chain(self.has_others.then(|| OTHER_LABELS.into()))
    }

    fn values<'a>(&self, Part { instance, units, .. }: &'a Part, job: &'a Completion) -> Vec<Value<'a>> {
        let mut values = vec![
            Value::text(instance),
            Value::text(&job.job_id),
            job.start.map_or(Value::EMPTY, Value::Time),
            Value::Time(job.time),
            Value::Deadline(job.rescheduled_due.unwrap_or(job.due)),
            job.rescheduled_due.map_or(Value::EMPTY, |_| Value::Deadline(job.due)),
            if job.is_on_time() { Value::EMPTY } else { Value::Days(units.delay(job.due, job.time)) },
            Value::yes_or_no(job.is_on_time()),
        ];
        let mut labels = job.labels().unwrap_or_default();
        values.extend(self.keys.iter().map(|key| labels.remove(key).map_or(Value::EMPTY, Value::text)));
        if self.has_others {
            values.push(other_labels(&labels));
        }
        values
    }
}
