//! Which items of a sequence can be said to have stayed, when others have moved.

/// Marks a longest increasing subsequence. A `None` is never marked.
pub(crate) fn longest_rising<T: Copy + Ord>(values: impl ExactSizeIterator<Item = Option<T>>) -> Vec<bool> {
    let mut marks = vec![false; values.len()];
    let mut previous = vec![None; values.len()];
    // For each length, the run with the least last value: that value, and where it stands.
    let mut ends: Vec<(T, usize)> = Vec::new();
    for (at, value) in values.enumerate() {
        let Some(value) = value else { continue };
        let extends_longest = ends.last().is_none_or(|&(last, _)| last < value);
        let length = if extends_longest { ends.len() } else { ends.partition_point(|&(last, _)| last < value) };
        previous[at] = ends[..length].last().map(|&(_, end)| end);
        if extends_longest {
            ends.push((value, at));
        } else {
            ends[length] = (value, at);
        }
    }
    for at in std::iter::successors(ends.last().map(|&(_, end)| end), |&at| previous[at]) {
        marks[at] = true;
    }
    marks
}
