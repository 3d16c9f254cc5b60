//! Why a job of a general book is rejected.

use super::view::View;
use crate::engine::{Bottleneck, Entry, Standing, Worked};
use crate::instance::{Obstacle, ObstacleKind, Reason};
use crate::planner::centre::Room;

pub(in crate::instance::book) struct Reasons<'a> {
    view: View<'a>,
    room: Room,
    among_promises: Room,
}

impl<'a> Reasons<'a> {
    pub fn new(view: View<'a>) -> Self {
        Self { room: view.room(), among_promises: view.room_among_promises(), view }
    }

    pub fn of(&self, entry: &Entry, release: Option<i64>) -> Reason {
        let Self { view, room, among_promises } = self;
        let timing = view.timing(view.position(entry));
        let start = view.start();
        let fits_among_promises = || among_promises.earliest(timing.length, Some(timing.release)).finish <= timing.due;
        let finish_alone = timing.finish(start.worked.count());
        let is_late_even_alone = finish_alone > timing.due;
        let would_fit_if_released = start.worked + timing.length <= entry.due.worked && start.at <= entry.due.at;
        let kind = if is_late_even_alone && release.is_some() && would_fit_if_released {
            ObstacleKind::Release
        } else if is_late_even_alone {
            ObstacleKind::NoTime
        } else if fits_among_promises() {
            ObstacleKind::OtherJobs
        } else {
            ObstacleKind::Promises
        };

        // A broken promise outranks every optional job.
        let is_broken = entry.standing == Standing::Broken;
        let room_for_new_date = if is_broken { among_promises } else { room };
        let earliest = room_for_new_date.earliest(timing.length, Some(timing.release));
        let room_that_blocks = if kind == ObstacleKind::OtherJobs { room } else { among_promises };
        let stretch = room_that_blocks.tightest(timing);
        let rivals = || stretch.jobs.iter().map(|&job| &view.problem.jobs[job]);
        let work = |mandatory| rivals().filter(|job| job.mandatory == mandatory).map(|job| job.processing_time).sum();
        let mandatory_work: i64 = work(true);
        let shorter_work: i64 = work(false);
        let capacity = (stretch.time.end - stretch.time.start).max(0);
        let last_rival = if stretch.time.end == timing.due { None } else { stretch.jobs.last() };
        let bottleneck = Bottleneck {
            time: last_rival.map_or(entry.due.at, |&rival| view.entries[rival].due.at),
            capacity,
            mandatory_work,
            shorter_work,
            shortfall: mandatory_work + shorter_work + timing.length - capacity,
            earliest_accepted_due: view.date(earliest.finish, timing.length, release),
        };
        let free = view.free[stretch.machine];
        let start_of_stretch = Worked::from_count(stretch.time.start);
        let obstacle = Obstacle {
            kind,
            machine: view.site.floor.stations[stretch.machine].machine.name.clone(),
            since: if start_of_stretch == free.worked {
                free.at
            } else {
                view.site.span(start_of_stretch, 1, free.at).0
            },
            optional_weight: rivals().filter(|job| !job.mandatory).map(|job| job.weight).sum(),
            work_centre: String::new(),
            step: String::new(),
            finish_alone: view.date(finish_alone, timing.length, release).max(start.at),
        };
        (bottleneck, Some(obstacle))
    }
}
