//! The choices behind the states of a dynamic program, as lists that share their beginnings.

/// A list of choices in a [`Trail`]: the position of its last choice, counted from 1. The empty list is 0.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Path(u32);

pub(super) struct Trail<T> {
    choices: Vec<(Path, T)>,
    /// A search gives up before its trail takes more than this.
    most_bytes: usize,
}

impl<T: Copy> Trail<T> {
    pub fn new(most_bytes: usize) -> Self {
        Self { choices: Vec::new(), most_bytes }
    }

    pub fn extend(&mut self, path: Path, choice: T) -> Path {
        self.choices.push((path, choice));
        Path(self.choices.len() as u32)
    }

    /// Whether so many more choices would be too many.
    pub fn lacks_room_for(&self, more: usize) -> bool {
        (self.choices.len() + more) * size_of::<(Path, T)>() > self.most_bytes
    }

    /// The choices of a path, from the last to the first.
    pub fn choices(&self, mut path: Path) -> impl Iterator<Item = T> {
        std::iter::from_fn(move || {
            let last = (path.0 as usize).checked_sub(1)?;
            let (before, choice) = self.choices[last];
            path = before;
            Some(choice)
        })
    }
}
