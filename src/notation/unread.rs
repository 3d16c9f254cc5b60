//! Why a value was not read.

/// Why a value in a file was not read. The text follows the value in a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unread {
    /// It has no meaning.
    Wrong(&'static str),
    /// It has several, and a flag settles which for its whole column.
    Unclear(Choice),
}

/// What a value leaves open, and the flag that settles it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Choice {
    pub why: &'static str,
    pub flag: &'static str,
    /// Each with its meaning. If there is none, `why` says what to give.
    pub values: &'static [(&'static str, &'static str)],
}

impl Unread {
    pub const fn unclear(
        why: &'static str,
        flag: &'static str,
        values: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self::Unclear(Choice { why, flag, values })
    }
}
