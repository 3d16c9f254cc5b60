//! The idle gaps of one machine, for finding the first that a job fits.

use std::ops::Range;

/// A search passes over a whole block if none of its gaps is long enough.
const BLOCK: usize = 64;

/// In order of time. No block is empty.
#[derive(Default)]
pub(super) struct Gaps(Vec<Block>);

struct Block {
    gaps: Vec<Range<i64>>,
    longest: i64,
}

/// Where a job can start.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub start: i64,
    block: usize,
    gap: usize,
}

impl Block {
    fn of(gaps: &[Range<i64>]) -> Self {
        Self { longest: gaps.iter().map(|gap| gap.end - gap.start).max().unwrap_or(0), gaps: gaps.to_vec() }
    }
}

impl Gaps {
    /// Adds one after all others.
    pub fn push(&mut self, gap: Range<i64>) {
        match self.0.last_mut() {
            Some(last) if last.gaps.len() < BLOCK => {
                last.longest = last.longest.max(gap.end - gap.start);
                last.gaps.push(gap);
            }
            _ => self.0.push(Block::of(&[gap])),
        }
    }

    pub fn first_for(&self, release: i64, length: i64) -> Option<Slot> {
        let too_early =
            self.0.partition_point(|block| block.gaps.last().is_none_or(|last| last.end < release + length));
        let blocks = self.0.iter().enumerate().skip(too_early);
        blocks.filter(|(_, block)| block.longest >= length).find_map(|(block, Block { gaps, .. })| {
            let gap = gaps.iter().position(|gap| gap.start.max(release) + length <= gap.end)?;
            Some(Slot { start: gaps[gap].start.max(release), block, gap })
        })
    }

    pub fn fill(&mut self, Slot { start, block, gap }: Slot, length: i64) {
        let mut gaps = std::mem::take(&mut self.0[block].gaps);
        let rest = [gaps[gap].start..start, start + length..gaps[gap].end];
        gaps.splice(gap..=gap, rest.into_iter().filter(|gap| !gap.is_empty()));
        // A block that has grown too large is split in two, and one that is empty goes.
        let block_size = if gaps.len() > BLOCK { BLOCK / 2 + 1 } else { BLOCK };
        self.0.splice(block..=block, gaps.chunks(block_size).map(Block::of));
    }
}
