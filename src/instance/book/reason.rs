//! Why a job is rejected.

use std::cell::OnceCell;

use super::Book;
use super::view::View;
use crate::engine::{Bottleneck, Entry, Standing, Worked};
use crate::instance::floor::Site;
use crate::planner::Room;

/// What stands in the way of a rejected job in a book with weights, release dates or several machines.
/// It goes with a [`Bottleneck`], which then describes the stretch where the job comes closest to fitting.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// The first of the kinds that applies.
    pub kind: ObstacleKind,
    /// The machine of that stretch.
    pub machine: String,
    /// When the stretch begins. It ends at the bottleneck's `time`.
    pub since: i64,
    /// The weight of the optional jobs in it.
    pub optional_weight: i64,
}

/// The kinds of [`Obstacle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ObstacleKind {
    /// No machine is free soon enough, even for this job alone.
    NoTime,
    /// Its release leaves too little time before its date.
    Release,
    /// The kept promises leave it no room.
    Promises,
    /// It could be on time, but no plan was found in which that gains weight.
    OtherJobs,
}

/// Gives reasons, and lays a general book out only once for all of them.
pub(in crate::instance) struct Reasons<'a> {
    book: &'a Book,
    site: Site<'a>,
    layout: OnceCell<Layout<'a>>,
}

struct Layout<'a> {
    view: View<'a>,
    room: Room,
    among_promises: Room,
}

impl Book {
    pub fn reasons<'a>(&'a self, site: Site<'a>) -> Reasons<'a> {
        Reasons { book: self, site, layout: OnceCell::new() }
    }
}

impl Reasons<'_> {
    /// `None` unless the job is rejected. Dates are real times, and amounts are working time.
    pub fn of(&self, id: &str) -> Option<(Bottleneck, Option<Obstacle>)> {
        let entry = self.book.entry(id).filter(|entry| !entry.standing.is_on_time())?;
        if self.book.queues.is_some() {
            let (bottleneck, obstacle) = self.in_general_book(entry);
            return Some((bottleneck, Some(obstacle)));
        }
        let reason = self.book.jobs.bottleneck(entry.id())?;
        let earliest_accepted_due = self.book.plain_date(reason.earliest_accepted_due, self.site);
        Some((Bottleneck { earliest_accepted_due, ..reason }, None))
    }

    fn in_general_book(&self, entry: &Entry) -> (Bottleneck, Obstacle) {
        let Layout { view, room, among_promises } = self.layout.get_or_init(|| {
            let view = View::new(self.book, self.site);
            Layout { room: view.room(), among_promises: view.room_among_promises(), view }
        });
        let (job, release) = (view.position(entry), self.book.names.details(entry.slot).release());
        let (timing, start) = (view.timing(job), self.book.jobs.start());
        let fits_among_promises = || among_promises.earliest(timing.length, Some(timing.release)).finish <= timing.due;
        let is_hopeless = timing.finish(start.worked.count()) > timing.due;
        let would_fit_if_released = start.worked + timing.length <= entry.due.worked && start.at <= entry.due.at;
        let kind = if is_hopeless && release.is_some() && would_fit_if_released {
            ObstacleKind::Release
        } else if is_hopeless {
            ObstacleKind::NoTime
        } else if fits_among_promises() {
            ObstacleKind::OtherJobs
        } else {
            ObstacleKind::Promises
        };

        // A broken promise outranks every optional job.
        let is_broken = entry.standing == Standing::Broken;
        let earliest = if is_broken { among_promises } else { room }.earliest(timing.length, Some(timing.release));
        let stretch = if kind == ObstacleKind::OtherJobs { room } else { among_promises }.tightest(timing);
        let rivals = || stretch.jobs.iter().map(|&job| &view.problem.jobs[job]);
        let work = |mandatory| rivals().filter(|job| job.mandatory == mandatory).map(|job| job.processing_time).sum();
        let (mandatory_work, shorter_work): (i64, i64) = (work(true), work(false));
        let capacity = (stretch.time.end - stretch.time.start).max(0);
        let last_rival = stretch.jobs.last().filter(|_| stretch.time.end != timing.due);
        let bottleneck = Bottleneck {
            time: last_rival.map_or(entry.due.at, |&rival| view.entries[rival].due.at),
            capacity,
            mandatory_work,
            shorter_work,
            shortfall: mandatory_work + shorter_work + timing.length - capacity,
            earliest_accepted_due: view.date(earliest.finish, timing.length, release),
        };
        let (free, start_of_stretch) = (view.free[stretch.machine], Worked::from_count(stretch.time.start));
        let obstacle = Obstacle {
            kind,
            machine: self.site.floor.stations[stretch.machine].machine.name.clone(),
            since: if start_of_stretch == free.worked {
                free.at
            } else {
                self.site.span(start_of_stretch, 1, free.at).0
            },
            optional_weight: rivals().filter(|job| !job.mandatory).map(|job| job.weight).sum(),
        };
        (bottleneck, obstacle)
    }
}
