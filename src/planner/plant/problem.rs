//! A plant as plain data: the steps that wait, and the machines as they are now.
//!
//! What is running or done appears only in its effects: a machine is free later, and a step cannot
//! start before some time. Times are real unless their comment says working time.

use std::ops::Range;

use super::hours::{FAR, Hours};

/// For each machine, its steps in running order.
pub(crate) type Sequences = Vec<Vec<usize>>;

#[derive(Clone, Default)]
pub(crate) struct Problem<'a> {
    pub machines: Vec<Machine<'a>>,
    /// The hours of each work centre, for its steps that need no machine.
    pub centres: Vec<Hours<'a>>,
    pub orders: Vec<Order>,
    pub steps: Vec<Step>,
    /// Sorted lists of machines, one after another. Steps may share one.
    pub choices: Vec<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Machine<'a> {
    pub hours: Hours<'a>,
    /// When it can begin its next changeover or step, in its working time.
    pub free: i64,
    /// The working time that it needs between two families.
    pub changeover: i64,
    /// The family of its last step, unless it has had none.
    pub family: Option<usize>,
    pub head_start: Option<HeadStart>,
}

/// So much of the changeover has passed, if this step is the machine's next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct HeadStart {
    pub step: usize,
    pub worked: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Order {
    /// Its waiting steps, in sequence. There may be none.
    pub steps: Range<usize>,
    pub due: i64,
    /// Late orders may delay it up to this. For a promise, that leaves a margin before its date.
    pub safe_due: i64,
    /// The latest end among its steps that are running, done or pinned.
    pub begun_until: Option<i64>,
    pub weight: i64,
    pub promise: Promise,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Promise {
    None,
    /// It comes before any weight, but never pushes out a kept one.
    Broken,
    Kept,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub order: usize,
    pub centre: usize,
    /// In working time.
    pub length: i64,
    /// Between its end and the start of the order's next step.
    pub wait: i64,
    pub not_before: i64,
    pub family: usize,
    /// The machines that can do it, within [`Problem::choices`]. It is empty if the step has no length, or its
    /// centre is unlimited.
    pub choice: Range<usize>,
}

/// What an order adds to a plan by being on time. Kept promises count before broken ones, and those
/// before any weight.
pub(super) type Worth = i128;

impl Promise {
    pub(super) fn worth(self) -> Worth {
        match self {
            Self::None => 0,
            Self::Broken => 1 << 64,
            Self::Kept => 1 << 96,
        }
    }
}

impl Order {
    pub(super) fn worth(&self) -> Worth {
        self.promise.worth() + Worth::from(self.weight)
    }

    /// When it is finished, given the end of its last waiting step.
    pub fn finish(&self, last_end: Option<i64>) -> i64 {
        last_end.max(self.begun_until).unwrap_or(-FAR)
    }
}

impl Step {
    pub fn needs_machine(&self) -> bool {
        !self.choice.is_empty()
    }
}

impl<'a> Machine<'a> {
    /// One that has had no step yet, and needs no changeovers.
    pub fn new(hours: Hours<'a>, free_from: i64) -> Self {
        Self { hours, free: hours.worked_by(free_from), changeover: 0, family: None, head_start: None }
    }

    #[inline]
    pub fn changeover_between(&self, one: usize, other: usize) -> i64 {
        if one == other { 0 } else { self.changeover }
    }
}

impl<'a> Problem<'a> {
    #[inline]
    pub fn machines_for(&self, step: usize) -> &[usize] {
        &self.choices[self.steps[step].choice.clone()]
    }

    /// The order's waiting step before this one.
    #[inline]
    pub fn step_before(&self, step: usize) -> Option<usize> {
        if step > self.orders[self.steps[step].order].steps.start { Some(step - 1) } else { None }
    }

    #[inline]
    pub fn step_after(&self, step: usize) -> Option<usize> {
        if step + 1 < self.orders[self.steps[step].order].steps.end { Some(step + 1) } else { None }
    }

    /// When a step is ready, given the ends of its order's earlier steps.
    #[inline]
    pub fn ready(&self, step: usize, end_of: impl Fn(usize) -> i64) -> i64 {
        let not_before = self.steps[step].not_before;
        self.step_before(step).map_or(not_before, |before| not_before.max(end_of(before) + self.steps[before].wait))
    }

    /// The changeover that `step` still needs after `before`, or as the machine's next step.
    #[inline]
    pub fn changeover(&self, machine: usize, before: Option<usize>, step: usize) -> i64 {
        let machine = &self.machines[machine];
        if machine.changeover == 0 {
            return 0;
        }
        let family = self.steps[step].family;
        if let Some(before) = before {
            return machine.changeover_between(self.steps[before].family, family);
        }
        let whole = machine.family.map_or(0, |last| machine.changeover_between(last, family));
        match machine.head_start {
            Some(head_start) if head_start.step == step => (whole - head_start.worked).max(0),
            _ => whole,
        }
    }

    /// The earliest start of a step on a machine that does nothing else, in its working time.
    #[inline]
    pub fn start_alone(&self, machine: usize, step: usize, ready: i64) -> i64 {
        let Machine { hours, free, .. } = self.machines[machine];
        hours.worked_by(ready).max(free + self.changeover(machine, None, step))
    }

    /// No plan ends the step sooner, if it is ready then.
    pub fn end_alone(&self, step: usize, ready: i64) -> i64 {
        let Step { length, centre, .. } = self.steps[step];
        let on =
            |&machine: &usize| self.machines[machine].hours.finish(self.start_alone(machine, step, ready) + length);
        self.machines_for(step).iter().map(on).min().unwrap_or_else(|| self.centres[centre].end(ready, length))
    }

    /// No plan that ends the step by then starts it later.
    pub fn latest_start_alone(&self, step: usize, end: i64) -> i64 {
        let Step { length, centre, .. } = self.steps[step];
        let on = |&machine: &usize| self.machines[machine].hours.latest_start(end, length);
        self.machines_for(step).iter().map(on).max().unwrap_or_else(|| self.centres[centre].latest_start(end, length))
    }

    /// No plan finishes the order sooner.
    pub fn finish_alone(&self, order: usize) -> i64 {
        let mut last_end = None;
        for step in self.orders[order].steps.clone() {
            let ready = self.ready(step, |_| last_end.unwrap_or(-FAR));
            last_end = Some(self.end_alone(step, ready));
        }
        self.orders[order].finish(last_end)
    }

    /// Whether the order might be on time if it had the plant to itself.
    pub fn is_viable(&self, order: usize) -> bool {
        self.finish_alone(order) <= self.orders[order].due
    }

    /// Calls `each` with every step of an order, from the last to the first, and the time by which it must end.
    pub fn for_each_deadline(&self, order: usize, mut each: impl FnMut(usize, i64)) {
        let mut end = self.orders[order].due;
        for step in self.orders[order].steps.clone().rev() {
            each(step, end);
            if let Some(before) = self.step_before(step) {
                end = self.latest_start_alone(step, end) - self.steps[before].wait;
            }
        }
    }

    /// The machine time that an order takes.
    pub fn machine_work(&self, order: usize) -> i64 {
        self.steps[self.orders[order].steps.clone()].iter().filter(|it| it.needs_machine()).map(|it| it.length).sum()
    }

    pub fn waiting_step_count(&self) -> usize {
        self.orders.iter().map(|order| order.steps.len()).sum()
    }
}
