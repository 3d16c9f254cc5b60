//! Spreading new times from a change to the steps that depend on it.
//!
//! A queue visits only the steps whose times change, and those are usually few. But in a large job shop a change
//! reaches a step along many paths, and the queue returns to it for each. So after as many visits as there are steps,
//! one pass over all of them takes over.

use super::Schedule;

impl Schedule<'_> {
    /// Works out the ends of these steps anew, and of all that wait for one that changes.
    pub(super) fn spread_ends(&mut self, steps: impl IntoIterator<Item = usize>) {
        steps.into_iter().for_each(|step| self.mark_stale(Some(step)));
        for _ in 0..self.nodes.len() {
            let Some(step) = self.next_stale() else { return };
            if self.update_end(step) {
                self.mark_stale(self.problem.step_after(step));
                self.mark_stale(self.nodes[step].behind);
            }
        }
        self.forget_stale();
        for step in self.topological_order() {
            self.update_end(step);
        }
    }

    /// Works out the latest starts of these steps anew. Where one changes, the steps that it waits for follow.
    pub(super) fn spread_latest_starts(&mut self, steps: impl IntoIterator<Item = usize>) {
        steps.into_iter().for_each(|step| self.mark_stale(Some(step)));
        for _ in 0..self.nodes.len() {
            let Some(step) = self.next_stale() else { return };
            if self.update_latest_start(step) {
                self.mark_stale(self.problem.step_before(step));
                self.mark_stale(self.nodes[step].before);
            }
        }
        self.forget_stale();
        for step in self.topological_order().into_iter().rev() {
            self.update_latest_start(step);
        }
    }

    #[inline]
    fn mark_stale(&mut self, step: Option<usize>) {
        if let Some(step) = step
            && self.nodes[step].is_placed
            && !self.nodes[step].is_stale
        {
            self.nodes[step].is_stale = true;
            self.stale.push_back(step);
        }
    }

    #[inline]
    fn next_stale(&mut self) -> Option<usize> {
        let step = self.stale.pop_front()?;
        self.nodes[step].is_stale = false;
        Some(step)
    }

    fn forget_stale(&mut self) {
        for step in self.stale.drain(..) {
            self.nodes[step].is_stale = false;
        }
    }

    /// All steps that have places, each after those that it waits for. This is Kahn's algorithm.
    fn topological_order(&mut self) -> Vec<usize> {
        self.iterations += self.nodes.len();
        let mut waits_for = vec![0u8; self.nodes.len()];
        let mut steps = Vec::with_capacity(self.nodes.len());
        for (step, node) in self.nodes.iter().enumerate().filter(|(_, node)| node.is_placed) {
            waits_for[step] = u8::from(node.before.is_some()) + u8::from(self.problem.step_before(step).is_some());
            if waits_for[step] == 0 {
                steps.push(step);
            }
        }
        let mut next = 0;
        while let Some(&step) = steps.get(next) {
            next += 1;
            let in_its_order = self.problem.step_after(step).filter(|&after| self.nodes[after].is_placed);
            for follower in [in_its_order, self.nodes[step].behind].into_iter().flatten() {
                waits_for[follower] -= 1;
                if waits_for[follower] == 0 {
                    steps.push(follower);
                }
            }
        }
        steps
    }
}
