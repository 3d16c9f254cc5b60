//! Promising late jobs for the earliest dates that displace nobody.

use super::order::Queues;
use super::view::View;
use super::{Book, Refusal};
use crate::instance::compact::CompactJob;
use crate::instance::floor::Site;
use crate::planner::Timing;

impl Book {
    /// Takes the rejected `jobs` in turn, and returns them as they are then. `choose_date` gets the
    /// earliest date that leaves a job its `margin`, and gives that or a later one, or none to skip the job.
    pub fn promise_in_turn(
        &mut self,
        jobs: &[CompactJob],
        margin: i64,
        site: Site,
        choose_date: impl Fn(i64) -> Option<i64>,
    ) -> Result<Vec<CompactJob>, Refusal> {
        if self.queues.is_some() {
            return self.promise_in_general_book(jobs, margin, site, choose_date);
        }
        let mut promised = Vec::with_capacity(jobs.len());
        for job in jobs {
            let quote = self.quote(job.terms.processing_time + margin, None, site);
            if let Some(job) = choose_date(quote.earliest_due_displacing_none).map(|due| job.rescheduled(due)) {
                self.put(&job, true, site.axis)?;
                self.settle(site)?;
                promised.push(job);
            }
        }
        Ok(promised)
    }

    /// The book is laid out once and settled once, however many jobs there are.
    fn promise_in_general_book(
        &mut self,
        jobs: &[CompactJob],
        margin: i64,
        site: Site,
        choose_date: impl Fn(i64) -> Option<i64>,
    ) -> Result<Vec<CompactJob>, Refusal> {
        let view = View::new(self, site);
        let (mut room, mut promised) = (view.room(), Vec::with_capacity(jobs.len()));
        for job in jobs {
            let Some(position) = self.entry(job.id()).map(|entry| view.position(entry)) else { continue };
            let timing = view.timing(position);
            let fit = room.earliest(timing.length + margin, Some(timing.release));
            if let Some(due) = choose_date(view.date(fit.finish, timing.length, job.details.release())) {
                room.insert(fit, position, Timing { due: site.axis.worked_by(due).count(), ..timing });
                promised.push(job.rescheduled(due));
            }
        }
        for job in &promised {
            self.put(job, true, site.axis)?;
        }

        let mut plan = room.plan();
        let is_accepted = plan.accepted(view.entries.len());
        for (queue, old) in plan.queues.iter_mut().zip(&view.plan.queues) {
            queue.accepted.extend(old.rejected.iter().filter(|&&job| !is_accepted[job]));
        }
        let (order, (weight, bound)) = (plan.queues.into_iter().map(|queue| queue.accepted), self.weight_and_bound());
        self.queues = Some(Queues::new(order.collect(), &view.entries, site, weight, bound));
        self.settle(site)?;
        Ok(promised)
    }
}
