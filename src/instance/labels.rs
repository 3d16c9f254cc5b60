//! Labels in little memory. A map of them can take thirty times the memory of its text.

use std::sync::Arc;

use super::Labels;

/// What a label takes on the wire beside its text, which is more than it takes here.
const LABEL_BYTES: usize = 8;

/// Keys and values alternate in one string. Before each stands its length in bytes, as one `char`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PackedLabels(Option<Arc<str>>);

impl PackedLabels {
    /// The labels have been checked, so every length is far below the first number that is no `char`.
    pub fn new(labels: &Labels) -> Self {
        let mut packed = String::new();
        for text in labels.iter().flat_map(|(key, value)| [key, value]) {
            let Some(length) = char::from_u32(text.len() as u32) else { return Self(None) };
            packed.push(length);
            packed.push_str(text);
        }
        Self(if packed.is_empty() { None } else { Some(packed.into()) })
    }

    pub fn unpack(&self) -> Labels {
        self.pairs().map(|(key, value)| (key.to_owned(), value.to_owned())).collect()
    }

    /// Their memory, here or on the wire, whichever is more.
    pub fn bytes(&self) -> usize {
        self.pairs().map(|(key, value)| LABEL_BYTES + key.len() + value.len()).sum()
    }

    fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        let mut rest = self.0.as_deref().unwrap_or_default();
        let mut next_text = move || {
            let mut letters = rest.chars();
            let length = letters.next()? as usize;
            let (text, after) = letters.as_str().split_at_checked(length)?;
            rest = after;
            Some(text)
        };
        std::iter::from_fn(move || Some((next_text()?, next_text()?)))
    }
}
