//! The choices behind the states of a dynamic program, as lists that share their beginnings.

/// A list of choices in a [`Trail`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Path(u32);

/// A search gives up before its trail takes more than this.
const MOST_BYTES: usize = 8 << 20;

pub(super) struct Trail<T>(Vec<(Path, T)>);

impl<T: Copy> Trail<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn extend(&mut self, path: Path, choice: T) -> Path {
        self.0.push((path, choice));
        Path(self.0.len() as u32)
    }

    /// Whether so many more choices would be too many.
    pub fn lacks_room_for(&self, more: usize) -> bool {
        (self.0.len() + more) * size_of::<(Path, T)>() > MOST_BYTES
    }

    /// From the last to the first.
    pub fn choices(&self, mut path: Path) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || {
            let choice;
            (path, choice) = self.0[(path.0 as usize).checked_sub(1)?];
            Some(choice)
        })
    }
}
