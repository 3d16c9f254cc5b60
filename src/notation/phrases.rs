//! Counts and lists within sentences.

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b, c`, or the first few of many and a count. The count includes `unnamed` more, beyond `names`.
pub(crate) fn some_of(names: impl Iterator<Item = impl Into<String>>, unnamed: usize) -> String {
    first_of(names, 8, unnamed)
}

/// The same with up to `most` names.
pub(crate) fn first_of(mut names: impl Iterator<Item = impl Into<String>>, most: usize, unnamed: usize) -> String {
    let first: Vec<String> = names.by_ref().take(most).map(Into::into).collect();
    match (first.len(), names.count() + unnamed) {
        (_, 0) => first.join(", "),
        (0, more) => format!("{more} jobs"),
        (_, more) => format!("{} and {more} more", first.join(", ")),
    }
}
