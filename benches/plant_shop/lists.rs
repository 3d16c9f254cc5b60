//! The machines' lists as a foreman sees them, and how much a write changes them.

use std::collections::{BTreeMap, HashMap};

use dueline::instance::{Instance, StepState};

use super::floor::{MACHINES, StepRef};

/// For each machine, its waiting steps in running order.
pub struct Lists([Vec<Entry>; MACHINES]);

struct Entry {
    step: StepRef,
    start: i64,
    is_ready: bool,
}

impl Lists {
    pub fn of(plant: &Instance) -> Self {
        let mut lists: [Vec<Entry>; MACHINES] = Default::default();
        for row in plant.plan() {
            let order = row.job.id.parse().unwrap();
            for (at, place) in row.steps.iter().enumerate() {
                let is_ready = place.state == StepState::Ready;
                if is_ready || place.state == StepState::Waiting {
                    let entry = Entry { step: StepRef { order, at }, start: place.start, is_ready };
                    lists[place.machine.parse::<usize>().unwrap()].push(entry);
                }
            }
        }
        for list in &mut lists {
            list.sort_by_key(|entry| entry.start);
        }
        Self(lists)
    }

    /// The machine's first step, if that is ready.
    pub fn ready_on(&self, machine: usize) -> Option<StepRef> {
        let first = self.0[machine].first()?;
        if first.is_ready { Some(first.step) } else { None }
    }
}

/// The fewest steps that must move to make one list of the other. Those that come or go do not count.
fn moved(old: &[Entry], new: &[Entry]) -> usize {
    let old_places: HashMap<_, _> = old.iter().map(|entry| entry.step).zip(0..).collect();
    let places: Vec<usize> = new.iter().filter_map(|entry| old_places.get(&entry.step).copied()).collect();
    // Patience sorting: there are as many piles as steps that can stay.
    let mut piles = Vec::new();
    for &place in &places {
        let pile = piles.partition_point(|&top| top < place);
        if pile == piles.len() {
            piles.push(place);
        } else {
            piles[pile] = place;
        }
    }
    places.len() - piles.len()
}

/// For each kind of write, how many steps each one moved.
#[derive(Default)]
pub struct Moves {
    by_kind: BTreeMap<&'static str, Vec<usize>>,
    waiting_steps: usize,
}

impl Moves {
    pub fn count(&mut self, kind: &'static str, old: &Lists, new: &Lists) {
        let steps = old.0.iter().zip(&new.0).map(|(old, new)| moved(old, new)).sum();
        self.by_kind.entry(kind).or_default().push(steps);
        self.waiting_steps += new.0.iter().map(Vec::len).sum::<usize>();
    }

    pub fn print(self) {
        let writes: usize = self.by_kind.values().map(Vec::len).sum();
        println!("| write | moves no step | steps moved, on average | at the 99th percentile |\n|---|---|---|---|");
        for (kind, mut counts) in self.by_kind {
            counts.sort_unstable();
            let percent_unmoved = 100 * counts.partition_point(|&count| count == 0) / counts.len();
            let mean = counts.iter().sum::<usize>() as f64 / counts.len() as f64;
            println!("| {kind} | {percent_unmoved}% | {mean:.1} | {} |", counts[counts.len() * 99 / 100]);
        }
        println!("\nOn average, {} steps were waiting.", self.waiting_steps / writes);
    }
}
