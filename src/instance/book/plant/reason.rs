//! Why an order is late, and where it loses its time.

use super::hours::Calendars;
use super::{Plant, View};
use crate::engine::{Bottleneck, Entry, Standing};
use crate::instance::book::table::Table;
use crate::instance::floor::Site;
use crate::instance::{Obstacle, ObstacleKind, Reason};
use crate::planner::plant::{Problem, Room, Sequences, Timetable};

struct Reasons<'a> {
    view: &'a View<'a>,
    table: &'a Table,
    after_pins: &'a Problem<'a>,
    sequences: Sequences,
    timetable: Timetable,
    among_accepted: Room<'a>,
    among_promises: Room<'a>,
}

/// The stretch of a machine in which a step waits for it.
#[derive(Default)]
struct MachineWait {
    machine: String,
    since: i64,
    until: i64,
    capacity: i64,
    mandatory_work: i64,
    optional_work: i64,
    optional_weight: i64,
}

impl Plant {
    /// The reason for each of the `rejected` orders, in their order. A `None` among them stays `None`.
    pub fn reasons(&self, rejected: &[Option<&Entry>], table: &Table, site: Site) -> Vec<Option<Reason>> {
        let calendars = Calendars::new(site);
        let view = &View::new(self, table, site, &calendars);
        let after_pins = &view.after_pins();
        let timetable = view.timetable();
        let mut reasons = Reasons {
            among_accepted: Room::new(after_pins, &timetable, |order| view.standing(order).is_on_time()),
            among_promises: Room::new(after_pins, &timetable, |order| view.standing(order) == Standing::Kept),
            sequences: view.with_pins(&view.unpinned),
            view,
            table,
            after_pins,
            timetable,
        };
        rejected.iter().map(|entry| entry.map(|entry| reasons.of(entry))).collect()
    }
}

impl Reasons<'_> {
    fn of(&mut self, entry: &Entry) -> Reason {
        let view = self.view;
        let details = self.table.details(entry);
        let order = view.position(entry);
        let due = entry.due.at;
        let finish = self.timetable.finish(&view.problem, order);
        let finish_alone = self.after_pins.finish_alone(order);
        let kind = if finish_alone > due && self.would_fit_if_released(order) {
            ObstacleKind::Release
        } else if finish_alone > due {
            ObstacleKind::NoTime
        } else if self.among_promises.earliest_finish(order) <= due {
            ObstacleKind::OtherJobs
        } else {
            ObstacleKind::Promises
        };

        let waiting = view.problem.orders[order].steps.clone();
        // `max_by_key` takes the last of equals, so in reverse the earliest step wins a tie.
        let worst = waiting.rev().max_by_key(|&step| self.loss(step));
        let step = worst.map(|step| view.step(step)).or_else(|| details.steps().iter().rfind(|step| step.is_running()));
        let machine_wait = worst.and_then(|step| self.machine_wait(step)).unwrap_or_else(|| MachineWait {
            machine: step.and_then(|step| step.progress.machine.clone()).unwrap_or_default(),
            since: view.now(),
            until: view.now(),
            ..MachineWait::default()
        });
        let hours = view.last_hours(details);
        let overdue = view.site.axis.work_between(due.min(view.now()), view.now());
        let bottleneck = Bottleneck {
            time: machine_wait.until,
            capacity: machine_wait.capacity,
            mandatory_work: machine_wait.mandatory_work,
            shorter_work: machine_wait.optional_work,
            shortfall: overdue + hours.worked_by(finish) - hours.worked_by(due.max(view.now())),
            earliest_accepted_due: self.among_accepted.earliest_finish(order).min(finish),
        };
        let obstacle = Obstacle {
            kind,
            machine: machine_wait.machine,
            since: machine_wait.since,
            optional_weight: machine_wait.optional_weight,
            work_centre: step.map(|step| step.work_centre.clone()).unwrap_or_default(),
            step: step.map(|step| step.id.clone()).unwrap_or_default(),
            finish_alone,
        };
        (bottleneck, Some(obstacle))
    }

    fn would_fit_if_released(&self, order: usize) -> bool {
        let problem = self.after_pins;
        let is_held_back = |step: usize| problem.steps[step].not_before > self.view.now();
        let steps = problem.orders[order].steps.clone();
        if problem.orders[order].begun_until.is_some() || !steps.clone().any(is_held_back) {
            return false;
        }
        let mut ready = self.view.now();
        let mut end = ready;
        for step in steps {
            end = problem.end_alone(step, ready);
            ready = end + problem.steps[step].wait;
        }
        end <= problem.orders[order].due
    }

    /// The working time that a step waits for its machine, and then the real time that it takes.
    fn loss(&self, step: usize) -> (i64, i64) {
        let problem = &self.view.problem;
        let place = self.timetable.places[step];
        let ready = self.timetable.ready(problem, step);
        let waiting =
            place.machine.map_or(0, |machine| place.worked_start - problem.machines[machine].hours.worked_by(ready));
        (waiting, place.end - ready)
    }

    fn machine_wait(&self, step: usize) -> Option<MachineWait> {
        let problem = &self.view.problem;
        let place = self.timetable.places[step];
        let machine = place.machine?;
        let (capacity, _) = self.loss(step);
        let mut machine_wait = MachineWait {
            machine: self.view.site.floor.machine(machine).name.clone(),
            since: self.timetable.ready(problem, step),
            until: self.timetable.start(problem, step),
            capacity,
            ..MachineWait::default()
        };
        let start_of = |step: usize| self.timetable.places[step].worked_start;
        let sequence = &self.sequences[machine];
        let ahead = &sequence[..sequence.partition_point(|&other| start_of(other) < place.worked_start)];
        for &other in ahead.iter().rev() {
            let length = problem.steps[other].length;
            let work = (start_of(other) + length - (place.worked_start - capacity)).min(length);
            if work <= 0 {
                break;
            }
            let order = problem.steps[other].order;
            match self.view.standing(order) {
                Standing::Kept | Standing::Broken => machine_wait.mandatory_work += work,
                Standing::Accepted | Standing::Rejected => {
                    machine_wait.optional_work += work;
                    machine_wait.optional_weight += problem.orders[order].weight;
                }
            }
        }
        Some(machine_wait)
    }
}
