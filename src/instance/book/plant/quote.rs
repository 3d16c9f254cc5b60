//! The earliest dates for whole orders: for one that is not yet there, and for late ones.

use super::hours::Calendars;
use super::settle::with_ids;
use super::{Lists, Plant, View};
use crate::engine::{Quote, Standing};
use crate::instance::book::Refusal;
use crate::instance::book::table::Table;
use crate::instance::compact::CompactJob;
use crate::instance::floor::Site;
use crate::planner::plant::Room;

impl Plant {
    /// The earliest due dates for a new order. Only its steps and its release matter.
    pub fn quote(&self, order: &CompactJob, margin: i64, table: &Table, site: Site) -> Quote {
        let calendars = Calendars::new(site);
        let mut view = View::new(self, table, site, &calendars);
        let new = view.add_order(&order.details, order.terms.due, Standing::Rejected, view.numbering.steps.len());
        let problem = view.after_pins();
        let timetable = view.timetable();
        let earliest = |stays: fn(Standing) -> bool| {
            let finish = Room::new(&problem, &timetable, |other| stays(view.standing(other))).reserve(new);
            view.last_hours(&order.details).end(finish, margin)
        };
        let displacing_none = earliest(Standing::is_on_time);
        Quote {
            earliest_due_displacing_none: displacing_none,
            earliest_due_as_mandatory: earliest(|standing| standing == Standing::Kept).min(displacing_none),
        }
    }

    /// Gives each of the rejected `orders` places among the accepted ones, and returns it with its new date.
    /// The caller then puts those into the table.
    pub fn reserve_new_dates(
        &mut self,
        table: &Table,
        orders: &[CompactJob],
        margin: i64,
        site: Site,
        choose_date: impl Fn(i64) -> Option<i64>,
    ) -> Result<Vec<CompactJob>, Refusal> {
        let calendars = Calendars::new(site);
        let view = View::new(self, table, site, &calendars);
        let problem = view.after_pins();
        let mut room = Room::new(&problem, &view.timetable(), |order| view.standing(order).is_on_time());
        room.keep_margins();
        let mut promised = Vec::with_capacity(orders.len());
        for job in orders {
            let Some(order) = table.entry(job.id()).map(|entry| view.position(entry)) else { continue };
            let hours = view.last_hours(&job.details);
            let finish = room.reserve(order);
            match choose_date(hours.end(finish, margin)) {
                Some(due) => {
                    room.allow_until(order, hours.latest_start(due, margin).clamp(finish, due));
                    promised.push(job.rescheduled(due));
                }
                None => room.cancel(order),
            }
        }
        let unpinned = room.with_late_orders(&view.unpinned).map_err(|circle| with_ids(circle.into(), &view, table))?;
        let (weight, bound) = self.weight_and_bound();
        let lists = Lists::new(&view.numbered(&view.with_pins(&unpinned)), &view.numbering, site, weight, bound);
        self.take_lists(lists);
        self.unsettle();
        Ok(promised)
    }
}
