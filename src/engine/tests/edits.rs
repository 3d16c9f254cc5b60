use std::collections::BTreeMap;

use fastrand::Rng;

use super::model::{Model, Numbered, on_time, rank};
use super::*;

/// A book and its model, edited alike.
struct Pair {
    book: Book,
    model: Model,
    ids: BTreeMap<usize, JobId>,
}

impl Pair {
    fn new() -> Self {
        Self { book: Book::new(0).unwrap(), model: Model::default(), ids: BTreeMap::new() }
    }

    /// Makes one random edit, and checks the plan and the reported changes.
    fn edit(&mut self, rng: &mut Rng, number: usize, longest: i64) {
        let Self { book, model, ids } = self;
        let before: BTreeMap<_, _> = book.plan().map(|job| (job.id, job.accepted)).collect();
        let (p, due) = (rng.i64(0..=longest), model.start + rng.i64(-2..longest * 9));
        let mandatory = rng.u8(..4) == 0;
        let target = ids.iter().nth(rng.usize(..=ids.len())).map(|(&number, &id)| (number, id));
        let mut named = target.map(|(_, id)| id);

        let (feasible, changes) = match (target, rng.u8(..10)) {
            (Some((number, id)), 0 | 1) => {
                let update = |job: &mut Job| (job.processing_time, job.due) = (p, due);
                let feasible = model.edit(|model| model.jobs.get_mut(&number).into_iter().for_each(update));
                (feasible, book.update(id, p, due).map(|outcome| outcome.changes))
            }
            (Some((number, id)), 2) => {
                let feasible = model.edit(|model| {
                    model.jobs.get_mut(&number).unwrap().mandatory = mandatory;
                    model.broken.remove(&number);
                });
                (feasible, book.set_mandatory(id, mandatory).map(|outcome| outcome.changes))
            }
            (Some((number, id)), roll) if roll == 3 || ids.len() > 40 => {
                ids.remove(&number);
                (model.edit(|model| _ = model.jobs.remove(&number)), book.remove(id))
            }
            (_, 4) => {
                named = None;
                model.set_start(model.start + rng.i64(-longest..=longest) * rng.i64(1..=8));
                (true, book.set_start(model.start))
            }
            (_, roll) => {
                // Some arrive in EDD order, so that step 3 meets a heap that edits have left stale.
                let due = match book.plan.frontier() {
                    Some(latest) if roll > 7 => latest + rng.i64(0..2),
                    _ => due,
                };
                let job = Job { processing_time: p, due, mandatory };
                let outcome = book.add(job);
                named = outcome.as_ref().ok().map(|outcome| outcome.job);
                ids.extend(named.map(|id| (number, id)));
                (model.edit(|model| _ = model.jobs.insert(number, job)), outcome.map(|outcome| outcome.changes))
            }
        };

        assert_eq!(changes.is_ok(), feasible);
        let plan: Vec<_> = book.plan().map(|job| (job.id, job.accepted, job.start, job.finish)).collect();
        let expected = model.plan().into_iter().map(|(n, accepted, start, finish)| (ids[&n], accepted, start, finish));
        assert_eq!(plan, expected.collect::<Vec<_>>());
        book.check();

        let flipped = plan.iter().filter(|job| Some(job.0) != named && before[&job.0] != job.1);
        let mut flipped: Vec<_> = flipped.map(|job| (job.0, job.1)).collect();
        let mut reported: Vec<_> = changes.iter().flatten().map(|change| (change.job, change.accepted)).collect();
        flipped.sort();
        reported.sort();
        assert_eq!(reported, flipped);
    }

    /// The earliest due date with which a new job fits beside `others`.
    fn earliest_due(&self, others: &[Numbered], p: i64) -> i64 {
        let fits = |&due: &i64| on_time(&[others, &[(usize::MAX, Job::new(p, due))]].concat(), self.model.start);
        (self.model.start..).find(fits).unwrap()
    }
}

#[test]
fn every_edit_leaves_the_plan_of_a_fresh_run() {
    let (mut fallbacks, mut broken) = (0, 0);
    for seed in 0..30 {
        let (mut rng, mut pair) = (Rng::with_seed(seed), Pair::new());
        for number in 0..600 {
            pair.edit(&mut rng, number, [2, 7, 100][seed as usize % 3]);
            broken += pair.model.broken.len();
        }
        fallbacks += pair.book.plan.fallbacks;
    }
    assert!(broken > 1000, "promises were seldom broken");
    assert!((100..5000).contains(&fallbacks), "both ways should be taken; {fallbacks} fell back");
}

#[test]
fn places_quotes_and_reasons_are_true() {
    for seed in 0..12 {
        let (mut rng, mut pair) = (Rng::with_seed(seed), Pair::new());
        for number in 0..150 {
            pair.edit(&mut rng, number, [2, 6][seed as usize % 2]);
            let (book, e, p) = (&pair.book, pair.model.e(), rng.i64(0..9));
            assert!(book.plan().all(|job| book.get(job.id) == Some(job)));

            let quote = book.quote(p).unwrap();
            assert_eq!(quote.earliest_due_displacing_none, pair.earliest_due(&e, p));
            assert_eq!(quote.earliest_due_as_mandatory, pair.earliest_due(&pair.model.t(), p));

            for (&number, &job) in &pair.model.jobs {
                let reason = book.bottleneck(pair.ids[&number]);
                assert_eq!(reason.is_none(), e.contains(&(number, job)));
                let Some(reason) = reason else { continue };
                let stronger = |other: &Numbered| other.1.mandatory || rank(other) < rank(&(number, job));
                let stronger: Vec<_> = e.iter().copied().filter(stronger).collect();
                let work = |mandatory| {
                    let due_by_then = stronger.iter().filter(|(_, j)| j.due <= reason.time && j.mandatory == mandatory);
                    due_by_then.map(|(_, other)| other.processing_time).sum::<i64>()
                };
                assert_eq!((reason.mandatory_work, reason.shorter_work), (work(true), work(false)));
                assert_eq!(reason.capacity, (reason.time - pair.model.start).max(0));
                assert_eq!(reason.shortfall, work(true) + work(false) + job.processing_time - reason.capacity);
                assert!(reason.time >= job.due && (reason.shortfall > 0 || job.due < pair.model.start));
                assert_eq!(reason.earliest_accepted_due, pair.earliest_due(&stronger, job.processing_time));
            }
        }
    }
}

#[test]
fn the_plan_holds_exactly_until_its_latest_start() {
    let (mut rng, mut pair) = (Rng::with_seed(3), Pair::new());
    for number in 0..500 {
        pair.edit(&mut rng, number, 6);
        let e = pair.model.e();
        let latest = pair.book.plan.latest_start().map(|latest| latest.at.min(latest.worked.count()));
        assert!(latest.map_or(e.is_empty(), |latest| on_time(&e, latest) && !on_time(&e, latest + 1)));
    }
}

#[test]
fn ordinary_edits_of_a_large_book_need_no_bulk_pass() {
    let mut rng = Rng::with_seed(4);
    let count = 30_000;
    let mut jobs: Vec<_> = (0..count).map(|_| Job::new(rng.i64(1..=100), rng.i64(0..35 * count))).collect();
    jobs.sort_by_key(|job| job.due);
    let mut book = Book::new(0).unwrap();
    let ids: Vec<_> = jobs.iter().map(|&job| book.add(job).unwrap().job).collect();
    for start in 0..2000 {
        let at = rng.usize(..jobs.len());
        jobs[at] = Job::new(rng.i64(1..=100), rng.i64(0..35 * count));
        book.update(ids[at], jobs[at].processing_time, jobs[at].due).unwrap();
        book.set_start(start).unwrap();
    }
    assert_eq!(book.plan.fallbacks, 0);
    let accepted: Vec<_> = book.plan().filter(|job| job.accepted).map(|job| job.id.index()).collect();
    assert_eq!(accepted, solve(1999, &jobs).unwrap().accepted);
}

#[test]
fn endless_churn_leaves_the_heap_and_the_slots_bounded() {
    let mut book = Book::new(0).unwrap();
    let mut open = std::collections::VecDeque::new();
    for due in 1..20_000 {
        open.push_back(book.add(Job::new(1, due)).unwrap().job);
        if open.len() > 50 {
            book.remove(open.pop_front().unwrap()).unwrap();
        }
    }
    book.check();
    assert_eq!(book.ledger.slots(), 51);
}
