//! Cutting edits into requests, so that the promises hold after each.
//!
//! First comes all that makes room for promises: removals, promises let go, shorter jobs and wider windows.
//! Then comes all that takes room. So each state on the way asks no more of the machine than the
//! first or the last one does. New jobs stay in their order, which decides ties.

use crate::instance::{Edits, Instance, JobUpdate, Labels, Step};

/// Upper bounds on what a job and a label take on the wire, apart from their texts.
const JOB_BYTES: usize = 72;
const LABEL_BYTES: usize = 12;

/// Requests of at most `budget` bytes that have the effect of `edits`. It is one if they fit in one.
pub(crate) fn requests(instance: &Instance, edits: Edits, budget: usize) -> Vec<Edits> {
    let sizes = (edits.add.iter().map(|job| size(&job.id, &job.labels, &job.steps)))
        .chain(edits.update.iter().map(|update| size(&update.id, &update.labels, &update.steps)))
        .chain(edits.remove.iter().chain(&edits.complete).map(|id| size(id, &Labels::new(), &[])));
    match sizes.sum::<usize>() {
        0 => return Vec::new(),
        bytes if bytes <= budget => return vec![edits],
        _ => {}
    }
    let Edits { mut add, update, remove, complete } = edits;
    if instance.small_settings().require_edd_order {
        add.sort_by_key(|job| job.due);
    }
    let (easing, tightening): (Vec<_>, Vec<_>) = update.into_iter().map(|update| halves(instance, update)).unzip();

    let mut cutter = Cutter { requests: Vec::new(), budget, room: 0 };
    remove.into_iter().for_each(|id| cutter.with_room(size(&id, &Labels::new(), &[])).remove.push(id));
    complete.into_iter().for_each(|id| cutter.with_room(size(&id, &Labels::new(), &[])).complete.push(id));
    for updates in [easing, tightening] {
        updates
            .into_iter()
            .flatten()
            .for_each(|it| cutter.with_room(size(&it.id, &it.labels, &it.steps)).update.push(it));
        // A request may name a job only once.
        cutter.room = 0;
    }
    add.into_iter().for_each(|job| cutter.with_room(size(&job.id, &job.labels, &job.steps)).add.push(job));
    cutter.requests
}

fn size(id: &str, labels: &Labels, steps: &[Step]) -> usize {
    let of_step = |step: &Step| {
        let names = step.machines.iter().chain([&step.work_centre, &step.family]).chain(&step.progress.machine);
        size(&step.id, &step.labels, &[]) + names.map(|name| LABEL_BYTES + name.len()).sum::<usize>()
    };
    JOB_BYTES
        + steps.iter().map(of_step).sum::<usize>()
        + id.len()
        + labels.iter().map(|(key, value)| LABEL_BYTES + key.len() + value.len()).sum::<usize>()
}

/// The part of an update that asks less of a promise, and the part that asks more.
fn halves(instance: &Instance, mut update: JobUpdate) -> (Option<JobUpdate>, Option<JobUpdate>) {
    let Some(old) = instance.open_job(&update.id) else { return (Some(update), None) };
    let will_be_promised = update.mandatory.unwrap_or(old.mandatory);
    if !will_be_promised || update.remaining {
        return (Some(update), None);
    }
    let nothing = JobUpdate::new(&update.id);
    let easing = JobUpdate {
        processing_time: update.processing_time.take_if(|time| *time < old.processing_time),
        due: update.due.take_if(|due| *due > old.due),
        release: update.release.take_if(|release| old.release.is_some_and(|before| *release < before)),
        clear_release: std::mem::take(&mut update.clear_release),
        ..nothing.clone()
    };
    let unless_empty = |half: JobUpdate| if half == nothing { None } else { Some(half) };
    (unless_empty(easing), unless_empty(update))
}

struct Cutter {
    requests: Vec<Edits>,
    budget: usize,
    /// What is left in the last request.
    room: usize,
}

impl Cutter {
    fn with_room(&mut self, bytes: usize) -> &mut Edits {
        if bytes > self.room {
            self.requests.push(Edits::default());
            self.room = self.budget;
        }
        self.room = self.room.saturating_sub(bytes);
        let last = self.requests.len() - 1;
        &mut self.requests[last]
    }
}
