//! Deciding the writes that wait, one after another, until the batch is full.

use std::collections::VecDeque;
use std::time::{Duration, Instant, SystemTime};

use bytes::Bytes;

use super::Writes;
use super::batch::Batch;
use crate::daemon::receipts::{Repeat, Repeats};
use crate::daemon::searches::Size;
use crate::daemon::write::check_uid;
use crate::daemon::{Daemon, Error, Live, Options, Result, Write, offload};
use crate::instance::Command;

/// A batch closes once its events and answers take this much, or deciding them took this long.
const BATCH_BYTES: usize = 4 << 20;
const BATCH_TIME: Duration = Duration::from_millis(25);

/// Deciding begins on the thread that does the I/O, and leaves it after this long at the latest.
const BRIEF_TIME: Duration = Duration::from_micros(500);

#[derive(Clone, Copy, PartialEq)]
enum Pace {
    /// On the thread that does the I/O.
    Brief,
    Offloaded,
}

/// The next piece of work is too long for the thread that does the I/O. It has not been done.
struct TooLong;

/// Why a write has no event.
enum NoEvent {
    Refused(Error),
    TooLong,
}

impl<E: Into<Error>> From<E> for NoEvent {
    fn from(error: E) -> Self {
        Self::Refused(error.into())
    }
}

pub(super) struct Decided {
    pub batch: Batch,
    /// One list for each submission that the batch has reached: the answers to those of its writes that were decided.
    pub answers: Vec<Vec<Result<Bytes>>>,
    /// The request ids of writes that were refused or only tried, and so left no receipt.
    pub unrecorded: Vec<String>,
}

struct Decider<'a> {
    daemon: &'a Daemon,
    live: &'a mut Live,
    submissions: &'a VecDeque<Writes>,
    /// The request ids that are known to be used: those looked up in the store, and those of this batch.
    repeats: Repeats,
    decided: Decided,
    began: Instant,
    has_followed_clock: bool,
    /// The bytes of all answers.
    answer_bytes: usize,
    /// The bytes of the answers to the latest submission.
    submission_bytes: usize,
}

/// Stages the passing of time, and then at least one of the writes if there are any.
pub(super) async fn decide(
    daemon: &Daemon,
    live: &mut Live,
    submissions: &VecDeque<Writes>,
    repeats: Repeats,
    now: SystemTime,
) -> Decided {
    let decided = Decided { batch: Batch::after(live.head.revision, now), answers: Vec::new(), unrecorded: Vec::new() };
    let began = Instant::now();
    live.instance.limit_general_jobs(daemon.limits.general_jobs);
    let mut decider = Decider {
        daemon,
        live,
        submissions,
        repeats,
        decided,
        began,
        has_followed_clock: false,
        answer_bytes: 0,
        submission_bytes: 0,
    };
    if decider.go_on(Pace::Brief).is_err() {
        let _deciding = daemon.searches.note_deciding(&decider.live.name);
        let commands = || submissions.iter().flat_map(|submission| &submission.writes).map(|write| &write.body);
        let instance = &decider.live.instance;
        let may_search = instance.is_general() || commands().any(|command| instance.may_search(command));
        let _search =
            if may_search { daemon.searches.permit(Size::of_writes(instance, commands())).await } else { None };
        let decide_the_rest = || {
            let began = Instant::now();
            _ = decider.go_on(Pace::Offloaded);
            let instance = &decider.live.instance;
            instance.prepare_timer();
            if instance.is_general() {
                daemon.metrics.count_planning(began.elapsed(), instance);
            }
        };
        offload(decide_the_rest).await;
    }
    decider.decided
}

impl<'a> Decider<'a> {
    fn go_on(&mut self, pace: Pace) -> Result<(), TooLong> {
        if !self.has_followed_clock {
            self.follow_clock(pace)?;
        }
        while let Some((write, opens_submission)) = self.next_write() {
            let elapsed = self.began.elapsed();
            let is_full = elapsed >= BATCH_TIME || self.answer_bytes.max(self.decided.batch.bytes()) >= BATCH_BYTES;
            let repeat = write.options.request_id().and_then(|id| self.repeats.get(id));
            let lacks_answer = repeat.is_some_and(|repeat| repeat.answer.is_none());
            if (is_full || lacks_answer) && !self.decided.answers.is_empty() {
                break;
            }
            if pace == Pace::Brief && elapsed >= BRIEF_TIME {
                return Err(TooLong);
            }
            match self.answer(write, pace) {
                Ok(answer) => self.keep(Ok(answer), opens_submission),
                Err(NoEvent::Refused(error)) => self.keep(Err(error), opens_submission),
                Err(NoEvent::TooLong) => return Err(TooLong),
            }
        }
        Ok(())
    }

    fn follow_clock(&mut self, pace: Pace) -> Result<(), TooLong> {
        let live = &mut *self.live;
        let batch = &mut self.decided.batch;
        if pace == Pace::Brief && (live.needs_recheck || !live.instance.follows_briefly(batch.now())) {
            return Err(TooLong);
        }
        if live.needs_recheck
            && let Some(event) = live.instance.stage_recheck()
        {
            batch.record(live, event, &Options::default());
        }
        if let Some(event) = live.instance.stage_follow(batch.now()) {
            batch.record(live, event, &Options::default());
        }
        batch.reschedule_overdue(live);
        self.has_followed_clock = true;
        Ok(())
    }

    /// The next write of the latest submission, or else the first of the one after it. The flag is set for the latter.
    fn next_write(&self) -> Option<(&'a Write<Command>, bool)> {
        let submissions = self.submissions;
        let answers = &self.decided.answers;
        let in_latest_submission = answers.last().and_then(|answered| {
            let submission = &submissions[answers.len() - 1];
            if self.submission_bytes < submission.answer_bytes { submission.writes.get(answered.len()) } else { None }
        });
        match in_latest_submission {
            Some(write) => Some((write, false)),
            None => Some((submissions.get(answers.len())?.writes.first()?, true)),
        }
    }

    fn keep(&mut self, answer: Result<Bytes>, opens_submission: bool) {
        let bytes = size_of_val(&answer) + answer.as_ref().map_or(0, Bytes::len);
        self.answer_bytes += bytes;
        match self.decided.answers.last_mut() {
            Some(answers) if !opens_submission => {
                answers.push(answer);
                self.submission_bytes += bytes;
            }
            _ => {
                let mut answers = Vec::with_capacity(self.submissions[self.decided.answers.len()].writes.len());
                answers.push(answer);
                self.decided.answers.push(answers);
                self.submission_bytes = bytes;
            }
        }
    }

    fn answer(&mut self, write: &Write<Command>, pace: Pace) -> Result<Bytes, NoEvent> {
        let options = &write.options;
        check_uid(&self.live.name, &self.live.head, &options.instance_uid)?;
        if let Some(Repeat { receipt, answer: Some(answer) }) = options.request_id().and_then(|id| self.repeats.get(id))
        {
            options.check_repeats(receipt)?;
            return Ok(answer.clone());
        }
        let answer = self.apply(write, pace);
        match (options.receipt(self.decided.batch.revision), &answer) {
            (None, _) | (_, Err(NoEvent::TooLong)) => {}
            (Some(receipt), Ok(answer)) if !options.validate_only => {
                self.repeats.insert(receipt.request_id.clone(), Repeat { receipt, answer: Some(answer.clone()) });
            }
            (Some(receipt), _) => self.decided.unrecorded.push(receipt.request_id),
        }
        if answer.is_ok() && !options.validate_only {
            self.decided.batch.reschedule_overdue(self.live);
        }
        answer
    }

    fn apply(&mut self, Write { body, options }: &Write<Command>, pace: Pace) -> Result<Bytes, NoEvent> {
        options.check_revision(self.decided.batch.revision)?;
        options.check_calendar(self.live.instance.calendar())?;
        let instance = &mut self.live.instance;
        if options.floor_reports_only && !instance.is_floor_report(body) {
            return Err(Error::NoFloorReport.into());
        }
        let before = instance.mark();
        let jobs_before = instance.open_count();
        let size_before = instance.size();
        let event = match pace {
            Pace::Brief if options.forecast => return Err(NoEvent::TooLong),
            Pace::Brief => instance.stage_briefly(body, &before).ok_or(NoEvent::TooLong)?,
            Pace::Offloaded if options.forecast => instance.stage_with_forecast(body),
            Pace::Offloaded => instance.stage(body),
        }?;
        let growth = self.check_growth(jobs_before, size_before, pace);
        let answer = growth.map(|()| self.decided.batch.record(self.live, event, options));
        if answer.is_err() || options.validate_only {
            self.live.instance.undo(before);
        }
        answer
    }

    /// Only growth is refused, so a book that is beyond a limit can always shrink.
    fn check_growth(&mut self, jobs_before: usize, size_before: usize, pace: Pace) -> Result<(), NoEvent> {
        let daemon = self.daemon;
        let live = &mut *self.live;
        if live.instance.open_count() > jobs_before {
            daemon.limits.check_jobs(live.instance.open_count())?;
        }
        let bytes = live.footprint();
        if live.instance.size() <= size_before || live.charge.try_set(bytes) {
            return Ok(());
        }
        if pace == Pace::Brief {
            return Err(NoEvent::TooLong);
        }
        let has_room = live.charge.grow(bytes, |bytes| daemon.owners.unload_idle(bytes));
        if has_room { Ok(()) } else { Err(daemon.limits.out_of_memory().into()) }
    }
}
