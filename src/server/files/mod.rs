//! ImportOrders and ExportPlan. Both run the same code as the command line.
//!
//! A file takes many times its size in memory, so only one is worked on at a time.

mod export;
mod import;
mod plain;
mod target;

use std::sync::Arc;

use futures_util::stream::{self, BoxStream, StreamExt, TryStreamExt};
use tokio::runtime::Handle;
use tokio::sync::Semaphore;
use tonic::{Code, Status};

use super::status::status;
use super::traffic::Account;
use crate::daemon::{Daemon, Error, Limits};
use crate::proto::{ExportPlanRequest, ExportPlanResponse, ImportOrdersRequest, ImportOrdersResponse};
use export::{Export, File};
pub(super) use plain::PlainFiles;
pub(super) use target::Local;

/// A file may unpack to this share of `--max-memory`.
const MEMORY_SHARE: usize = 64;
const CHUNK_BYTES: usize = 1 << 20;

#[derive(Clone)]
pub(super) struct Files {
    permit: Arc<Semaphore>,
    unpacked_mebibytes: u16,
    /// A file that is sent from memory counts as traffic, and must leave room for all else.
    whole_file_bytes: usize,
}

impl Files {
    pub fn new(limits: &Limits) -> Self {
        let unpacked_mebibytes = ((limits.memory_bytes / MEMORY_SHARE) >> 20).clamp(1, 256) as u16;
        let whole_file_bytes = (limits.traffic_bytes() / 2).max(8 << 20);
        Self { permit: Arc::new(Semaphore::new(1)), unpacked_mebibytes, whole_file_bytes }
    }

    pub async fn import(&self, request: ImportOrdersRequest, target: Local) -> Result<ImportOrdersResponse, Status> {
        let limit = self.unpacked_mebibytes;
        self.one_at_a_time(move || import::run(request, target, limit)).await
    }

    pub async fn export(
        &self,
        request: ExportPlanRequest,
        daemon: Arc<Daemon>,
        account: &Arc<Account>,
    ) -> Result<BoxStream<'static, Result<ExportPlanResponse, Status>>, Status> {
        let Export { revision, file, incomplete_until } =
            self.one_at_a_time(move || export::run(request, daemon)).await?;
        let parts = match file {
            File::Whole(file) if file.len() > self.whole_file_bytes => {
                let limit = self.whole_file_bytes as u64;
                let of = "bytes in a file that is not a plan as CSV";
                return Err(Error::LimitExceeded { limit, of, flag: "--max-memory" }.into());
            }
            File::Whole(file) => stream::iter([Ok(file)]).boxed(),
            File::InParts(parts) => parts,
        };
        let account = Arc::clone(account);
        let in_chunks = move |part: Vec<u8>| {
            let charge = account.charge(part.len());
            stream::iter((0..part.len()).step_by(CHUNK_BYTES)).map(move |start| {
                let _held_as_long_as_the_part = &charge;
                let content = part[start..part.len().min(start + CHUNK_BYTES)].to_vec();
                Ok(ExportPlanResponse { revision, content, incomplete_until })
            })
        };
        Ok(parts.map_ok(in_chunks).try_flatten().boxed())
    }

    /// Runs `work` on a thread of its own. It goes on to its end though its caller goes away.
    async fn one_at_a_time<T: Send + 'static, F: Future<Output = Result<T, Status>>>(
        &self,
        work: impl FnOnce() -> F + Send + 'static,
    ) -> Result<T, Status> {
        let permit = Arc::clone(&self.permit).acquire_owned().await;
        let runtime = Handle::current();
        let done = tokio::task::spawn_blocking(move || {
            let _permit = permit;
            runtime.block_on(work())
        });
        match done.await {
            Ok(outcome) => outcome,
            Err(error) if error.is_cancelled() => Err(Error::ShuttingDown.into()),
            Err(_) => Err(status(Code::Internal, "INTERNAL", "the daemon failed at this file; its log has the cause")),
        }
    }
}
