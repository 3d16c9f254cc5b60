//! What was delivered, as CSV or XLSX.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rust_xlsxwriter::{Workbook, Worksheet, XlsxError};

use super::cells::{SheetWriter, Value};
use super::{FileType, MAX_LABEL_COLUMNS, cannot_write};
use crate::instance::{Completion, Units};
use crate::orders::question::Error;

const COLUMNS: [&str; 8] = ["instance", "id", "start", "finish", "due", "original_due", "delay", "on_time"];

/// One job that was finished.
pub(crate) struct Delivery<'a> {
    pub instance: &'a str,
    pub units: &'a Units,
    pub job: &'a Completion,
}

/// A job's delay, and whether it was on time, go by its first date.
pub(crate) fn write_deliveries(kind: FileType, deliveries: &[Delivery]) -> Result<Vec<u8>, Error> {
    let keys = deliveries.iter().filter_map(|delivery| delivery.job.labels()).flat_map(|labels| labels.into_keys());
    let keys: Vec<_> = keys.collect::<BTreeSet<_>>().into_iter().take(MAX_LABEL_COLUMNS).collect();
    let name = |key: &String| if COLUMNS.contains(&key.as_str()) { format!("label {key}") } else { key.clone() };
    let header = COLUMNS.into_iter().map(Cow::from).chain(keys.iter().map(name).map(Cow::from));
    match kind {
        FileType::Csv => csv(header, deliveries, &keys).map_err(cannot_write),
        FileType::Xlsx => xlsx(header, deliveries, &keys).map_err(cannot_write),
    }
}

fn values<'a>(&Delivery { instance, units, job }: &Delivery<'a>, keys: &[String]) -> Vec<Value<'a>> {
    let mut labels = job.labels().unwrap_or_default();
    let fixed = [
        Value::text(instance),
        Value::text(&job.job_id),
        job.start.map_or(Value::EMPTY, Value::Time),
        Value::Time(job.time),
        Value::Deadline(job.rescheduled_due.unwrap_or(job.due)),
        job.rescheduled_due.map_or(Value::EMPTY, |_| Value::Deadline(job.due)),
        if job.time > job.due { Value::Days(units.delay(job.due, job.time)) } else { Value::EMPTY },
        Value::yes_or_no(job.time <= job.due),
    ];
    fixed.into_iter().chain(keys.iter().map(|key| labels.remove(key).map_or(Value::EMPTY, Value::text))).collect()
}

fn csv<'a>(
    header: impl Iterator<Item = Cow<'a, str>>,
    deliveries: &[Delivery],
    keys: &[String],
) -> csv::Result<Vec<u8>> {
    let mut out = csv::Writer::from_writer(Vec::new());
    out.write_record(header.map(|name| Value::Text(name).for_csv(&Units::default())))?;
    for delivery in deliveries {
        out.write_record(values(delivery, keys).into_iter().map(|value| value.for_csv(delivery.units)))?;
    }
    Ok(out.into_inner().map_err(|error| error.into_error())?)
}

fn xlsx<'a>(
    header: impl Iterator<Item = Cow<'a, str>>,
    deliveries: &[Delivery],
    keys: &[String],
) -> Result<Vec<u8>, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet.set_name("Deliveries")?;
    let mut sheet = SheetWriter::new(sheet, 0, header.map(|name| (name, 18)))?;
    for delivery in deliveries {
        sheet.push(values(delivery, keys), delivery.units)?;
    }
    let mut workbook = Workbook::new();
    workbook.push_worksheet(sheet.finish()?);
    workbook.save_to_buffer()
}
