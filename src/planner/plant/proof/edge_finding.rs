//! Edge finding on one machine, after Carlier and Pinson, in Nuijten's quadratic form.
//!
//! If a task and a set of others cannot all be done by the set's last deadline, the task ends after them all.

/// Work that must be done between two times.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Task {
    pub start: i64,
    pub end: i64,
    pub length: i64,
}

impl Task {
    pub fn earliest_end(self) -> i64 {
        self.start + self.length
    }

    pub fn latest_start(self) -> i64 {
        self.end - self.length
    }

    /// The time to spare if this task goes before the other.
    pub fn slack_before(self, other: Self) -> i64 {
        other.latest_start() - self.earliest_end()
    }

    fn mirror(&mut self) {
        (self.start, self.end) = (-self.end, -self.start);
    }
}

/// Narrows the tasks from both sides. If they cannot all be done, it returns one that is in the way.
pub(super) fn narrow(tasks: &mut [Task]) -> Result<(), usize> {
    for _ in 0..2 {
        raise_starts(tasks)?;
        tasks.iter_mut().for_each(Task::mirror);
    }
    Ok(())
}

/// The end of a set without tasks: before every time. This is an inner loop, so it is no `Option`.
const NO_END: i64 = i64::MIN;

fn raise_starts(tasks: &mut [Task]) -> Result<(), usize> {
    let mut by_start: Vec<_> = tasks.iter().copied().enumerate().collect();
    by_start.sort_by_key(|(_, task)| task.start);
    // For the set's tasks from each on: a time before which they cannot all be done.
    let mut ends_from = vec![NO_END; tasks.len()];
    for &(last, Task { end: deadline, .. }) in &by_start {
        let mut work = 0;
        let mut end_of_set = NO_END;
        for (at, (_, task)) in by_start.iter().enumerate().rev() {
            if task.end <= deadline {
                work += task.length;
                end_of_set = end_of_set.max(task.start + work);
            }
            ends_from[at] = end_of_set;
        }
        if end_of_set > deadline {
            return Err(last);
        }
        // The same for the sets that begin with an earlier task.
        let mut end_of_earlier = NO_END;
        for (at, &(number, task)) in by_start.iter().enumerate() {
            if task.end <= deadline {
                end_of_earlier = end_of_earlier.max(task.start + work);
                work -= task.length;
            } else if end_of_earlier + task.length > deadline {
                tasks[number].start = tasks[number].start.max(end_of_set);
            } else if task.earliest_end() + work > deadline {
                tasks[number].start = tasks[number].start.max(ends_from[at]);
            }
        }
    }
    Ok(())
}
