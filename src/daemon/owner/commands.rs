//! A batch of writes: decide each, make all durable, then answer.

use std::sync::Arc;

use bytes::Bytes;

use super::Owner;
use super::batch::Batch;
use crate::daemon::write::check_uid;
use crate::daemon::{Error, Limits, Live, Options, Result, Write, in_proportion};
use crate::instance::Command;
use crate::store::{Change, Head};

impl Owner {
    /// The outer error is every write's: a refusal may rest on an earlier write that was lost.
    pub(super) async fn write(&mut self, writes: Vec<Write<Command>>) -> Result<Vec<Result<Bytes>>> {
        let daemon = Arc::clone(&self.daemon);
        // Loading takes long, and other daemons should not wait for it.
        if self.live.is_none() {
            self.refresh().await?;
            self.live()?;
        }
        let turn = daemon.turn(&self.name).await?;
        self.refresh().await?;
        let unchecked = self.unchecked;
        let live = self.live()?;

        let request_ids = writes.iter().filter_map(|write| write.options.request_id().cloned()).collect();
        let answered = daemon.recall(live.head.key, request_ids).await;
        let mut batch = Batch::after(live.head.revision);
        batch.answered = answered.map_err(|error| Error::store(&live.name, error))?;

        let before = live.instance.mark();
        let answers = in_proportion(effort(live, &writes), || {
            let rechecked = unchecked.then(|| live.instance.stage_recheck()).flatten();
            if let Some(event) = rechecked {
                batch.record(live, event, &Options::default());
            }
            if let Some(event) = live.instance.stage_follow(batch.now()) {
                batch.record(live, event, &Options::default());
            }
            writes.into_iter().map(|write| decide(live, &mut batch, write, &daemon.limits)).collect()
        });

        if batch.revision > live.head.revision {
            let append = |head: &Head, next| Change::Append {
                key: head.key,
                revision: head.revision,
                digest: head.digest,
                next,
            };
            if let Err(error) = batch.commit(&daemon, turn, live, append).await {
                live.instance.undo(before);
                // It may have been stored all the same. The next refresh will tell.
                self.level = false;
                return Err(Error::store(&self.name, error));
            }
        } else {
            turn.release().await;
        }
        live.instance.commit();
        self.unchecked = false;
        Ok(answers)
    }
}

fn decide(
    live: &mut Live,
    batch: &mut Batch,
    Write { body, options }: Write<Command>,
    limits: &Limits,
) -> Result<Bytes> {
    check_uid(&live.name, &live.head, &options.instance_uid)?;
    if let Some((receipt, answer)) = options.request_id().and_then(|id| batch.answered.get(id)) {
        return options.check_repeats(receipt).map(|()| answer.clone());
    }
    options.check_revision(batch.revision)?;

    let (before, jobs_before) = (live.instance.mark(), live.instance.open_count());
    let event = live.instance.stage(body)?;
    let jobs = live.instance.open_count();
    let within_limit = if jobs > jobs_before { limits.check_jobs(jobs) } else { Ok(()) };
    let answer = within_limit.map(|()| batch.record(live, event, &options));
    if answer.is_err() || options.validate_only {
        live.instance.undo(before);
    }
    answer
}

/// About how many jobs the writes may touch. Any repair may end in a bulk pass, but that is quick
/// for each job, and rare.
fn effort(live: &Live, writes: &[Write<Command>]) -> usize {
    let effort = |write: &Write<Command>| match &write.body {
        Command::Edit(edits) => 4 * (edits.add.len() + edits.update.len() + edits.remove.len()),
        Command::SetCalendar(_) => usize::from(u16::MAX),
        _ => 4,
    };
    live.instance.open_count() / 16 + writes.iter().map(effort).sum::<usize>()
}

impl Limits {
    pub(super) fn check_jobs(&self, jobs: usize) -> Result<()> {
        if jobs <= self.jobs {
            return Ok(());
        }
        Err(Error::LimitExceeded { limit: self.jobs as u64, of: "open jobs in an instance", flag: "--max-jobs" })
    }
}
