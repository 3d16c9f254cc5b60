//! ImportOrders and ExportPlan. Both run the command line's own code, through a client of this daemon.
//!
//! A file takes many times its size in memory, so only one is worked on at a time.

mod import;

use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt};
use tokio::runtime::Handle;
use tokio::sync::Semaphore;
use tonic::{Code, Status};

use super::status::{self, status};
use super::traffic::Account;
use crate::client::Client;
use crate::daemon::{Error, Limits};
use crate::instance;
use crate::orders::{FileType, Line, Report};
use crate::proto::{ExportPlanRequest, ExportPlanResponse, ImportOrdersRequest, ImportOrdersResponse, PlanFormat};

/// A file may unpack to this share of `--max-memory`.
const MEMORY_SHARE: usize = 64;
const CHUNK_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Files {
    turn: Arc<Semaphore>,
    unpacked_mebibytes: u16,
}

impl Files {
    pub fn new(limits: &Limits) -> Self {
        let unpacked_mebibytes = ((limits.memory_bytes / MEMORY_SHARE) >> 20).clamp(1, 256) as u16;
        Self { turn: Arc::new(Semaphore::new(1)), unpacked_mebibytes }
    }

    pub async fn import(&self, request: ImportOrdersRequest, client: Client) -> Result<ImportOrdersResponse, Status> {
        let limit = self.unpacked_mebibytes;
        self.in_turn(move || import::run(request, client, limit)).await
    }

    pub async fn export(
        &self,
        request: ExportPlanRequest,
        client: Client,
        account: &Arc<Account>,
    ) -> Result<BoxStream<'static, Result<ExportPlanResponse, Status>>, Status> {
        let kind = match PlanFormat::try_from(request.format) {
            Ok(PlanFormat::Csv) => FileType::Csv,
            Ok(_) => FileType::Xlsx,
            Err(_) => return Err(Error::from(instance::Error::invalid("format", "is not known")).into()),
        };
        let (revision, file) = self.in_turn(move || write_plan(request.instance, kind, client)).await?;
        let charge = account.charge(file.len());
        let chunks = (0..file.len()).step_by(CHUNK_BYTES).map(move |start| {
            let _held_as_long_as_the_file = &charge;
            Ok(ExportPlanResponse { revision, content: file[start..file.len().min(start + CHUNK_BYTES)].to_vec() })
        });
        Ok(stream::iter(chunks).boxed())
    }

    /// Runs `work` on a thread of its own. It goes on to its end though its caller goes away.
    async fn in_turn<T: Send + 'static, F: Future<Output = Result<T, Status>>>(
        &self,
        work: impl FnOnce() -> F + Send + 'static,
    ) -> Result<T, Status> {
        let (turn, runtime) = (Arc::clone(&self.turn).acquire_owned().await, Handle::current());
        let done = tokio::task::spawn_blocking(move || {
            let _turn = turn;
            runtime.block_on(work())
        });
        done.await.map_err(|_| Error::ShuttingDown)?
    }
}

async fn write_plan(instance: String, kind: FileType, client: Client) -> Result<(u64, Vec<u8>), Status> {
    let remote = client.instance(&instance).await.map_err(|error| status::passed_on(&error))?;
    let plan = remote.plan(None).await.map_err(|error| status::passed_on(&error))?;
    let report = Report::with_labels_of(plan.jobs.iter().map(|row| &row.job)).fit_for([&plan.info.status].into_iter());
    let lines =
        plan.jobs.into_iter().map(|row| Line { instance: &instance, units: &plan.info.units, row, reason: None });
    let file = report
        .write(kind, lines)
        .map_err(|error| status(Code::ResourceExhausted, "LIMIT_EXCEEDED", &error.to_string()))?;
    Ok((plan.info.revision, if kind == FileType::Csv { [FileType::BYTE_ORDER_MARK, &file].concat() } else { file }))
}
