//! Random choices that come out alike on every computer.

/// `fastrand`'s own `usize` and `shuffle` draw other numbers on a 32-bit computer, so this does without them.
pub(crate) struct Rng(fastrand::Rng);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// `count` must not be 0.
    pub fn below(&mut self, count: usize) -> usize {
        self.0.u32(..count as u32) as usize
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// From 0 up to 1.
    pub fn share(&mut self) -> f64 {
        self.0.f64()
    }

    /// From 0 up to 1, and most often near 0.
    pub fn small_share(&mut self) -> f64 {
        let share = self.share();
        share * share * share
    }

    /// One of `jobs`, most often one of the first.
    pub fn early(&mut self, jobs: &[usize]) -> Option<usize> {
        jobs.get((jobs.len() as f64 * self.small_share()) as usize).copied()
    }

    /// `None` if there are no items.
    pub fn pick(&mut self, items: &[usize]) -> Option<usize> {
        if items.is_empty() { None } else { Some(items[self.below(items.len())]) }
    }

    pub fn shuffle(&mut self, items: &mut [usize]) {
        for at in 1..items.len() {
            items.swap(at, self.below(at + 1));
        }
    }
}
