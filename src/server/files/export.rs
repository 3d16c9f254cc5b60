//! ExportPlan: a plan, or what was delivered, as a file.
//!
//! The plan stays encoded, as for any other reader, and is decoded one chunk at a time. A CSV file is made as it
//! is read. A workbook must be whole before it can be sent.

use std::sync::Arc;

use bytes::Bytes;
use futures_util::stream::{self, BoxStream, StreamExt};
use tonic::{Code, Status};

use super::target::decoded;
use crate::daemon::{Chunks, Daemon, Error, Live, offload};
use crate::instance::{self, ScheduledJob};
use crate::orders::{DeliveryReport, FileType, Line, Report, Unwritten};
use crate::proto::{ExportPlanRequest, GetScheduleResponse, Info, PlanFormat, each};
use crate::server::status::status;

pub(super) struct Export {
    pub revision: u64,
    pub file: File,
    pub incomplete_until: Option<i64>,
}

pub(super) enum File {
    Whole(Vec<u8>),
    InParts(BoxStream<'static, Result<Vec<u8>, Status>>),
}

pub(super) async fn run(request: ExportPlanRequest, daemon: Arc<Daemon>) -> Result<Export, Status> {
    let invalid = |field, problem| Status::from(Error::from(instance::Error::invalid(field, problem)));
    let kind = match PlanFormat::try_from(request.format) {
        Ok(PlanFormat::Csv) => FileType::Csv,
        Ok(PlanFormat::Xlsx | PlanFormat::Unspecified) => FileType::Xlsx,
        Err(_) => return Err(invalid("format", "is not known")),
    };
    if request.completed {
        return deliveries(request, kind, &daemon).await;
    }
    if request.since.is_some() || request.until.is_some() {
        return Err(invalid("completed", "must be set for a period"));
    }
    plan(request, kind, &daemon).await
}

async fn plan(request: ExportPlanRequest, kind: FileType, daemon: &Arc<Daemon>) -> Result<Export, Status> {
    let reader = daemon.schedule(&request.instance, usize::MAX).await?;
    let chunks = reader.clone().collect::<Result<Vec<_>, _>>()?;
    let first = chunks.first().map(|first| decoded::<GetScheduleResponse>(first)).transpose()?;
    let info = Info::read(first.and_then(|first| first.instance)).map_err(Error::from)?;

    let mut report = Report::with_labels_of(chunks.iter().flat_map(rows_of).map(|row| row.job));
    report.fit_for(&info.name, &info.settings, &info.status);
    report.plain_words = request.plain_words;
    let revision = info.revision;
    let file = match kind {
        FileType::Csv => csv(report, info, reader)?,
        FileType::Xlsx => File::Whole(report.write(kind, chunks.iter().flat_map(|it| lines_of(it, &info)))?),
    };
    Ok(Export { revision, file, incomplete_until: None })
}

fn csv(report: Report, info: Info, reader: Chunks) -> Result<File, Status> {
    let mut header = [FileType::BYTE_ORDER_MARK, &report.csv_header()?].concat();
    let shared = Arc::new((report, info));
    let parts = stream::iter(reader).then(move |chunk| {
        let shared = Arc::clone(&shared);
        // Only the first part begins with the header. Even an empty plan has one chunk.
        let part = std::mem::take(&mut header);
        offload(move || {
            let (report, info) = &*shared;
            Ok(report.append_csv_rows(part, lines_of(&chunk?, info))?)
        })
    });
    Ok(File::InParts(parts.boxed()))
}

/// The daemon has only just encoded the chunk, so it can be read.
fn rows_of(chunk: &Bytes) -> Vec<ScheduledJob> {
    let jobs = decoded::<GetScheduleResponse>(chunk).map(|chunk| chunk.jobs).unwrap_or_default();
    each("jobs", jobs).unwrap_or_default()
}

fn lines_of<'a>(chunk: &Bytes, info: &'a Info) -> impl Iterator<Item = Line<'a>> + use<'a> {
    rows_of(chunk).into_iter().map(|row| Line { instance: &info.name, units: &info.units, row, reason: None })
}

async fn deliveries(request: ExportPlanRequest, kind: FileType, daemon: &Arc<Daemon>) -> Result<Export, Status> {
    let ExportPlanRequest { instance: name, since, until, .. } = request;
    let read = move |live: &Live| {
        Ok((live.revision(), live.instance.units().clone(), live.instance.deliveries(since, until)?))
    };
    let (revision, units, deliveries) = daemon.read(&name, read).await?;
    let incomplete_until = deliveries.incomplete_until;
    let mut report = DeliveryReport::default();
    report.add(&name, &units, deliveries);
    let mark = if kind == FileType::Csv { FileType::BYTE_ORDER_MARK } else { &[] };
    Ok(Export { revision, file: File::Whole([mark, &report.write(kind)?].concat()), incomplete_until })
}

impl From<Unwritten> for Status {
    fn from(error: Unwritten) -> Self {
        let (code, reason) = match error {
            Unwritten::TooLarge => (Code::ResourceExhausted, "LIMIT_EXCEEDED"),
            Unwritten::NoTemporaryFile(_) | Unwritten::Other(_) => (Code::Internal, "INTERNAL"),
        };
        status(code, reason, &error.to_string())
    }
}
