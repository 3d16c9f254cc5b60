//! ExportPlan: a plan, or what was delivered, as a file.

use std::sync::Arc;

use tonic::{Code, Status};

use super::target::decoded;
use crate::daemon::{Daemon, Error, Live};
use crate::instance::{self, ScheduledJob};
use crate::orders::{self, DeliveryReport, FileType, Line, Report};
use crate::proto::{ExportPlanRequest, GetScheduleResponse, Info, PlanFormat, each};
use crate::server::status::status;

pub(super) struct Export {
    pub revision: u64,
    pub file: Vec<u8>,
    pub incomplete_until: Option<i64>,
}

pub(super) async fn run(request: ExportPlanRequest, daemon: Arc<Daemon>) -> Result<Export, Status> {
    let invalid = |field, problem| Status::from(Error::from(instance::Error::invalid(field, problem)));
    let kind = match PlanFormat::try_from(request.format) {
        Ok(PlanFormat::Csv) => FileType::Csv,
        Ok(PlanFormat::Xlsx | PlanFormat::Unspecified) => FileType::Xlsx,
        Err(_) => return Err(invalid("format", "is not known")),
    };
    let mut export = match (request.completed, request.since.or(request.until)) {
        (true, _) => deliveries(request, kind, &daemon).await?,
        (false, None) => plan(request, kind, &daemon).await?,
        (false, Some(_)) => return Err(invalid("completed", "must be set for a period")),
    };
    if kind == FileType::Csv {
        export.file.splice(..0, FileType::BYTE_ORDER_MARK.iter().copied());
    }
    Ok(export)
}

/// The plan stays encoded, as for any other reader, and is decoded one chunk at a time.
async fn plan(request: ExportPlanRequest, kind: FileType, daemon: &Arc<Daemon>) -> Result<Export, Status> {
    let name = &request.instance;
    let chunks = daemon.schedule(name, usize::MAX).await?.collect::<Result<Vec<_>, _>>()?;
    let decode = |chunk: &bytes::Bytes| decoded::<GetScheduleResponse>(chunk);
    let described = chunks.first().map(decode).transpose()?.and_then(|first| first.instance);
    let info = Info::read(described).map_err(Error::from)?;
    let rows_of = |chunk| each::<_, ScheduledJob>("jobs", decode(chunk).ok()?.jobs).ok();
    let rows = || chunks.iter().filter_map(rows_of).flatten();

    let mut report = Report::with_labels_of(rows().map(|row| row.job));
    report.fit_for(name, &info.settings, &info.status);
    report.plain_words = request.plain_words;
    let lines = rows().map(|row| Line { instance: name, units: &info.units, row, reason: None });
    Ok(Export { revision: info.revision, file: report.write(kind, lines).map_err(unwritten)?, incomplete_until: None })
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
    Ok(Export { revision, file: report.write(kind).map_err(unwritten)?, incomplete_until })
}

fn unwritten(error: orders::Error) -> Status {
    status(Code::ResourceExhausted, "LIMIT_EXCEEDED", &error.to_string())
}
