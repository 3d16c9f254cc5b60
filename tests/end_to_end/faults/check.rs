//! Judges what the actors of a run saw. Each complaint begins with the guarantee that was broken.

use dueline::instance::Command;
use tonic::{Code, Status};
use tonic_types::StatusExt;

use super::plan::Book;
use super::twin;
use super::writes::{Subject, named_job};
use crate::support::wire::*;

#[derive(Clone)]
pub struct History {
    pub subject: Subject,
    pub created: Event,
    /// One for every write that was ever sent.
    pub answers: Vec<Answer>,
    pub watchers: Vec<Vec<Session>>,
    /// The revision and the plan at the end.
    pub head: u64,
    pub plan: Vec<ScheduledJob>,
}

#[derive(Clone)]
pub struct Answer {
    pub write: Command,
    pub began: u64,
    pub ended: u64,
    /// The event, or the reason of the refusal.
    pub outcome: Result<Event, String>,
}

/// One Watch call.
#[derive(Clone)]
pub struct Session {
    pub after: Option<u64>,
    pub responses: Vec<WatchResponse>,
    /// `None` if the watcher left.
    pub end: Option<Status>,
}

pub type Verdict = Result<(), String>;

pub fn require(holds: bool, complaint: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(complaint()) }
}

impl History {
    pub fn summary(&self) -> String {
        let sessions = || self.watchers.iter().flatten().filter(|session| !session.responses.is_empty());
        let events: usize =
            sessions().flat_map(|session| &session.responses).map(|response| response.events.len()).sum();
        let ends = self.watchers.iter().flatten().filter_map(|session| session.end.as_ref());
        let compacted = ends.filter(|end| reason(end) == "HISTORY_COMPACTED").count();
        let (writes, head, watches) = (self.answers.len(), self.head, sessions().count());
        format!(
            "{writes} writes, {head} revisions, {watches} watches with {events} events, {compacted} fell behind compaction"
        )
    }
}

/// `kept` is how many revisions the daemon must keep.
pub fn check(history: &History, kept: u64) -> Verdict {
    let written = the_log(history)?;
    let log: Vec<_> = [&history.created].into_iter().chain(written.iter().map(|&(_, event)| event)).collect();
    let has_textbook = history.subject == Subject::OneMachine;
    if !has_textbook {
        twin::check(history, &written)?;
    }
    let mut books = vec![Book::default()];
    for event in &log {
        let mut book = books[books.len() - 1].clone();
        book.apply(event)?;
        if has_textbook {
            book.check_optimal().map_err(|complaint| format!("{complaint} at revision {}", event.revision))?;
        }
        books.push(book);
    }
    books[log.len()].check_plan(&history.plan)?;
    history.watchers.iter().flatten().try_for_each(|session| check_session(session, &log, &books, kept))
}

/// Every write was repeated until answered, so the answers must be the log, no more and no less.
fn the_log(history: &History) -> Result<Vec<(&Command, &Event)>, String> {
    let mut written = Vec::new();
    for answer in &history.answers {
        match &answer.outcome {
            Ok(event) => written.push((event, answer)),
            // Each job has one writer, so any other refusal is of a repeat of its own write.
            Err(reason) => {
                let is_usual = history.subject.refusals().contains(&reason.as_str());
                require(is_usual, || format!("doubled: {:?} got {reason}", named_job(&answer.write)))?
            }
        }
    }
    written.sort_by_key(|(event, _)| event.revision);
    let mut latest_start = 0;
    for ((event, answer), revision) in written.iter().zip(2..) {
        require(event.revision >= revision, || {
            format!("lost: two writes were answered with revision {}", event.revision)
        })?;
        require(event.revision == revision, || format!("doubled: revision {revision} answers no write"))?;
        let is_about = |id| event.decisions.first().is_some_and(|first| first.job.as_ref().unwrap().id == id);
        require(named_job(&answer.write).is_none_or(is_about), || {
            format!("lost: revision {revision} is another write's")
        })?;
        require(answer.ended > latest_start, || {
            format!("real time: revision {revision} was answered before an earlier one was sent")
        })?;
        latest_start = latest_start.max(answer.began);
    }
    let last = written.len() as u64 + 1;
    require(history.head >= last, || format!("lost: {last} revisions were answered, and {} are left", history.head))?;
    require(history.head == last, || {
        format!("doubled: {last} revisions were answered, and {} are stored", history.head)
    })?;
    Ok(written.into_iter().map(|(event, answer)| (&answer.write, event)).collect())
}

fn check_session(session: &Session, log: &[&Event], books: &[Book], kept: u64) -> Verdict {
    let (mut whole, mut partial) = (session.after, None::<Event>);
    let mut is_first = true;
    for response in &session.responses {
        for piece in &response.events {
            let mut event = piece.clone();
            if let Some(so_far) = partial.take() {
                require(so_far.revision == piece.revision, || {
                    format!("whole revisions: {} was left unfinished", so_far.revision)
                })?;
                event = Event {
                    decisions: [&so_far.decisions[..], &piece.decisions].concat(),
                    continued: piece.continued,
                    ..so_far
                };
            }
            if event.continued {
                partial = Some(event);
                continue;
            }
            let revision = event.revision;
            require(revision as usize <= log.len(), || format!("lost: revision {revision} was published and is gone"))?;
            match whole {
                None => books[revision as usize].check_snapshot(&event)?,
                Some(last) => {
                    require(!is_first || revision == last + 1, || {
                        format!("resumable: {revision} came first after {last}")
                    })?;
                    require(revision != last, || format!("no event twice: {revision}"))?;
                    require(revision > last, || format!("ordered: {revision} came after {last}"))?;
                    require(revision == last + 1, || format!("no gaps: {revision} came after {last}"))?;
                    require(event == *log[last as usize], || {
                        format!("whole revisions: {revision} is not what its writer was told")
                    })?;
                }
            }
            (whole, is_first) = (Some(revision), false);
        }
        require(response.revision == whole.unwrap_or(0), || {
            format!("honest marks: {} with {whole:?} delivered", response.revision)
        })?;
    }

    let Some(end) = &session.end else { return Ok(()) };
    require(end.code() != Code::Ok, || "a watch ended with OK".to_owned())?;
    match reason(end).as_str() {
        "HISTORY_COMPACTED" => {
            let floor: u64 = end.get_details_error_info().unwrap().metadata["oldest_after_revision"].parse().unwrap();
            require(whole < Some(floor) && floor + kept <= log.len() as u64, || {
                format!("resumable: {whole:?} was refused for a floor of {floor}")
            })
        }
        "" | "STORE_UNAVAILABLE" => Ok(()),
        other => Err(format!("resumable: a watch ended with {other}")),
    }
}
