//! A checker that passes everything proves nothing. Each fault here is planted in a true history,
//! and must be caught for what it is.

use tonic::Status;

use super::check::{History, Session, check};
use crate::support::wire::*;

/// The answered events, by revision.
fn events(history: &mut History) -> Vec<&mut Event> {
    let mut events: Vec<_> = history.answers.iter_mut().filter_map(|answer| answer.outcome.as_mut().ok()).collect();
    events.sort_by_key(|event| event.revision);
    events
}

/// Adds a watch after revision 1 that got these revisions, each with its true mark.
fn watch<'a>(history: &'a mut History, revisions: &[u64]) -> &'a mut Session {
    let log = events(history);
    let response = |&revision: &u64| WatchResponse {
        events: vec![log[revision as usize - 2].clone()],
        revision,
        instance_uid: String::new(),
    };
    let session = Session { after: Some(1), responses: revisions.iter().map(response).collect(), end: None };
    history.watchers[0].push_mut(session)
}

type Mistake = fn(&mut History);

const FAULTS: [(&str, Mistake); 16] = [
    ("lost", |history| history.head -= 1),
    ("lost", |history| events(history)[9].revision -= 1),
    ("doubled", |history| history.head += 1),
    ("doubled", |history| history.answers[0].outcome = Err("JOB_EXISTS".into())),
    ("real time", |history| history.answers.iter_mut().rfind(|answer| answer.outcome.is_ok()).unwrap().ended = 0),
    ("ordered", |history| _ = watch(history, &[2, 3, 4, 3])),
    ("no event twice", |history| _ = watch(history, &[2, 3, 3])),
    ("no gaps", |history| _ = watch(history, &[2, 3, 5])),
    ("resumable", |history| _ = watch(history, &[3, 4])),
    ("whole revisions", |history| watch(history, &[2, 3]).responses[1].events[0].clock += 1),
    ("whole revisions", |history| {
        let first = &mut watch(history, &[2, 3]).responses[0];
        (first.events[0].continued, first.revision) = (true, 1);
    }),
    ("honest marks", |history| watch(history, &[2, 3]).responses[0].revision = 3),
    ("a watch ended with OK", |history| watch(history, &[2]).end = Some(Status::ok(""))),
    ("snapshot", |history| watch(history, &[9]).after = None),
    ("plan", |history| _ = history.plan.remove(0)),
    ("plan", |history| {
        let mut added = events(history).into_iter().filter_map(|event| event.decisions.first_mut());
        added.find(|decision| decision.state() == JobState::Accepted).unwrap().set_state(JobState::Rejected);
    }),
];

pub fn are_all_caught(history: &History, kept: u64) {
    for (guarantee, plant) in FAULTS {
        let mut faulty = history.clone();
        plant(&mut faulty);
        let verdict = check(&faulty, kept);
        assert!(verdict.as_ref().is_err_and(|complaint| complaint.starts_with(guarantee)), "{guarantee}: {verdict:?}");
    }
}
