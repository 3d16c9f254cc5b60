//! Finding the earliest dates for late jobs that displace nobody.

use super::General;
use super::queues::Queues;
use crate::instance::book::table::Table;
use crate::instance::compact::CompactJob;
use crate::instance::floor::Site;
use crate::planner::centre::Timing;

impl General {
    /// Gives each of the rejected `jobs` a place among the accepted ones, and returns it with its new date.
    /// The caller then puts those into the table. So the book is laid out once, however many jobs there are.
    pub fn reserve_new_dates(
        &mut self,
        table: &Table,
        jobs: &[CompactJob],
        margin: i64,
        site: Site,
        choose_date: impl Fn(i64) -> Option<i64>,
    ) -> Vec<CompactJob> {
        let view = self.view(table, site);
        let mut room = view.room();
        let mut promised = Vec::with_capacity(jobs.len());
        for job in jobs {
            let Some(position) = table.entry(job.id()).map(|entry| view.position(entry)) else { continue };
            let timing = view.timing(position);
            let fit = room.earliest(timing.length + margin, Some(timing.release));
            if let Some(due) = choose_date(view.date(fit.finish, timing.length, job.details.release())) {
                room.insert(fit, position, Timing { due: site.axis.worked_by(due).count(), ..timing });
                promised.push(job.rescheduled(due));
            }
        }

        // The jobs that are still late follow the accepted ones on their old machines.
        let mut plan = room.plan();
        let is_accepted = plan.accepted(view.entries.len());
        for (queue, old) in plan.queues.iter_mut().zip(&view.plan.queues) {
            queue.accepted.extend(old.rejected.iter().filter(|&&job| !is_accepted[job]));
        }
        let order = plan.queues.into_iter().map(|queue| queue.accepted).collect();
        let (weight, bound) = self.weight_and_bound(table);
        self.queues = Some(Queues::new(order, &view.entries, site, weight, bound));
        promised
    }
}
